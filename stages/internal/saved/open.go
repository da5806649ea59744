package saved

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	kernel "github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/ids"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
	"github.com/edgetol/edgetol/stages/internal/widest"
)

// index is an open saved index. Its edges stay in their files until they are needed.
type index struct {
	widest.Network
	files files
	parts []load.Part // part p has the edges from row p*partRows on
}

// Network opens --index for an analysis of so many pairs.
func Network(ctx context.Context, r *run.Run, pairs int) (widest.Network, error) {
	job := &r.Job
	if job.Edges+job.SrcCol+job.DstCol+job.WeightCol+job.IDCol+job.MergeParallel != "" {
		return widest.Network{}, fault.Input("--index takes the place of --edges and its options; give those to edgetol index")
	}
	x, err := open(ctx, r, pairs)
	if err != nil {
		return widest.Network{}, err
	}
	r.Network = x.Edges
	return x.Network, nil
}

func open(ctx context.Context, r *run.Run, pairs int) (*index, error) {
	defer r.Monitor.Start("open index", 0).End()
	manifest, err := run.ReadManifest(ctx, r.Job.Index, run.IndexFormat)
	if err != nil {
		return nil, err
	}
	x := &index{files: files{r.Job.Index, manifest}}
	minimax := manifest.Options["minimax"] == true
	if r.Job.Minimax && !minimax {
		return nil, fault.Input("the index %s was built without --minimax; build it again with that flag", storage.Redact(r.Job.Index))
	}
	if r.Job.Minimax = minimax; minimax {
		r.Manifest.Options["minimax"] = true
	}
	objects, err := x.files.checkPresent(ctx)
	if err != nil {
		return nil, err
	}
	nodes := x.files.rows("nodes")
	if nodes <= 0 || nodes > ids.Most || len(x.files.of("edges")) == 0 {
		return nil, x.files.damaged("its manifest lists no nodes or edges")
	}
	if err := r.Require(widest.Bytes(int(nodes), pairs), "the index's "+summary.Count(nodes, "node")); err != nil {
		return nil, err
	}
	if err := x.restore(ctx, r, int(nodes)); err != nil {
		return nil, err
	}
	input := r.NewInput("index", objects)
	input.Rows = x.Edges.Total
	r.Use(input)
	return x, nil
}

func (x *index) restore(ctx context.Context, r *run.Run, nodes int) error {
	var arrays kernel.Arrays
	var rows load.Numbering
	var id *column.Field
	names := ids.New()
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(r.Workers)
	read := func(files []string, each func([]column.Vector) error) {
		group.Go(func() error { return x.files.read(groupCtx, files, each) })
	}

	for _, array := range arraysOf(&arrays) {
		*array = flat.Make[int32](nodes)[:0]
	}
	var numbers []int32
	read(x.files.of("nodes"), func(columns []column.Vector) error {
		numbers = slices.Grow(numbers[:0], columns[0].Len())[:columns[0].Len()]
		names.Add(&columns[0], numbers)
		for c, array := range arraysOf(&arrays) {
			*array = appendNarrowed(*array, columns[1+c].Ints)
		}
		return nil
	})
	for name, forest := range map[string]*kernels.Shard{"best": &arrays.Best, "second": &arrays.Second} {
		*forest = kernels.Shard{Src: flat.Make[int32](nodes)[:0], Dst: flat.Make[int32](nodes)[:0],
			Weight: flat.Make[float64](nodes)[:0], Rows: flat.Make[int64](nodes)[:0]}
		read(x.files.of(name), func(columns []column.Vector) error { appendStored(forest, columns); return nil })
	}
	read(x.files.of("missing"), func(columns []column.Vector) error {
		rows.Missing = append(rows.Missing, columns[0].Ints...)
		return nil
	})
	// The last file of edges is never empty, so it shows whether edges have ids.
	edgeFiles := x.files.of("edges")
	read(edgeFiles[len(edgeFiles)-1:], func(columns []column.Vector) error {
		if len(columns) > len(edgeFields) {
			id = &column.Field{Name: "edge_id", Kind: columns[len(edgeFields)].Kind}
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return err
	}

	var err error
	x.Index, err = kernel.Restore(arrays, kernel.Options{Minimax: r.Job.Minimax, Workers: r.Workers})
	if names.Len() != len(arrays.Place) {
		err = errors.New("its nodes are not distinct")
	}
	if err != nil {
		return x.files.damaged("%v", err)
	}
	for _, name := range edgeFiles {
		x.parts = append(x.parts, x.part(name, r.Job.Factors))
	}
	rows.Total = x.files.rows("edges") + int64(len(rows.Missing))
	x.Edges = load.StoredEdges(names, id, rows, x.parts)
	return nil
}

func (x *index) part(name string, mustBePositive bool) load.Part {
	return func(ctx context.Context, each func(*load.Block) error) error {
		var block load.Block
		return x.files.read(ctx, []string{name}, func(columns []column.Vector) error {
			block.Shard = block.Slice(0, 0)
			appendStored(&block.Shard, columns)
			if len(columns) > len(edgeFields) {
				block.IDs = &columns[len(edgeFields)]
			}
			if mustBePositive {
				if e := slices.IndexFunc(block.Weight, func(weight float64) bool { return weight <= 0 }); e >= 0 {
					return fault.Input("edge %d of the index has the weight %v, but --factors needs weights above 0; leave it out", block.Rows[e], block.Weight[e])
				}
			}
			return each(&block)
		})
	}
}

func appendStored(edges *kernels.Shard, columns []column.Vector) {
	edges.Rows, edges.Weight = append(edges.Rows, columns[0].Ints...), append(edges.Weight, columns[3].Floats...)
	edges.Src, edges.Dst = appendNarrowed(edges.Src, columns[1].Ints), appendNarrowed(edges.Dst, columns[2].Ints)
}

func appendNarrowed(to []int32, values []int64) []int32 {
	for _, value := range values {
		to = append(to, int32(value))
	}
	return to
}
