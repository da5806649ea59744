package widest

import (
	"cmp"
	"errors"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// Solve returns all that limits a pair's route: its width, its edges with their ranges, and every other edge that has
// a limit. Any edge that the answer does not list is unlimited. The answer is empty if the ends are the same node or
// are not connected.
//
// The index keeps few of the edges, so Solve takes the network that was indexed, with edge e at row e. It refuses an
// end that is not a node, and a network that lacks an edge that the index keeps. It costs O(n + m).
func (x *Index) Solve(network kernels.Network, pair kernels.Pair) (kernels.Answer, error) {
	if err := cmp.Or(network.Validate(), search.CheckPair(pair, x.base.Nodes)); err != nil {
		return kernels.Answer{}, err
	}
	edges := network.Shard()
	if network.Nodes != x.base.Nodes || !holds(&edges, &x.base.Best) || !holds(&edges, &x.base.Second) {
		return kernels.Answer{}, errors.New("the network is not the one that was indexed")
	}
	route := x.Route(pair)
	answer := kernels.Answer{Value: route.Width}
	for _, step := range x.Steps(&route, nil) {
		backup, weight := x.base.BackupEdge(x.base.Child(step.Src, step.Dst))
		cuts := backup == forest.None
		answer.Route = append(answer.Route, kernels.Step{Edge: int32(step.Row), Range: step.Range,
			Cuts: cuts, Degrades: cuts || x.base.Order.Better(route.Width, weight)})
	}
	for _, c := range x.Gates([]Route{route}).Cross(&edges, nil) {
		// An edge of the forest that crosses the gate is on the route.
		if x.edges[x.base.Child(edges.Src[c.Edge], edges.Dst[c.Edge])].Row != int64(c.Edge) {
			answer.Rivals = append(answer.Rivals, kernels.Rival{Edge: c.Edge, Range: c.Range})
		}
	}
	return answer, nil
}

// holds reports whether each of the kept edges is among all edges, at its row.
func holds(all, kept *kernels.Shard) bool {
	for i, row := range kept.Rows {
		if uint64(row) >= uint64(all.Len()) || all.Edge(int(row)) != kept.Edge(i) {
			return false
		}
	}
	return true
}
