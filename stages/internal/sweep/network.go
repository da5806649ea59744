package sweep

import (
	"fmt"
	"math"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/routes"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// network is what scenarios change, with the rules of the analysis.
type network struct {
	*load.Network
	pairs   *load.Pairs
	allowed load.Allowed
	// ceiling is the most that a weight may rise to, so that sums of lengths stay finite.
	ceiling      float64
	moreIsBetter bool
	valueName    string
	incidence    func() incidence
}

func newNetwork(r *run.Run, analysis routes.Analysis, edges *load.Network, pairs *load.Pairs) *network {
	n := &network{Network: edges, pairs: pairs, allowed: analysis.Weight(r).Allowed, ceiling: math.Inf(1),
		moreIsBetter: analysis != routes.Shortest && !r.Job.Minimax, valueName: analysis.ValueName(r)}
	if analysis == routes.Shortest {
		n.ceiling = math.MaxFloat64 / 4 / float64(len(edges.Src))
	}
	n.incidence = sync.OnceValue(n.listIncidence)
	return n
}

// loss returns how much worse one value is than another. It is negative for a gain.
func (n *network) loss(before, after float64) float64 {
	switch {
	case before == after: // they may be infinite
		return 0
	case n.moreIsBetter:
		return before - after
	}
	return after - before
}

// lossIfCut returns what a pair loses with its last route: all of a width or a reliability, or without bound.
func (n *network) lossIfCut(before float64) float64 {
	if n.moreIsBetter {
		return max(before, 0)
	}
	return math.Inf(1)
}

// incidence lists the edges of each node, in and out, in order. A loop is listed once.
type incidence struct {
	first []uint32
	edges []int32
}

func (n *network) listIncidence() incidence {
	// A count goes two places up, so that filling in the edges leaves each start where it belongs.
	first := flat.Make[uint32](n.Nodes + 2)
	for e, src := range n.Src {
		if first[src+2]++; n.Dst[e] != src {
			first[n.Dst[e]+2]++
		}
	}
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	edges, next := flat.Make[int32](int(first[len(first)-1])), first[1:]
	for e, src := range n.Src {
		edges[next[src]] = int32(e)
		if next[src]++; n.Dst[e] != src {
			edges[next[n.Dst[e]]] = int32(e)
			next[n.Dst[e]]++
		}
	}
	return incidence{first, edges}
}

func (n *network) edgesOf(node int32) []int32 {
	in := n.incidence()
	return in.edges[in.first[node]:in.first[node+1]]
}

// edgeFields are edge and, if the input has it, edge_id.
func (n *network) edgeFields() []column.Field {
	if n.IDs == nil {
		return results.Ints("edge")
	}
	return append(results.Ints("edge"), *n.Table.ID)
}

// appendEdge fills the edgeFields, and returns the other columns.
func (n *network) appendEdge(columns []column.Vector, edge int) []column.Vector {
	columns[0].AppendInt(n.Table.Row(edge))
	if n.IDs == nil {
		return columns[1:]
	}
	columns[1].AppendFrom(n.IDs, edge)
	return columns[2:]
}

// edgeName names an edge in a message.
func (n *network) edgeName(edge int32) string {
	if n.IDs == nil {
		return fmt.Sprintf("edge %d", n.Table.Row(int(edge)))
	}
	return fmt.Sprintf("edge %d (%.60q)", n.Table.Row(int(edge)), n.IDs.String(int(edge)))
}
