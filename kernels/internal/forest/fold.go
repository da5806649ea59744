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

	sorted, rejected := make([]chan struct{}, len(buckets)), make(chan []record, runsAhead)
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
		for run := range rejected {
			_ = relay.Do(func() { second.offer(run) })
		}
	})
	for b, bucket := range buckets {
		<-sorted[b]
		for run := range slices.Chunk(bucket, runEdges) {
			rejected <- best.offer(run)
		}
	}
}

const (
	runEdges  = 1024 // the entries that a run needs fit the L2 cache
	runsAhead = 1024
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

// offer takes the records that join two trees, and returns the others, in the same memory.
func (k *kruskal) offer(records []record) (rejected []record) {
	joined, forest := k.joined, k.forest
	// These reads do not wait for each other, so their cache misses overlap, which those in a loop of finds cannot.
	var near [runEdges][2]int32
	for i := range records {
		near[i] = [2]int32{joined.step(records[i].src), joined.step(records[i].dst)}
	}
	for i := range records {
		near[i] = [2]int32{joined.step(near[i][0]), joined.step(near[i][1])}
	}
	rejected = records[:0]
	for i, r := range records {
		a, b := joined.find(near[i][0]), joined.find(near[i][1])
		if a == b {
			rejected = append(rejected, r)
			continue
		}
		joined.link(a, b)
		forest.Append(kernels.Edge{Row: r.row, Src: r.src, Dst: r.dst, Weight: k.order.Weight(r.key)})
	}
	k.forest = forest
	return rejected
}
