package stages

import (
	"context"
	"os"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// stageSummary gives a run without --out a place for the tables that its summary is made from: memory or, where that is
// limited, a temporary folder. The run must go on under the context that it returns.
func stageSummary(ctx context.Context, env *analysis.Env) (_ context.Context, discard func(), err error) {
	memory := storage.NewMemory("summary")
	ctx = memory.Attach(ctx)
	location, remove := memory.Location(), func() {}
	if env.Job.MemoryLimit != "" {
		if folder, err := os.MkdirTemp("", "edgetol-"); err == nil {
			location, remove = folder, func() { _ = os.RemoveAll(folder) }
		}
	}
	scratch, err := storage.Begin(ctx, storage.Join(location, "tables"), false)
	if err != nil {
		remove()
		return ctx, nil, err
	}
	env.Out.StageSummary(scratch)
	return ctx, func() { _ = scratch.Abort(); remove() }, nil
}
