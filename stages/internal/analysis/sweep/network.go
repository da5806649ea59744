package sweep

import (
	"fmt"
	"math"
	"sync"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// baseNetwork is what scenarios change, with the rules of the analysis.
type baseNetwork struct {
	*load.Network
	pairs   *load.Pairs
	allowed load.Allowed
	// ceiling is the most that a weight may rise to, so that sums of lengths stay finite.
	ceiling   float64
	objective analysis.Objective
	incidence func() *group.Lists[uint32, int32]

	extra     map[string]*column.Vector
	groups    *groups   // nil without any
	sharedIDs [][]int32 // the edges of each id that a table names
	// negative is set if a weight is below 0, in the base network or in some scenario.
	negative bool
	// bareValue is a warning of the first change whose value lacks the unit that the weights have.
	bareValue string
	// repairScale turns a time to repair into the unit of the times between failures.
	repairScale float64
}

func newBaseNetwork(problem analysis.Problem, edges *load.Network, pairs *load.Pairs) *baseNetwork {
	n := &baseNetwork{Network: edges, pairs: pairs, allowed: problem.Weight.Allowed, ceiling: math.Inf(1), objective: problem.Objective, repairScale: 1}
	if n.objective.Combine == analysis.Sum {
		n.ceiling = math.MaxFloat64 / 4 / float64(len(edges.Src))
	}
	n.incidence = sync.OnceValue(n.listIncidence)
	return n
}

func (n *baseNetwork) isWidth() bool {
	return n.objective.Combine == analysis.Bottleneck && !n.objective.LessIsBetter
}

// zeroIsCut reports whether the values are capacities, so that a pair with a width of 0 can carry nothing.
func (n *baseNetwork) zeroIsCut() bool { return n.isWidth() && !n.negative }

// listIncidence lists the edges of each node, in and out, in order. A loop is listed once.
func (n *baseNetwork) listIncidence() *group.Lists[uint32, int32] {
	return new(group.Collect[uint32](n.Nodes, func(add func(node, edge int32)) {
		for e, src := range n.Src {
			if add(src, int32(e)); n.Dst[e] != src {
				add(n.Dst[e], int32(e))
			}
		}
	}))
}

func (n *baseNetwork) edgesOf(node int32) []int32 { return n.incidence().Of(node) }

// edgeFields are edge and, if the input has it, edge_id.
func (n *baseNetwork) edgeFields() []column.Field {
	if n.IDs == nil {
		return result.Ints("edge")
	}
	return append(result.Ints("edge"), *n.Table.ID)
}

// appendEdge fills the edgeFields, and returns the other columns.
func (n *baseNetwork) appendEdge(columns []column.Vector, edge int) []column.Vector {
	columns[0].AppendInt(n.Table.Row(edge))
	if n.IDs == nil {
		return columns[1:]
	}
	columns[1].AppendFrom(n.IDs, edge)
	return columns[2:]
}

// edgeName names an edge in a message.
func (n *baseNetwork) edgeName(edge int32) string {
	if n.IDs == nil {
		return fmt.Sprintf("edge %d", n.Table.Row(int(edge)))
	}
	return fmt.Sprintf("edge %d (%.60q)", n.Table.Row(int(edge)), n.IDs.String(int(edge)))
}
