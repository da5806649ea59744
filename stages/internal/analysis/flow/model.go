package flow

import (
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/kernels/flow"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// model is the edge table as a flow problem, whose edges are the arcs. "Row" here means a good row of the table.
type model struct {
	env     *analysis.Env
	rows    *load.Network
	problem flow.Problem
	// arcOf is each row's arc, firstRow each arc's first row, and segmentRow the row of each of the problem's segments.
	arcOf, firstRow, segmentRow []int32
	// supplies names the table of supplies in messages.
	supplies string
}

// The places of the optional columns in load.Network.Extra.
const (
	capacityColumn = iota
	minFlowColumn
	quadraticColumn
	arcColumn
)

func edgeSpec(env *analysis.Env) load.EdgeSpec {
	optional := func(name string, allowed load.Allowed, synonyms ...string) load.Column {
		return load.Column{Name: name, Synonyms: synonyms, As: table.AsNumber, Optional: true, Nullable: true, Allowed: allowed}
	}
	spec := env.EdgeSpec()
	spec.BytesPerEdge, spec.BytesPerNode = 500, 200+64*int64(env.Workers)
	spec.Extra = []load.Column{
		capacityColumn: optional("capacity", load.Between(0, math.Inf(1), "is negative; leave it empty or write inf for no limit"),
			slices.Concat(load.CapacityNames, []string{"max_flow", "upper", "upper_bound", "ub"})...),
		minFlowColumn: optional("min_flow", load.Between(math.Inf(-1), math.MaxFloat64, "is more than any flow"),
			"minimum_flow", "low", "lower", "lower_bound", "lb"),
		quadraticColumn: optional("quadratic", load.Between(0, math.MaxFloat64, "is not a finite number from 0 up, so the cost is not convex"),
			"quadratic_cost", "quad"),
		arcColumn: {Name: "arc", As: table.AsID, Optional: true, Nullable: true},
	}
	return spec
}

func readModel(ctx context.Context, env *analysis.Env) (*model, error) {
	rows, err := load.ReadNetwork(ctx, env.Run, edgeSpec(env))
	if err != nil {
		return nil, err
	}
	n := &model{env: env, rows: rows}
	n.warnOfLostCapacities()
	n.groupRows()
	p := &n.problem
	p.Nodes = rows.Nodes
	p.Src, p.Dst, p.Weight = pick(rows.Src, n.firstRow), pick(rows.Dst, n.firstRow), pick(rows.Weight, n.firstRow)
	capacity, least, quadratic := n.numbers(capacityColumn, math.Inf(1)), n.numbers(minFlowColumn, 0), n.numbers(quadraticColumn, 0)
	p.Capacity, p.MinFlow, p.Quadratic = pick(capacity, n.firstRow), pick(least, n.firstRow), pick(quadratic, n.firstRow)

	for _, row := range n.segmentRow {
		arc := n.arcOf[row]
		if rows.Src[row] != p.Src[arc] || rows.Dst[row] != p.Dst[arc] {
			return nil, fault.Input("%s: this segment of arc %.60q runs from %s to %s, but the first runs from %s to %s; give each arc its own name",
				n.where(row), rows.Extra[arcColumn].String(int(row)), n.node(rows.Src[row]), n.node(rows.Dst[row]), n.node(p.Src[arc]), n.node(p.Dst[arc]))
		}
		if err := cmp.Or(n.checkArcValue("min_flow", least, row), n.checkArcValue("quadratic", quadratic, row)); err != nil {
			return nil, err
		}
		p.Segments = append(p.Segments, flow.Segment{Edge: arc, Length: capacity[row], Cost: rows.Weight[row]})
	}
	return n, nil
}

var likeCapacity = regexp.MustCompile(`(?i)capac|limit|bandwidth|throughput|rating|(^|[^a-z])(p_?nom|s_?nom|cap|max|maximum|[ps]max|rate_?[abc]|ntc|bound|mw|mva|[mg]bps)($|[^a-z])|^max`)

// warnOfLostCapacities speaks up where the table seems to have capacities that no column name gave away.
func (n *model) warnOfLostCapacities() {
	if n.rows.Extra[capacityColumn] != nil {
		return
	}
	source := n.rows.Table.Source
	names := n.rows.Table.Unused()
	suspect := slices.IndexFunc(names, likeCapacity.MatchString)
	switch {
	case source.Table.Headerless() && len(names) > 0:
		n.env.Warn("%s has no header, so only src, dst and cost are read and every arc is unlimited; add a header to use the other columns", source.Location)
	case suspect >= 0:
		n.env.Warn("%s has no column capacity, so every arc is unlimited; rename %.60q if it holds the capacities", source.Location, names[suspect])
	}
}

// groupRows makes one arc of the rows that share a name, and of each row without one.
func (n *model) groupRows() {
	names := n.rows.Extra[arcColumn]
	numbers, arcOfName := make([]int32, len(n.rows.Src)), []int32{}
	if names != nil {
		given := column.Vector{Kind: names.Kind}
		for row := range numbers {
			if !names.IsNull(row) {
				given.AppendFrom(names, row)
			}
		}
		ids.New().Add(&given, numbers[:given.Len()])
	}
	n.arcOf = make([]int32, len(numbers))
	for row := range int32(len(n.arcOf)) {
		n.arcOf[row] = int32(len(n.firstRow))
		if names != nil && !names.IsNull(int(row)) {
			name := int(numbers[0])
			if numbers = numbers[1:]; name < len(arcOfName) {
				n.arcOf[row], n.segmentRow = arcOfName[name], append(n.segmentRow, row)
				continue
			}
			arcOfName = append(arcOfName, n.arcOf[row])
		}
		n.firstRow = append(n.firstRow, row)
	}
	slices.SortStableFunc(n.segmentRow, func(a, b int32) int { return cmp.Compare(n.arcOf[a], n.arcOf[b]) })
}

// numbers returns an optional column, with a default for its empty cells.
func (n *model) numbers(place int, missing float64) []float64 {
	values, given := make([]float64, len(n.rows.Src)), n.rows.Extra[place]
	for row := range values {
		if values[row] = missing; given != nil && !given.IsNull(row) {
			values[row] = given.Floats[row]
		}
	}
	return values
}

// checkArcValue refuses a later segment's own value for something that belongs to the whole arc.
func (n *model) checkArcValue(name string, values []float64, row int32) error {
	if first := values[n.firstRow[n.arcOf[row]]]; values[row] != 0 && values[row] != first {
		return fault.Input("%s, column %q: %s differs from the %s of the arc's first row; it applies to the whole arc, so give it there",
			n.where(row), name, words.Exact(values[row]), words.Exact(first))
	}
	return nil
}

func pick[T any](values []T, rows []int32) []T {
	if len(rows) == len(values) {
		return values
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}
