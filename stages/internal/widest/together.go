package widest

import (
	"context"
	"fmt"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// fanIn is how many digests one task merges. The last merge runs alone, so a small number ends sooner, but each level
// of merging stores and reads the forests again.
const fanIn = 4

const (
	foldStep  = "fold edges"
	indexStep = "build index"
)

// loadTogether is Load on a cluster. Tasks fold pieces of the table into forests, merge those a few at a time, and
// store the index of the last.
func loadTogether(ctx context.Context, r *run.Run, pairs int) (Network, error) {
	pieces, err := load.OpenPieces(ctx, r, load.EdgeSpec{Weight: Weight(r)})
	if err != nil {
		return Network{}, err
	}
	t := &together{run: r, pieces: pieces, pairs: pairs}
	step := run.Step{Name: foldStep, Tasks: pieces.Len(), Do: t.fold}
	for level := 1; ; level++ {
		if err := r.Spread(ctx, step); err != nil {
			return Network{}, err
		}
		if step.Name == indexStep {
			return t.restore(ctx)
		}
		step = t.after(step, level)
	}
}

type together struct {
	run    *run.Run
	pieces *load.Pieces
	pairs  int
}

func (t *together) fold(ctx context.Context, piece int) error {
	builder := newBuilder(t.run)
	digest, unfolded, err := t.pieces.Read(ctx, piece, foldingInto(ctx, t.run, builder, t.pairs))
	if err != nil {
		return err
	}
	if err := builder.Fold(ctx, digest.Names.Len(), unfolded...); err != nil {
		return err
	}
	return putForests(ctx, t.run, foldStep, piece, digest, builder.Kept())
}

// after returns the step that merges the digests of another.
func (t *together) after(earlier run.Step, level int) run.Step {
	step := run.Step{Name: fmt.Sprintf("merge forests %d", level), Tasks: (earlier.Tasks + fanIn - 1) / fanIn}
	if step.Tasks == 1 {
		step.Name = indexStep
	}
	step.Do = func(ctx context.Context, task int) error {
		from, to := run.Share(earlier.Tasks, step.Tasks, task)
		digest, builder, err := t.merge(ctx, earlier.Name, from, to)
		if err != nil {
			return err
		}
		if step.Name == indexStep {
			return t.save(ctx, digest, builder.Index())
		}
		return putForests(ctx, t.run, step.Name, task, digest, builder.Kept())
	}
	return step
}

// merge joins the digests that the tasks from to to-1 of a step have stored.
func (t *together) merge(ctx context.Context, step string, from, to int) (*load.Digest, *widest.Builder, error) {
	merger, builder := t.pieces.NewMerger(), newBuilder(t.run)
	var held []kernels.Shard
	for task := from; task < to; task++ {
		next, forests, err := getForests(ctx, t.run, step, task)
		if err != nil {
			return nil, nil, err
		}
		if err := merger.Add(next, forests); err != nil {
			return nil, nil, err
		}
		nodes := merger.Names.Len()
		need := Bytes(nodes, t.pairs) + digestBytesPerNode*int64(nodes)
		if err := t.run.Require(need, "the network's first "+summary.Count(nodes, "node")); err != nil {
			return nil, nil, err
		}
		// One fold of them all is quickest, if there is room.
		if held = append(held, forests...); task == to-1 || t.run.Spare(need+fanIn*digestBytesPerNode*int64(nodes)) < 0 {
			if err := builder.Fold(ctx, nodes, held...); err != nil {
				return nil, nil, err
			}
			held = nil
		}
	}
	return &merger.Digest, builder, nil
}

// digestBytesPerNode covers a node's name and two edges, both as they are stored and as they are used.
const digestBytesPerNode = 160

const arraysName = "index arrays"

func (t *together) save(ctx context.Context, digest *load.Digest, index *widest.Index) error {
	arrays := index.Arrays()
	if err := putForests(ctx, t.run, indexStep, 0, digest, []kernels.Shard{arrays.Best, arrays.Second}); err != nil {
		return err
	}
	arrays.Best, arrays.Second = kernels.Shard{}, kernels.Shard{}
	return t.run.Put(ctx, arraysName, 0, arrays)
}

// restore loads the saved index, which every worker does once.
func (t *together) restore(ctx context.Context) (Network, error) {
	digest, forests, err := getForests(ctx, t.run, indexStep, 0)
	if err != nil {
		return Network{}, err
	}
	arrays, err := run.Get[widest.Arrays](ctx, t.run, arraysName, 0)
	if err != nil {
		return Network{}, err
	}
	arrays.Best, arrays.Second = forests[0], forests[1]
	edges, err := t.pieces.Edges(digest)
	if err != nil {
		return Network{}, err
	}
	t.run.Network = edges
	index, err := widest.Restore(*arrays, widest.Options{Minimax: t.run.Job.Minimax, Workers: t.run.Workers})
	return Network{edges, index}, err
}
