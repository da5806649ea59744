package index

import (
	"context"
	"fmt"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// fanIn is how many digests one task merges. The last merge runs alone, so a small number ends sooner, but each level
// of merging stores and reads the forests again.
const fanIn = 4

const (
	foldStep  = "fold edges"
	indexStep = "build index"
)

// buildOnCluster is Build on a cluster. Tasks fold pieces of the table into forests, merge those a few at a time, and
// store the index of the last.
func buildOnCluster(ctx context.Context, env *analysis.Env, pairs int) (Indexed, error) {
	pieces, err := load.OpenPieces(ctx, env.Run, env.Cluster, env.EdgeSpec())
	if err != nil {
		return Indexed{}, err
	}
	b := &clusterBuild{env: env, pieces: pieces, pairs: pairs}
	step := distribute.Step{Name: foldStep, Tasks: pieces.Len(), Do: b.fold}
	for level := 1; ; level++ {
		if err := env.Cluster.Run(ctx, step); err != nil {
			return Indexed{}, err
		}
		if step.Name == indexStep {
			return b.restore(ctx)
		}
		step = b.after(step, level)
	}
}

type clusterBuild struct {
	env    *analysis.Env
	pieces *load.Pieces
	pairs  int
}

func (b *clusterBuild) fold(ctx context.Context, piece int) error {
	builder := newBuilder(b.env.Run)
	digest, unfolded, err := b.pieces.Read(ctx, piece, foldingInto(b.env, builder, b.pairs))
	if err != nil {
		return err
	}
	if err := builder.Fold(ctx, digest.Names.Len(), unfolded...); err != nil {
		return err
	}
	return putForests(ctx, b.env.Cluster, foldStep, piece, digest, builder.Kept())
}

// after returns the step that merges the digests of another.
func (b *clusterBuild) after(earlier distribute.Step, level int) distribute.Step {
	step := distribute.Step{Name: fmt.Sprintf("merge forests %d", level), Tasks: (earlier.Tasks + fanIn - 1) / fanIn}
	if step.Tasks == 1 {
		step.Name = indexStep
	}
	step.Do = func(ctx context.Context, task int) error {
		from, to := distribute.Share(earlier.Tasks, step.Tasks, task)
		digest, builder, err := b.merge(ctx, earlier.Name, from, to)
		if err != nil {
			return err
		}
		if step.Name == indexStep {
			return b.save(ctx, digest, builder.Index())
		}
		return putForests(ctx, b.env.Cluster, step.Name, task, digest, builder.Kept())
	}
	return step
}

// merge joins the digests that the tasks from to to-1 of a step have stored.
func (b *clusterBuild) merge(ctx context.Context, step string, from, to int) (*load.Digest, *widest.Builder, error) {
	merger, builder := b.pieces.NewMerger(), newBuilder(b.env.Run)
	var held []kernels.Shard
	for task := from; task < to; task++ {
		next, forests, err := getForests(ctx, b.env.Cluster, step, task)
		if err != nil {
			return nil, nil, err
		}
		if err := merger.Add(next, forests); err != nil {
			return nil, nil, err
		}
		nodes := merger.Names.Len()
		need := Bytes(nodes, b.pairs) + digestBytesPerNode*int64(nodes)
		if err := b.env.Require(need, "the network's first "+words.Count(nodes, "node")); err != nil {
			return nil, nil, err
		}
		// One fold of them all is quickest, if there is room.
		if held = append(held, forests...); task == to-1 || b.env.Spare(need+fanIn*digestBytesPerNode*int64(nodes)) < 0 {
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

func (b *clusterBuild) save(ctx context.Context, digest *load.Digest, index *widest.Index) error {
	arrays := index.Arrays()
	if err := putForests(ctx, b.env.Cluster, indexStep, 0, digest, []kernels.Shard{arrays.Best, arrays.Second}); err != nil {
		return err
	}
	arrays.Best, arrays.Second = kernels.Shard{}, kernels.Shard{}
	return b.env.Cluster.Put(ctx, arraysName, 0, arrays)
}

// restore loads the saved index, which every worker does once.
func (b *clusterBuild) restore(ctx context.Context) (Indexed, error) {
	digest, forests, err := getForests(ctx, b.env.Cluster, indexStep, 0)
	if err != nil {
		return Indexed{}, err
	}
	arrays, err := distribute.Get[widest.Arrays](ctx, b.env.Cluster, arraysName, 0)
	if err != nil {
		return Indexed{}, err
	}
	arrays.Best, arrays.Second = forests[0], forests[1]
	edges, err := b.pieces.Edges(digest)
	if err != nil {
		return Indexed{}, err
	}
	index, err := widest.Restore(*arrays, widest.Options{Minimax: b.env.Job.Minimax, Workers: b.env.Workers})
	if err != nil {
		return Indexed{}, err
	}
	return indexed(edges, index), nil
}
