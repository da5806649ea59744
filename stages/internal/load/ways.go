package load

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// wayOf reads a cell of the direction column: yes is one-way.
func wayOf(cell []byte) truth {
	said := truthOf(cell)
	if said != unclear {
		return said
	}
	return map[string]truth{"directed": yes, "oneway": yes, "undirected": no, "twoway": no, "mutual": no, "both": no}[plain(string(bytes.TrimSpace(cell)))]
}

// findWays works out which ways a table's rows run, and which of its nodes no route may pass.
func (x *edgeSelector) findWays(ctx context.Context, s *selection) error {
	job, described := x.job, s.Table.Description()
	s.oneWay = x.spec.Directed
	direction, err := x.findDirectionColumn(ctx, s)
	if err != nil {
		return err
	}
	reverse, err := x.find(s, "reverse-weight-col", job.ReverseWeightCol, "reverse_"+s.names[weightColumn])
	if err != nil {
		return err
	}
	zones := described.FirstTransitNode > 1 && job.NoTransit == ""
	if !x.spec.Ways {
		x.warnOfWays(s, direction, reverse, zones)
		return nil
	}

	switch {
	case described.Directed && !x.spec.Directed && job.DirectionCol == none:
		s.warn("says that it is directed, but with --direction-col none it is read as undirected")
	case described.Directed && !x.spec.Directed:
		s.oneWay, s.arcs = true, true
		s.honour("direction-col", "the file says that it is directed")
	case described.Undirected && x.spec.Directed:
		s.warn("says that it is undirected, but with --directed each edge runs only the way that it is listed")
	case described.MayBeDirected && !x.spec.Directed && job.DirectionCol+job.MergeParallel+direction == "":
		s.warn("says that it lists one-way arcs, but is read as undirected; add --directed, or say --direction-col none")
	}
	if bare, _ := splitHeader(direction); twoWayName.MatchString(bare) {
		s.warn("has its directions in %q, but true there is read as one-way; give --direction-col a column that is true for one-way rows", direction)
	}
	if s.settle(directionColumn, direction); direction != "" && job.DirectionCol == "" {
		s.honour("direction-col", "column %q says which rows are one-way", direction)
	}
	if s.settle(reverseColumn, reverse); reverse != "" {
		if s.columns[weightColumn].closes = true; job.ReverseWeightCol == "" {
			s.honour("reverse-weight-col", "column %q has the weights from dst to src, and a negative weight closes a way", reverse)
		}
	}
	if zones {
		s.firstTransit = described.FirstTransitNode
		s.honour("no-transit", "no route passes the zones 1 to %d", s.firstTransit-1)
	} else if described.FirstTransitNode > 1 && job.NoTransit != none {
		s.warn("has the zones 1 to %d, but --no-transit takes their place; list them there too, or routes may pass them", described.FirstTransitNode-1)
	}
	if job.ReverseWeightCol == "" && reverse == "" {
		s.warnOfUnusedReverse()
	}
	if job.DirectionCol == "" && direction+reverse == "" {
		return x.warnOfUnusedWays(ctx, s)
	}
	return nil
}

func (x *edgeSelector) findDirectionColumn(ctx context.Context, s *selection) (string, error) {
	name, err := x.find(s, "direction-col", x.job.DirectionCol, "directed", "is_directed")
	if name != "" || err != nil || x.job.DirectionCol != "" {
		return name, err
	}
	for _, kind := range named(s.unused(), "type", "edge_type") {
		first, err := s.peek(ctx, x.run, kind)
		if err != nil || first.count(func(text string) bool { return plain(text) == "directed" || plain(text) == "undirected" }) > 0 {
			return kind, err
		}
	}
	return "", nil
}

// warnOfWays names what a command that cannot use directions leaves unused.
func (x *edgeSelector) warnOfWays(s *selection, direction, reverse string, zones bool) {
	command, described, taken := x.job.Command, s.Table.Description(), "takes every row as two-way"
	if x.spec.Directed {
		taken = "takes every row as one arc, from src to dst"
	}
	if found := s.unusedLike(oneWayName, twoWayName); direction == "" && len(found) > 0 && x.job.DirectionCol == "" {
		direction = found[0]
	}
	if direction != "" {
		s.warn("has directions in column %q, but %s %s; to accept that, say --direction-col none", direction, command, taken)
	}
	if reverse != "" {
		s.warn("has reverse weights in column %q, but %s %s, and a negative weight as it is; to accept that, say --reverse-weight-col none", reverse, command, taken)
	}
	if x.job.DirectionCol != none && (described.Directed && !x.spec.Directed || described.Undirected && x.spec.Directed) {
		s.warn("says that it is %s, but %s %s; to accept that, say --direction-col none",
			map[bool]run.Direction{true: run.Directed, false: run.Undirected}[described.Directed], command, taken)
	}
	if zones || x.job.NoTransit != "" && x.job.NoTransit != none {
		s.warn("has nodes that no route may pass, but %s takes them as ordinary nodes; to accept that, say --no-transit none", command)
	}
}

// areMixed reports whether the rows may differ in direction, so that each must say its own.
func (list selections) areMixed() bool {
	return list.has(directionColumn) || list.has(reverseColumn) || slices.ContainsFunc(list, func(s *selection) bool { return s.oneWay != list[0].oneWay })
}

// NeedsArcs reports, before the edges are read, whether what the tables say can make a route depend on directions, or on
// nodes that it may not pass. If so, the table must be read with ReadNetwork. Otherwise it is undirected, or as --directed says.
// If quick, it does not look for a one-way row in a column of directions, but assumes one.
func NeedsArcs(ctx context.Context, r *run.Run, spec EdgeSpec, quick bool) (bool, error) {
	list, err := selectEdges(ctx, r, spec)
	if err != nil || !spec.Ways {
		return false, err
	}
	for _, s := range list {
		if s.arcs || s.has(reverseColumn) || s.firstTransit > 1 || s.has(directionColumn) && (quick || spec.Directed) {
			return true, nil
		}
		if !s.has(directionColumn) {
			continue
		}
		if twoWay, err := s.allTwoWay(ctx, r); !twoWay || err != nil {
			return true, err
		}
	}
	return r.Job.NoTransit != "" && r.Job.NoTransit != none, nil
}

// allTwoWay reads the column of directions up to its first one-way row.
func (s *selection) allTwoWay(ctx context.Context, r *run.Run) (bool, error) {
	return run.Shared(r, fmt.Sprintf("two-way %p %q", s.Table, s.names[directionColumn]), func() (bool, error) {
		return s.eachBatchOf(ctx, s.names[directionColumn], func(cells *column.Vector) bool {
			for row := range cells.Len() {
				if wayOf(cells.Text(row)) == yes {
					return false
				}
			}
			return true
		})
	})
}

// readWays makes the direction column one that is true for each one-way row. A row with a reverse weight is one-way,
// as is the arc that will be added for that weight.
func (s *selection) readWays(b *batch) {
	oneWay := slices.Repeat([]bool{s.oneWay}, b.span)
	cells, reverse := b.columns[directionColumn], b.columns[reverseColumn]
	for row := range b.span {
		if cells != nil {
			switch said := wayOf(cells.Text(row)); said {
			case yes, no:
				oneWay[row] = said == yes
			case unclear:
				b.doubt(row, directionColumn, "is not true (one-way) or false (two-way)")
			}
		}
		oneWay[row] = oneWay[row] || reverse != nil && !reverse.IsNull(row)
	}
	b.columns[directionColumn] = &column.Vector{Kind: column.Bool, Bools: oneWay}
}

// leaveOutClosed leaves out the rows that are open neither way.
func leaveOutClosed(b *batch) {
	weights, reverse := b.columns[weightColumn], b.columns[reverseColumn]
	for row, weight := range weights.Floats {
		if weight < 0 && (reverse.IsNull(row) || reverse.Floats[row] < 0) {
			b.leaveOut(row)
		}
	}
}

// addReverseArcs makes an edge of each reverse weight, and drops the closed ways. Among m rows, that of row r is m + r.
func (e *Edges) addReverseArcs() {
	rows, forward, backward := e.Total, e.batches, []*EdgeBatch{}
	for at, b := range forward {
		var open, reversed []int
		for i, weight := range b.Weight {
			// A table without the column has no closed ways.
			if weight >= 0 || b.reverse.IsNull(i) {
				open = append(open, i)
			}
			if !b.reverse.IsNull(i) && b.reverse.Floats[i] >= 0 {
				reversed = append(reversed, i)
			}
		}
		back := b.pick(reversed)
		back.Src, back.Dst = back.Dst, back.Src
		for i, from := range reversed {
			back.Weight[i], back.Rows[i] = b.reverse.Floats[from]+0, back.Rows[i]+rows
		}
		forward[at], backward = b.pick(open), append(backward, back)
	}
	e.batches, e.Total, e.reversed, e.Missing = slices.Concat(forward, backward), 2*rows, rows, nil
	next := int64(0)
	skipTo := func(row int64) {
		for ; next < row; next++ {
			e.Missing = append(e.Missing, next)
		}
		next++
	}
	for _, b := range e.batches {
		for _, row := range b.Rows {
			skipTo(row)
		}
	}
	skipTo(e.Total)
}

// direction returns what the edges have turned out to be.
func (e *Edges) direction() run.Direction {
	oneWay, twoWay := false, false
	for _, b := range e.batches {
		oneWay, twoWay = oneWay || slices.Contains(b.oneWay, true), twoWay || slices.Contains(b.oneWay, false)
	}
	switch {
	case oneWay && twoWay:
		return run.Mixed
	case oneWay || !twoWay && e.selected[0].oneWay:
		return run.Directed
	}
	return run.Undirected
}

// findNoTransit lists the nodes that no route may pass: those of --no-transit, or else the zones of the edge tables.
func (e *Edges) findNoTransit(ctx context.Context, r *run.Run, spec EdgeSpec) error {
	if location := r.Job.NoTransit; spec.Ways && location != "" && location != none {
		return e.readNoTransit(ctx, r, location)
	}
	first := slices.MaxFunc(e.selected, func(a, b *selection) int { return int(a.firstTransit - b.firstTransit) }).firstTransit
	for node := 0; first > 1 && node < e.Nodes.Len(); node++ {
		if id, err := strconv.ParseInt(e.Nodes.Names().String(node), 10, 64); err == nil && id >= 1 && id < first {
			e.noTransit = append(e.noTransit, int32(node))
		}
	}
	return nil
}

func (e *Edges) readNoTransit(ctx context.Context, r *run.Run, location string) error {
	rows, err := Read(ctx, r, "no-transit", location, Column{Name: "node", Synonyms: []string{"node_id", "id", "name"}, rarer: []string{"zone", "zone_id", "bus"}, As: table.AsID})
	if err != nil || rows.Len() == 0 {
		return err
	}
	nodes := make([]int32, rows.Len())
	e.Nodes.Find(rows.Columns[0], nodes)
	switch misnamed, first := e.findMisnamed(rows.Columns[0], nodes); {
	case misnamed == len(nodes):
		return fault.Input("%s: node %.60q is not in the network, nor is any other of --no-transit; name nodes as the edge table does, such as %.60q",
			rows.Where(0), rows.Columns[0].String(0), e.example(rows.Columns[0].String(0)))
	case misnamed > 0:
		r.Warn("--no-transit names %s not in the network; the first is %.60q (%s)",
			words.Count(misnamed, "node")+words.Agree(misnamed, " that is", " that are"), rows.Columns[0].String(first), rows.Where(first))
	}
	slices.Sort(nodes)
	e.noTransit = slices.DeleteFunc(slices.Compact(nodes), func(node int32) bool { return node == ids.Unknown })
	return nil
}
