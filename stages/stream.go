package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"syscall"

	"golang.org/x/term"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/spec"
)

// Without --out, the table of --stdout is sent as its rows are made. With it, the table is sent from the result once that
// stands, so a reader that fails or leaves early cannot cost the result, and one that is up to date need not be made again.

// runStreaming runs a job that has --stdout.
func (s *Session) runStreaming(ctx context.Context, command Command, job spec.Job) (Result, error) {
	if err := cmp.Or(checkStreamed(command.analysis, &job), checkStdout(&job)); err != nil {
		return Result{}, err
	}
	stream := &checkedOutput{to: job.Stdout}
	job.Stdout = nil
	finished, err := s.run(ctx, command, job, stream)
	if err == nil && job.Out != "" {
		err = streamStored(ctx, job, stream)
	}
	if readerLeft(stream.err) {
		return finished, nil
	}
	return finished, cmp.Or(stream.err, err)
}

// checkStreamed refuses, before any work, a table that the job will not write.
func checkStreamed(a *analysis.Analysis, job *spec.Job) error {
	if names := a.TableNames(job); job.StdoutTable != "" && names != nil && !slices.Contains(names, job.StdoutTable) {
		return result.NotWritten(job.StdoutTable, names)
	}
	return nil
}

func checkStdout(job *spec.Job) error {
	if job.Stdout == nil {
		return fault.Input("--stdout has nowhere to go; set the job's Stdout")
	}
	if file, isFile := job.Stdout.(*os.File); isFile && job.Format != "csv" && term.IsTerminal(int(file.Fd())) {
		return fault.Input("--stdout would send %s to a terminal; add --format csv, or send it to a pipe or a file", job.Format)
	}
	return nil
}

// streamStored sends the table of --stdout from the result at --out.
func streamStored(ctx context.Context, job spec.Job, stdout io.Writer) error {
	name := job.StdoutTable
	standing, err := stored.Open(ctx, job.Out)
	if err != nil {
		return err
	}
	if _, found := standing.Rows(name); !found {
		return fmt.Errorf("the result is complete, but %w", result.NotWritten(name, standing.TableNames()))
	}
	fields, err := standing.Fields(ctx, name)
	if err != nil {
		return err
	}
	encoder, writer := result.NewStream(&job, fields, stdout)
	err = standing.ScanFields(ctx, name, fields, func(columns []column.Vector) error {
		block, err := encoder.Encode(columns)
		if err != nil {
			return err
		}
		return writer.Write(block)
	})
	if err != nil {
		return err
	}
	return writer.Close()
}

// readerLeft reports whether a write failed because the other end of its pipe was closed, as head does.
func readerLeft(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows's
	return errors.Is(err, syscall.EPIPE) || (runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData)))
}
