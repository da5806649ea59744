package jobs

import (
	"context"
	"sync/atomic"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/edgetol/edgetol/io/column"
)

var arrowTypes = [...]arrow.DataType{
	column.Int:   arrow.PrimitiveTypes.Int64,
	column.Float: arrow.PrimitiveTypes.Float64,
	column.Text:  arrow.BinaryTypes.String,
	column.Bool:  arrow.FixedWidthTypes.Boolean,
}

// tableReader is an array.RecordReader. A goroutine decodes one record ahead of its user.
type tableReader struct {
	schema     *arrow.Schema
	references atomic.Int64
	stop       context.CancelFunc
	records    chan arrow.Record
	current    arrow.Record
	// outcome is set before records is closed, and becomes err once Next has seen that.
	outcome, err error
}

func newTableReader(ctx context.Context, fields []column.Field, scan func(context.Context, func([]column.Vector) error) error) *tableReader {
	list := make([]arrow.Field, len(fields))
	for i, field := range fields {
		list[i] = arrow.Field{Name: field.Name, Type: arrowTypes[field.Kind], Nullable: true}
	}
	r := &tableReader{schema: arrow.NewSchema(list, nil), records: make(chan arrow.Record)}
	r.Retain()
	ctx, r.stop = context.WithCancel(ctx)
	go func() {
		defer close(r.records)
		builder := array.NewRecordBuilder(memory.NewGoAllocator(), r.schema)
		r.outcome = scan(ctx, func(columns []column.Vector) error {
			for c := range columns {
				appendVector(builder.Field(c), &columns[c])
			}
			select {
			case r.records <- builder.NewRecord():
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		})
	}()
	return r
}

func appendVector(to array.Builder, v *column.Vector) {
	var valid []bool // nil if all are
	if len(v.Nulls) > 0 {
		valid = make([]bool, v.Len())
		for i := range valid {
			valid[i] = !v.IsNull(i)
		}
	}
	switch to := to.(type) {
	case *array.Int64Builder:
		to.AppendValues(v.Ints, valid)
	case *array.Float64Builder:
		to.AppendValues(v.Floats, valid)
	case *array.BooleanBuilder:
		to.AppendValues(v.Bools, valid)
	case *array.StringBuilder:
		texts := make([][]byte, v.Len())
		for i := range texts {
			texts[i] = v.Text(i)
		}
		to.BinaryBuilder.AppendValues(texts, valid)
	}
}

func (r *tableReader) Schema() *arrow.Schema { return r.schema }
func (r *tableReader) Record() arrow.Record  { return r.current }
func (r *tableReader) Err() error            { return r.err }
func (r *tableReader) Retain()               { r.references.Add(1) }

// Next leaves the last record to the garbage collector, so it stays valid for as long as its user keeps it.
func (r *tableReader) Next() (more bool) {
	if r.current, more = <-r.records; !more {
		r.err = r.outcome
	}
	return more
}

// Release returns once the goroutine has ended.
func (r *tableReader) Release() {
	if r.references.Add(-1) == 0 {
		r.stop()
		for range r.records {
		}
	}
}
