//go:build !lite

package cluster

import (
	"context"
	"errors"
	"log/slog"

	"go.temporal.io/sdk/worker"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages"
)

var errStopped = errors.New("its worker was stopped")

// Work takes tasks from the queue, one at a time, until the context ends. Its task then goes to another worker.
// Of settings, only Workers, MemoryLimit, Quiet, LogFormat and Stderr count. The first two, where set, take the place of
// each job's.
//
// A worker reads and writes whatever the jobs on its queue name, so the queue must be closed to those you do not trust.
func (c Cluster) Work(ctx context.Context, settings jobs.Job) error {
	if settings.Workers < 0 {
		return fault.Input("--workers %d is negative; give 0 or more", settings.Workers)
	}
	doer, err := stages.NewWorker(settings.Workers, settings.MemoryLimit)
	if err != nil {
		return err
	}
	defer doer.Close()
	monitor := monitorOf(settings)
	defer monitor.Close()
	conn, err := c.dial(ctx, libraryLog{monitor})
	if err != nil {
		return err
	}
	defer conn.Close()

	fatal := make(chan error, 1)
	tasksCtx, stopTasks := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stopTasks(nil)
	options := workerOptions
	options.BackgroundActivityContext = tasksCtx
	options.OnFatalError = func(err error) {
		select {
		case fatal <- err:
		default:
		}
	}
	w := worker.New(conn.Client, conn.Queue, options)
	activities{doer, monitor}.register(w)
	if err := w.Start(); err != nil {
		return conn.explain(err)
	}
	monitor.Note(line("Taking tasks from the queue %s of the namespace %s at %s.", conn.Queue, conn.Namespace, conn.Address))
	select {
	case <-ctx.Done():
	case err = <-fatal:
	}
	stopTasks(errStopped)
	w.Stop()
	return conn.explain(err)
}

func monitorOf(job jobs.Job) *pipeline.Monitor {
	return pipeline.NewMonitor(job.Stderr, map[string]pipeline.Style{"json": pipeline.JSON}[job.LogFormat], job.Quiet)
}

// libraryLog shows the library's warnings as the worker's own.
type libraryLog struct{ monitor *pipeline.Monitor }

func (libraryLog) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
func (l libraryLog) WithAttrs([]slog.Attr) slog.Handler             { return l }
func (l libraryLog) WithGroup(string) slog.Handler                  { return l }

func (l libraryLog) Handle(_ context.Context, record slog.Record) error {
	message := "Temporal: " + record.Message
	record.Attrs(func(attr slog.Attr) bool {
		if attr.Key == "Error" || attr.Key == "PanicError" {
			message += ": " + attr.Value.String()
		}
		return true
	})
	if record.Message != "Activity error." { // the task has told of that itself
		l.monitor.Warn(line("%s", message))
	}
	return nil
}
