package forest

import (
	"context"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/internal/panics"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// Forests are the best two spanning forests of the edges folded in so far, each with its edges in order.
type Forests struct {
	Order        objective.Order
	Workers      int // the most goroutines to use
	Nodes        int
	Best, Second kernels.Shard
}

// Build checks a network and returns its forests.
func Build(ctx context.Context, network kernels.Network, order objective.Order, workers int) (Forests, error) {
	f := Forests{Order: order, Workers: workers}
	err := network.Validate()
	if err == nil {
		err = f.Fold(ctx, network.Nodes, network.Shard())
	}
	return f, err
}

// Fold adds the edges of the shards, which may bring new nodes. Shards may come in any order, over any number of calls:
// the result is the same. It leaves earlier copies of f as they were, and f too if the context is cancelled.
//
// It is Filter-Kruskal (Osipov, Sanders and Singler, 2009): sort only the best few edges a node, then drop every
// edge whose ends the second forest already joins. On most networks that costs O(m + n log n) or less.
func (f *Forests) Fold(ctx context.Context, nodes int, shards ...kernels.Shard) error {
	workers, nodes := max(f.Workers, 1), max(nodes, f.Nodes)
	edges := newPicker(f.Order, workers, slices.Concat([]kernels.Shard{f.Best, f.Second}, shards))
	var best, second *kruskal
	flat.Together(workers,
		func() { best = newKruskal(f.Order, nodes, edges.edges) },
		func() { second = newKruskal(f.Order, nodes, edges.edges) })

	// Three edges a node nearly finish both forests of a random network. An eighth of all edges keeps the rounds few.
	quota := max(3*nodes, edges.edges/8)
	for {
		grow(workers, edges.next(quota), best, second)
		if err := ctx.Err(); err != nil {
			return err
		}
		if edges.done == afterAll || second.forest.Len() == nodes-1 {
			f.Nodes, f.Best, f.Second = nodes, best.forest, second.forest
			return nil
		}
		edges.joined.freeze(workers, second.joined)
	}
}

// grow sorts the buckets and offers their edges to both forests. With several workers, the sorting runs ahead of the
// best forest, and the second forest follows it.
func grow(workers int, buckets [][]record, best, second *kruskal) {
	sorters := make([]sorter, workers)
	if workers == 1 {
		for _, bucket := range buckets {
			sorters[0].sort(bucket)
			for run := range slices.Chunk(bucket, runEdges) {
				second.offer(best.offer(run))
			}
		}
		return
	}

	sorted, rejected := make([]chan struct{}, len(buckets)), make(chan [][]record, handoversAhead)
	for b := range sorted {
		sorted[b] = make(chan struct{})
	}
	// Each goroutine serves its channels to the end even after a panic, since the others wait on them.
	var relay panics.Relay
	var others sync.WaitGroup
	defer relay.Raise()
	defer others.Wait()
	defer close(rejected)
	others.Go(func() {
		flat.Each(workers-1, len(buckets), func(worker, b int) {
			_ = relay.Do(func() { sorters[worker].sort(buckets[b]) })
			close(sorted[b])
		})
	})
	others.Go(func() {
		for runs := range rejected {
			for _, run := range runs {
				_ = relay.Do(func() { second.offer(run) })
			}
		}
	})
	var runs [][]record
	for b, bucket := range buckets {
		<-sorted[b]
		for run := range slices.Chunk(bucket, runEdges) {
			if runs = append(runs, best.offer(run)); len(runs) == handoverRuns {
				rejected <- runs
				runs = nil
			}
		}
	}
	rejected <- runs
}

const (
	runEdges = 1024 // the entries that a run needs fit the L2 cache
	// Waking a goroutine can take as long as a run, so it is given many at a time.
	handoverRuns, handoversAhead = 32, 256
)

// kruskal is a forest that Kruskal's algorithm is growing.
type kruskal struct {
	order  objective.Order
	joined sets
	forest kernels.Shard
}

func newKruskal(order objective.Order, nodes, edges int) *kruskal {
	most := min(nodes, edges)
	return &kruskal{order, newSets(nodes), kernels.Shard{
		Src: flat.Make[int32](most)[:0], Dst: flat.Make[int32](most)[:0],
		Weight: flat.Make[float64](most)[:0], Rows: flat.Make[int64](most)[:0],
	}}
}

// offer takes the records that join two trees, and returns the others, in the same memory. Each step is a loop of its
// own with few branches, since whether a record is taken is a coin toss.
func (k *kruskal) offer(records []record) (rejected []record) {
	joined := k.joined
	// These reads do not wait for each other, so their cache misses overlap, which those in a loop of finds cannot.
	var buffer [runEdges][2]int32
	near := buffer[:len(records)]
	for i := range near {
		near[i] = [2]int32{joined.step(records[i].src), joined.step(records[i].dst)}
	}
	for i := range near {
		near[i] = [2]int32{joined.step(near[i][0]), joined.step(near[i][1])}
	}
	var list [runEdges]uint16
	apart := 0
	for i := range near {
		a, b := joined.step(near[i][0]), joined.step(near[i][1])
		joined.shorten(records[i].src, a)
		joined.shorten(records[i].dst, b)
		near[i], list[apart] = [2]int32{a, b}, uint16(i)
		apart += oneIf(a != b)
	}

	var taken [runEdges]bool
	forest := k.forest
	for _, i := range list[:apart] {
		if a, b := joined.find(near[i][0]), joined.find(near[i][1]); a != b {
			joined.link(a, b)
			r := &records[i]
			forest.Append(kernels.Edge{Row: r.row, Src: r.src, Dst: r.dst, Weight: k.order.Weight(r.key)})
			taken[i] = true
		}
	}
	k.forest = forest
	left := 0
	for i := range records {
		records[left] = records[i]
		left += oneIf(!taken[i])
	}
	return records[:left]
}
