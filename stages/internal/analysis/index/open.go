package index

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/internal/panics"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Saved is a saved index. Once it is open, its edges stay in their files until they are needed.
type Saved struct {
	Indexed
	files     files
	edgeFiles []load.Chunk // file f has the edges from row f*fileRows on
}

// Find reads the manifest of --index. The job becomes one of minimax routes if the index is.
func Find(ctx context.Context, env *analysis.Env) (*Saved, error) {
	job := &env.Job
	if job.Edges+job.SrcCol+job.DstCol+job.WeightCol+job.IDCol+job.MergeParallel != "" ||
		len(job.Where) > 0 || job.ServiceCol+job.DirectionCol+job.ReverseWeightCol+job.NoTransit+job.UnitCol+job.DefaultWeight+job.Unlimited != "" {
		return nil, fault.Input("--index takes the place of --edges and its options; give those to edgetol index")
	}
	manifest, err := result.ReadManifest(ctx, job.Index, result.IndexFormat)
	if err != nil {
		return nil, err
	}
	minimax := manifest.Job().Minimax
	if job.Minimax && !minimax {
		return nil, fault.Input("the index %s was built without --minimax; build it again with that flag", storage.Redact(job.Index))
	}
	if minimax {
		job.Minimax, env.Out.Manifest.Options["minimax"] = true, true
		env.Problem = analysis.Widest(job)
	}
	return &Saved{files: files{job.Index, manifest}}, nil
}

// Open loads the index, for an analysis of so many pairs.
func (x *Saved) Open(ctx context.Context, r *run.Run, pairs int) error {
	defer r.Monitor.Start("open index", 0).End()
	objects, err := x.files.checkPresent(ctx)
	if err != nil {
		return err
	}
	nodes := x.files.rows("nodes")
	if nodes <= 0 || nodes > ids.Most || len(x.files.of("edges")) == 0 {
		return x.files.damaged("its manifest lists no nodes or edges")
	}
	if err := r.Require(Bytes(int(nodes), pairs), "the index's "+words.Count(nodes, "node")); err != nil {
		return err
	}
	if err := x.restore(ctx, r, int(nodes)); err != nil {
		return err
	}
	input := r.NewInput("index", objects)
	x.Edges.Record = run.NetworkRecord{Direction: run.Undirected, Nodes: int(nodes), Edges: x.Edges.Len(), EdgeNumbers: x.Edges.Total}
	x.Indexed, x.Edges.Record.Unit = indexed(x.Edges, x.Index), x.files.manifest.Unit()
	if built := x.files.manifest.Inputs; len(built) > 0 {
		input.Columns, input.MoreColumns = built[0].Columns, built[0].MoreColumns
	}
	input.Rows, input.Network = x.Edges.Total, &x.Edges.Record
	r.Use(input)
	return nil
}

func (x *Saved) restore(ctx context.Context, r *run.Run, nodes int) error {
	var arrays widest.Arrays
	var rows load.Numbering
	var id *column.Field
	names := ids.New()
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(r.Workers)
	var relay panics.Relay
	defer relay.Raise()
	read := func(files []string, each func([]column.Vector) error) {
		group.Go(relay.Guard(func() error { return x.files.read(groupCtx, files, each) }))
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
	x.Index, err = widest.Restore(arrays, widest.Options{Minimax: r.Job.Minimax, Workers: r.Workers})
	if names.Len() != len(arrays.Place) {
		err = errors.New("its nodes are not distinct")
	}
	if err != nil {
		return x.files.damaged("%v", err)
	}
	for _, name := range edgeFiles {
		x.edgeFiles = append(x.edgeFiles, x.edgeFile(name, r.Job.Factors))
	}
	rows.Total = x.files.rows("edges") + int64(len(rows.Missing))
	x.Edges = load.StoredEdges(names, id, rows, x.edgeFiles)
	return nil
}

func (x *Saved) edgeFile(name string, mustBePositive bool) load.Chunk {
	return func(ctx context.Context, each func(*load.EdgeBatch) error) error {
		var batch load.EdgeBatch
		return x.files.read(ctx, []string{name}, func(columns []column.Vector) error {
			batch.Shard = batch.Slice(0, 0)
			appendStored(&batch.Shard, columns)
			if len(columns) > len(edgeFields) {
				batch.IDs = &columns[len(edgeFields)]
			}
			if mustBePositive {
				if e := slices.IndexFunc(batch.Weight, func(weight float64) bool { return weight <= 0 }); e >= 0 {
					return fault.Input("edge %d of the index has the weight %v, but --factors needs weights above 0; leave it out", batch.Rows[e], batch.Weight[e])
				}
			}
			return each(&batch)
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
