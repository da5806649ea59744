package load

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

const (
	// none is the value of a flag that turns off what would be found without it.
	none       = "none"
	weightFlag = "weight-col"
)

// reading is what an edge table says of itself, beside its rows.
type reading struct {
	// oneWay is how a row without a direction of its own is read. arcs is set if the file, and not a flag, makes it so.
	oneWay, arcs bool
	// The nodes from 1 to just below firstTransit are zones, which no route may pass.
	firstTransit int64
	// unitLabel is a unit of the weights that the file's format fixes.
	unitLabel string
}

// edgeSelector works out which columns of the edge tables are read, and what they mean.
type edgeSelector struct {
	run     *run.Run
	job     *spec.Job
	spec    EdgeSpec
	sources []Source
}

func selectEdges(ctx context.Context, r *run.Run, needs EdgeSpec) (selections, error) {
	x := edgeSelector{run: r, job: &r.Job, spec: needs}
	if x.job.Edges == "" {
		return nil, fault.Input("%s needs the network: give --edges TABLE", x.job.Command)
	}
	read := map[string]bool{}
	for _, location := range slices.Concat([]string{x.job.Edges}, x.job.MoreEdges) {
		source, err := Open(ctx, r, "edges", location)
		if err != nil {
			return nil, err
		}
		for _, file := range source.Table.Files() {
			path := storage.Canonical(file.Path)
			if read[path] {
				return nil, fault.Input("--edges names %s twice, so each of its rows would back itself up; give it once", storage.Redact(file.Path))
			}
			read[path] = true
		}
		x.sources = append(x.sources, source)
	}
	var list selections
	for _, source := range x.sources {
		s, err := x.selectFrom(ctx, source)
		if err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	list.fillGaps(len(needs.Extra))
	return list, nil
}

func (x *edgeSelector) selectFrom(ctx context.Context, source Source) (*selection, error) {
	job, weight := x.job, x.spec.Weight
	weight.Name, weight.Flag, weight.Chosen, weight.As = cmp.Or(weight.Name, "weight"), weightFlag, job.WeightCol, table.AsNumber
	weight.Optional, weight.Units = job.DefaultWeight != "", true
	columns := slices.Concat([]Column{
		srcColumn:    {Name: "src", Synonyms: srcNames, rarer: rareSrcNames, Flag: "src-col", Chosen: job.SrcCol, As: table.AsID},
		dstColumn:    {Name: "dst", Synonyms: dstNames, rarer: rareDstNames, Flag: "dst-col", Chosen: job.DstCol, As: table.AsID},
		weightColumn: weight,
		idColumn:     {Name: "edge_id", Flag: "id-col", Chosen: job.IDCol, As: table.AsID, Optional: true},
		reverseColumn: {Name: "reverse_weight", Flag: "reverse-weight-col", As: table.AsNumber, Nullable: true, Allowed: weight.Allowed,
			Optional: true, settled: true, closes: true, Units: true},
		directionColumn: {Name: "direction", Flag: "direction-col", As: table.AsText, Nullable: true, Optional: true, settled: true},
	}, x.spec.Extra)
	replaced := false
	for c := range columns {
		wanted := &columns[c]
		if x.onlyElsewhere(source, wanted.Chosen) && (c < extraColumns || wanted.Nullable) {
			// A flag names a column of the tables that have it. The others go by their own names, or the default weight.
			wanted.Chosen, wanted.settled, replaced = "", c == weightColumn && wanted.Optional, replaced || c == weightColumn
		}
		if c == idColumn && wanted.Chosen == none && len(named(source.Table.Columns(), none)) == 0 {
			wanted.Chosen, wanted.settled = "", true
		}
		useFormatsName(source.Table, wanted)
	}
	s, err := source.selecting(x.run, columns)
	if err != nil {
		return nil, err
	}
	if replaced && s.has(weightColumn) {
		s.warn("has no column %q, so its weights are those of %q", job.WeightCol, s.names[weightColumn])
	}
	// A row that is left out need not make sense, so the filters come first.
	s.steps = []func(*batch){s.dropNullIDs}
	for _, find := range []func(context.Context, *selection) error{x.findFilters, x.findWays, x.findMeasures, x.warnOfUnused} {
		if err := find(ctx, s); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// useFormatsName chooses the column that a table's format means, unless a flag or the manual's own name says otherwise.
func useFormatsName(t *table.Table, wanted *Column) {
	meant := t.Description().Columns
	name := meant[wanted.Name]
	if name == "" && slices.Contains(wanted.Synonyms, "capacity") {
		name = meant["capacity"]
	}
	if name != "" && wanted.Chosen == "" && !wanted.settled && !slices.Contains(t.Columns(), wanted.Name) {
		wanted.Chosen = name
	}
}

func (s Source) hasColumn(name string) bool {
	return Column{Chosen: name}.candidates(s.Table.Columns()) != nil
}

// onlyElsewhere reports whether a column that a flag names is not in this edge table, but in another.
func (x *edgeSelector) onlyElsewhere(source Source, name string) bool {
	return name != "" && !source.hasColumn(name) && slices.ContainsFunc(x.sources, func(other Source) bool { return other.hasColumn(name) })
}

// find returns the column that a flag names or, without the flag, the first unused one with a usual name.
// It is empty if there is none, or the flag says none.
func (x *edgeSelector) find(s *selection, flag, chosen string, usual ...string) (string, error) {
	switch {
	case chosen == none || x.onlyElsewhere(s.Source, chosen):
	case chosen != "":
		names, err := matchAll(s.Location, s.Table, []Column{{Name: chosen, Flag: flag, Chosen: chosen, Optional: true}})
		if err != nil {
			return "", err
		}
		return names[0], nil
	default:
		for _, name := range usual {
			if found := named(s.unused(), name); len(found) > 0 && name != "" {
				return found[0], nil
			}
		}
	}
	return "", nil
}

// consult selects a column that only decides what a row means, and returns its place.
func (s *selection) consult(role, flag, name string, as table.As) int {
	s.columns = append(s.columns, Column{Name: role, Flag: flag, As: as, Nullable: true, settled: true, Allowed: Between(math.Inf(-1), math.Inf(1), "")})
	s.names = append(s.names, "")
	s.settle(len(s.columns)-1, name)
	return len(s.columns) - 1
}

// fillGaps gives the batches of each table the columns that only others have.
func (list selections) fillGaps(extras int) {
	for _, s := range list {
		for c := idColumn; c < extraColumns+extras; c++ {
			if s.has(c) || !list.has(c) || c == directionColumn {
				continue
			}
			s.columns[c].Nullable = true
			s.steps = append(s.steps, func(b *batch) {
				if b.columns[c] = (&column.Vector{Kind: column.Text, Ends: make([]int, b.span)}); s.columns[c].As == table.AsNumber {
					b.columns[c] = &column.Vector{Kind: column.Float, Floats: make([]float64, b.span)}
				}
				if c != idColumn { // an edge without an id has an empty one
					b.columns[c].Nulls = slices.Repeat([]bool{true}, b.span)
				}
			})
		}
		if list.areMixed() {
			s.steps = append(s.steps, s.readWays)
		}
	}
}

// WeightColumn returns the column of the first edge table that ReadEdges would take for the weights. It reads no more
// than the tables' starts.
func WeightColumn(ctx context.Context, r *run.Run, spec EdgeSpec) (string, error) {
	selected, err := selectEdges(ctx, r, spec)
	if err != nil {
		return "", err
	}
	return selected[0].names[weightColumn], nil
}
