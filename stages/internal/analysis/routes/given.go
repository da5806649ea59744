package routes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// givenRoutes is the table of --routes.
type givenRoutes struct {
	rows       *load.Rows
	pair, edge reference
	step       *column.Vector

	// Once resolved, pair i's route is edges[starts[i]:starts[i+1]], and origins has the row of each of those.
	starts  []int
	edges   []int32
	origins []int
}

// reference is a column that names pairs or edges, by row number or by id.
type reference struct {
	thing  string
	byID   bool
	values *column.Vector
}

func readRoutes(ctx context.Context, r *run.Run) (*givenRoutes, error) {
	source, err := load.Open(ctx, r, "routes", r.Job.Routes)
	if err != nil {
		return nil, err
	}
	has := func(name string) bool {
		return slices.ContainsFunc(source.Table.Columns(), func(c string) bool { return strings.EqualFold(c, name) })
	}
	g := &givenRoutes{pair: reference{thing: "pair", byID: !has("pair") && has("pair_id")},
		edge: reference{thing: "edge", byID: !has("edge") && has("edge_id")}}
	// An earlier result's tolerances table will do. Its rows off the routes have no step.
	step := load.Column{Name: "step", Synonyms: []string{"hop", "seq", "sequence", "order"}, As: table.AsNumber, Nullable: has("min_weight")}
	if g.rows, err = source.Read(ctx, r, g.pair.column(), step, g.edge.column()); err != nil {
		return nil, err
	}
	g.pair.values, g.step, g.edge.values = g.rows.Columns[0], g.rows.Columns[1], g.rows.Columns[2]
	return g, nil
}

func (ref reference) column() load.Column {
	if ref.byID {
		return load.Column{Name: ref.thing + "_id", As: table.AsID}
	}
	return load.Column{Name: ref.thing, As: table.AsNumber}
}

// What a reference can name besides a good row.
const (
	unknown   = ids.Unknown
	ambiguous = ids.Ambiguous
	leftOut   = ambiguous - 1
)

// targets returns the good row of the other table that each value names. known are that table's ids, or nil.
func (ref reference) targets(other *load.Numbering, known *column.Vector) []int32 {
	if ref.byID && known != nil {
		return ids.Locate(ref.values, known)
	}
	targets := slices.Repeat([]int32{unknown}, ref.values.Len())
	if !ref.byID {
		for i, number := range ref.values.Floats {
			if number < 0 || number >= float64(other.Total) || number != math.Trunc(number) {
				continue
			}
			targets[i] = leftOut
			if at, good := other.Find(int64(number)); good {
				targets[i] = int32(at)
			}
		}
	}
	return targets
}

// explain says why value i names no good row of a table with so many rows.
func (ref reference) explain(i int, target int32, rows int64) string {
	what := fmt.Sprintf("column %q: %.60q", ref.column().Name, ref.values.String(i))
	switch {
	case target == leftOut:
		return fmt.Sprintf("%s is a row that was skipped, left out or merged into an earlier one; name an %s that was kept", what, ref.thing)
	case target == ambiguous:
		return fmt.Sprintf("%s is the id of several %ss; give row numbers in a column %q", what, ref.thing, ref.thing)
	case ref.byID:
		return fmt.Sprintf("%s is not the id of any %s; use the %[2]s table's ids, or give row numbers in a column %[2]q", what, ref.thing)
	default:
		return fmt.Sprintf("%s is not a row of the %s table; give a row number from 0 to %d", what, ref.thing, rows-1)
	}
}

// resolve finds the pairs and the edges that the rows name, and puts each route in order.
func (g *givenRoutes) resolve(pairs *load.Pairs, network *load.Network) error {
	pairOf, edgeOf := g.pair.targets(&pairs.Numbering, pairs.IDs), g.edge.targets(&network.Table.Numbering, nil)
	if g.edge.byID && network.IDs != nil {
		edgeOf = network.EdgesNamed(g.edge.values)
	}
	g.starts = make([]int, pairs.Len()+1)
	for row, pair := range pairOf {
		switch {
		case g.step.IsNull(row) || pair == leftOut:
			continue
		case pair < 0:
			return fault.Input("%s, %s", g.rows.Where(row), g.pair.explain(row, pair, pairs.Total))
		case edgeOf[row] < 0:
			return fault.Input("%s, in the route of %s, %s", g.rows.Where(row), describePair(pairs, int(pair)),
				g.edge.explain(row, edgeOf[row], network.Table.Total))
		case pairs.Ends[pair].Src == ids.Unknown || pairs.Ends[pair].Dst == ids.Unknown:
			return fault.Input("%s: the route of %s is not a path between its nodes, as one is not in the network; mend the pair, or leave out its route",
				g.rows.Where(row), describePair(pairs, int(pair)))
		}
		g.origins = append(g.origins, row)
		g.starts[pair+1]++
	}
	for i := range pairs.Len() {
		g.starts[i+1] += g.starts[i]
	}

	steps := g.step.Floats
	order := func(a, b int) int { return cmp.Or(cmp.Compare(pairOf[a], pairOf[b]), cmp.Compare(steps[a], steps[b])) }
	slices.SortStableFunc(g.origins, order)
	g.edges = make([]int32, len(g.origins))
	for at, row := range g.origins {
		if at > 0 && order(g.origins[at-1], row) == 0 {
			return fault.Input("%s: the route of %s has step %s twice, also at %s; give each edge its own step",
				g.rows.Where(row), describePair(pairs, int(pairOf[row])), g.step.String(row), g.rows.Where(g.origins[at-1]))
		}
		g.edges[at] = edgeOf[row]
	}
	for i := 0; g.edge.byID && i < pairs.Len(); i++ {
		chooseWays(network, pairs.Ends[i].Src, g.of(i))
	}
	return nil
}

// chooseWays takes, where an id names both edges of a row with a reverse weight, the one that leads on from a node.
func chooseWays(network *load.Network, at int32, route []int32) {
	for step, edge := range route {
		if other, found := network.Reverse(edge); found && network.Src[edge] != at {
			route[step] = other
		}
		if src, dst := network.Src[route[step]], network.Dst[route[step]]; src == at {
			at = dst
		} else {
			at = src
		}
	}
}

// of returns the edges of pair i's route, or none. g may be nil.
func (g *givenRoutes) of(i int) []int32 {
	if g == nil {
		return nil
	}
	return g.edges[g.starts[i]:g.starts[i+1]]
}

func describePair(pairs *load.Pairs, i int) string {
	id := ""
	if pairs.IDs != nil {
		id = fmt.Sprintf("%.60q, ", pairs.IDs.String(i))
	}
	return fmt.Sprintf("pair %d (%sfrom %.60q to %.60q)", pairs.Row(i), id, pairs.Src.String(i), pairs.Dst.String(i))
}

// refuse words the kernel's refusal of pair i's route. passes is the step, if any, that goes on from a no-transit node.
func (p *Search) refuse(i int, refusal *kernels.RouteError, passes int) error {
	g := p.given
	if passes >= 0 && refusal.Step == passes {
		refusal.Reason = "goes on from a node that no route may pass"
	}
	row, what := g.origins[g.starts[i]+max(refusal.Step, 0)], refusal.Reason
	if refusal.Step >= 0 {
		what = fmt.Sprintf("is not a path: edge %d, at step %s, %s", p.Network.Table.Row(int(g.of(i)[refusal.Step])), g.step.String(row), refusal.Reason)
	}
	optimum := "the pair has no route"
	if !math.IsNaN(refusal.Optimum) {
		optimum = "the optimum is " + words.Exact(refusal.Optimum)
	}
	return fault.Input("%s: the route of %s %s (its %s is %s, and %s); mend the route, or leave out its rows",
		g.rows.Where(row), describePair(p.Pairs, i), what, p.env.Problem.Objective.Name, words.Exact(refusal.Value), optimum)
}
