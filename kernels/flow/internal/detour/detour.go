// Package detour finds the cheapest cycle through each arc of a residual network.
//
// Edges that cost nothing either way join nodes into groups, inside which all distances are 0. Searches run from
// both ends, on the graph of groups. For an edge of a group's own spanning tree, the group is split in two there.
package detour

import (
	"context"
	"math"
	"sync"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Network gives each edge two arcs, one along it and one against it. Their costs are at least 0, and infinite
// for an arc that is missing.
type Network struct {
	Nodes          int
	Src, Dst       []int32
	Along, Against []float64
}

// Arc 2e runs along edge e, and arc 2e+1 against it.
func (n *Network) arc(a int32) (tail, head int32, cost float64) {
	if e := a >> 1; a&1 == 0 {
		return n.Src[e], n.Dst[e], n.Along[e]
	}
	return n.Dst[a>>1], n.Src[a>>1], n.Against[a>>1]
}

func (n *Network) arcs() int32 { return int32(2 * len(n.Src)) }

var inf = math.Inf(1)

// Cycles returns, for the arc along each edge and the arc against it, the cost of the cheapest cycle that uses
// that arc and not the other. It is infinite where there is none. Progress, if not nil, hears of edges as they are done.
func Cycles(ctx context.Context, n Network, workers int, progress func(edges int)) (along, against []float64, err error) {
	g := newGraph(&n)
	shift := g.centre()
	along, against = flat.Filled(len(n.Src), inf), flat.Filled(len(n.Src), inf)
	record := func(a int32, back float64) {
		tail, head, cost := n.arc(a)
		if cost += shift[g.group[tail]] - shift[g.group[head]]; a&1 == 0 {
			along[a>>1] = cost + back
		} else {
			against[a>>1] = cost + back
		}
	}

	// An edge with two arcs needs searches of its own, which avoid it. The others share one from their group.
	var twoWay []int32
	for e := range int32(len(n.Src)) {
		switch src, dst := n.Src[e], n.Dst[e]; {
		case g.component[src] != g.component[dst]:
		case g.group[src] == g.group[dst] && g.child(e) == none:
			record(2*e, 0)
			record(2*e+1, 0)
		case n.Along[e] < inf && n.Against[e] < inf:
			twoWay = append(twoWay, e)
		}
	}

	var reporting sync.Mutex
	reported := 0
	report := func(edges int) {
		reporting.Lock()
		defer reporting.Unlock()
		if reported += edges; progress != nil && edges > 0 {
			progress(edges)
		}
	}
	workers = max(workers, 1)
	searches := make([]*search, workers)
	flat.Each(workers, g.groups+len(twoWay), func(worker, task int) {
		if ctx.Err() != nil {
			return
		}
		if searches[worker] == nil {
			searches[worker] = newSearch(g)
		}
		s := searches[worker]
		if task < g.groups {
			report(s.fromGroup(int32(task), record))
			return
		}
		e := twoWay[task-g.groups]
		record(2*e, s.around(2*e))
		record(2*e+1, s.around(2*e+1))
		report(1)
	})
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	report(len(n.Src) - reported)
	return along, against, nil
}
