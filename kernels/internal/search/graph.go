// Package search holds the parts that path searches are built from: adjacency lists, a heap, scratch space that is
// cheap to reset, shortest-path trees, and routes.
//
// Ties are always broken by edge number, so no result depends on how the nodes are numbered.
package search

import (
	"context"
	"fmt"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// None stands for a node, an edge or a place that does not exist.
const None = -1

// Arc is an edge as one of its ends sees it. To is the other end.
type Arc struct {
	Weight   float64
	To, Edge int32
}

// Adjacency lists the arcs of every node, in order of edge. It leaves out loops.
type Adjacency struct{ group.Lists[uint32, Arc] }

// Nodes returns the number of nodes.
func (a *Adjacency) Nodes() int { return a.Keys() }

// Graph is a network that can be searched both ways. If it is undirected, Out and In are the same.
type Graph struct{ Out, In *Adjacency }

// NewGraph lists the arcs of a valid network, in O(n + m).
func NewGraph(network kernels.Network, directed bool, workers int) Graph {
	if !directed {
		both := NewAdjacency(network, false, workers)
		return Graph{both, both}
	}
	reversed := network
	reversed.Src, reversed.Dst = network.Dst, network.Src
	var g Graph
	flat.Together(workers,
		func() { g.Out = NewAdjacency(network, true, workers/2) },
		func() { g.In = NewAdjacency(reversed, true, workers/2) })
	return g
}

// Directed reports whether an edge can be used in one direction only.
func (g Graph) Directed() bool { return g.Out != g.In }

// Reversed returns the graph with every arc turned round.
func (g Graph) Reversed() Graph { return Graph{g.In, g.Out} }

// CheckPair returns an error unless both ends are among so many nodes.
func CheckPair(pair kernels.Pair, nodes int) error {
	if uint32(pair.Src) >= uint32(nodes) || uint32(pair.Dst) >= uint32(nodes) {
		return fmt.Errorf("the pair has the ends %d and %d, but the nodes are 0 to %d", pair.Src, pair.Dst, nodes-1)
	}
	return nil
}

// NewAdjacency lists the arcs that leave each node of a valid network.
func NewAdjacency(network kernels.Network, directed bool, workers int) *Adjacency {
	// A lane is a range of nodes with its own goroutine. Each reads all edges, so more than a few gain nothing.
	lanes := min(max(workers, 1), 8, len(network.Src)>>16+1)
	eachLane := func(do func(low, span uint32)) {
		flat.Each(lanes, lanes, func(_, lane int) {
			low, high := lane*network.Nodes/lanes, (lane+1)*network.Nodes/lanes
			do(uint32(low), uint32(high-low))
		})
	}

	a := &Adjacency{group.New[uint32, Arc](network.Nodes)}
	eachLane(func(low, span uint32) {
		for e, src := range network.Src {
			dst := network.Dst[e]
			if src != dst && uint32(src)-low < span {
				a.Count(src)
			}
			if src != dst && !directed && uint32(dst)-low < span {
				a.Count(dst)
			}
		}
	})
	a.Allocate()
	eachLane(func(low, span uint32) {
		for e, src := range network.Src {
			dst := network.Dst[e]
			if src != dst && uint32(src)-low < span {
				a.Put(src, Arc{network.Weight[e], dst, int32(e)})
			}
			if src != dst && !directed && uint32(dst)-low < span {
				a.Put(dst, Arc{network.Weight[e], src, int32(e)})
			}
		}
	})
	return a
}

// Watch lets a hot loop notice that its context is done. A search that it stops leaves a wrong result, so the caller
// must check the context afterwards.
type Watch struct {
	ctx     context.Context
	calls   uint16
	stopped bool
}

// NewWatch returns a watch on the context.
func NewWatch(ctx context.Context) *Watch { return &Watch{ctx: ctx} }

// Stopped reports whether the context is done. It looks only now and then.
func (w *Watch) Stopped() bool {
	if w.calls++; w.calls == 0 {
		w.stopped = w.ctx.Err() != nil
	}
	return w.stopped
}
