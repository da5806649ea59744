package jobs

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
)

// Inputs are tables that a program holds, by the name of the option that they stand for, such as "edges" or "pairs".
type Inputs map[string]array.RecordReader

// Output is a finished result whose tables can be read. The keys of Rows are their names.
// It holds no open file, so it needs no closing.
type Output struct {
	Result

	stored stages.Stored
	memory *storage.Memory // nil if the result is at a location
}

// RunArrow is [Run] for a program that has its tables in memory, or wants its result there. The job may name other
// tables by their paths. If it has no Out, the result stays in memory and no summary is printed.
//
// Each reader is read to its end before the work begins, and its rows are copied, since a table may be read twice.
// The caller still releases it. That copy, and a result in memory, come on top of the job's MemoryLimit. No file is
// touched, unless the job names one, or its own work outgrows that limit and spills to the temporary directory.
func RunArrow(ctx context.Context, job Job, inputs Inputs) (*Output, error) {
	command, err := commandNamed(job.Command)
	if err != nil {
		return nil, err
	}
	var held []*storage.Memory
	names := slices.Sorted(maps.Keys(inputs))
	for _, name := range names {
		memory := storage.NewMemory(name)
		if err := nameInput(&job, command, name, memory.Location()); err != nil {
			return nil, err
		}
		held, ctx = append(held, memory), memory.Attach(ctx)
	}
	output, hasTables := new(Output), slices.Contains(command.Options, "stdout")
	if job.Out == "" && hasTables {
		output.memory = storage.NewMemory("result")
		job.Out, job.Format, ctx = output.memory.Location(), cmp.Or(job.Format, "arrow"), output.memory.Attach(ctx)
	}
	if _, err := check(new(job)); err != nil { // before the readers are used up
		return nil, err
	}
	for i, name := range names {
		if err := copyInput(ctx, inputs[name], held[i]); err != nil {
			return nil, fmt.Errorf("reading the %s table: %w", name, err)
		}
	}
	if output.Result, err = Run(ctx, job); err == nil && hasTables {
		output.stored, _, err = stages.OpenStored(ctx, job.Out)
	}
	if err != nil {
		return nil, err
	}
	return output, nil
}

// Open opens the result at a path or URL, in whichever format and by whichever release it was written.
// If there is none, the error matches fs.ErrNotExist.
func Open(ctx context.Context, location string) (*Output, error) {
	stored, result, err := stages.OpenStored(ctx, location)
	if err != nil {
		return nil, err
	}
	return &Output{Result: result, stored: stored}, nil
}

// Table returns a reader of a table's rows, in order. It decodes a batch at a time, until ctx ends. Check its Err
// after the last record, and release it. Tables can be read again, and at the same time.
//
// Whatever the result's format, the columns are int64, float64, string or bool, and all are marked as nullable.
func (o *Output) Table(ctx context.Context, name string) (array.RecordReader, error) {
	if o.memory != nil {
		ctx = o.memory.Attach(ctx)
	}
	fields, scan, err := o.stored.Read(ctx, name)
	if err != nil {
		return nil, err
	}
	return newTableReader(ctx, fields, scan), nil
}

// nameInput sets the option that a reader stands for.
func nameInput(job *Job, command Command, name, location string) error {
	tables := slices.DeleteFunc(job.Options(), func(option spec.Option) bool {
		isDirectory := slices.Contains([]string{"index", "result", "baseline"}, option.Name)
		return option.Path != "in" || isDirectory || !slices.Contains(command.Options, option.Name)
	})
	at := slices.IndexFunc(tables, func(option spec.Option) bool { return option.Name == name })
	switch {
	case at < 0:
		var names []string
		for _, option := range tables {
			names = append(names, option.Name)
		}
		return fault.Input("%s reads no table %q; its tables are %q", command.Name, name, names)
	case tables[at].IsSet():
		return fault.Input("the %s table is given both as a reader and by a path; leave one out", name)
	}
	*tables[at].Value.(*string) = location
	return nil
}

// copyInput stores a reader's rows as an Arrow stream, so that they are loaded as any file's are.
func copyInput(ctx context.Context, reader array.RecordReader, to *storage.Memory) error {
	if reader == nil {
		return fault.Input("its reader is nil")
	}
	file := to.Create(ctx, to.Location())
	writer := ipc.NewWriter(file, ipc.WithSchema(reader.Schema()))
	for reader.Next() {
		if err := writeInSlices(writer, reader.Record()); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return cmp.Or(reader.Err(), writer.Close(), file.Close())
}

// writeInSlices cuts up a large record, since one worker reads a whole batch.
func writeInSlices(writer *ipc.Writer, record arrow.Record) error {
	const sliceRows = 1 << 17
	for from := int64(0); from < record.NumRows(); from += sliceRows {
		slice := record.NewSlice(from, min(from+sliceRows, record.NumRows()))
		err := writer.Write(slice)
		if slice.Release(); err != nil {
			return err
		}
	}
	return nil
}
