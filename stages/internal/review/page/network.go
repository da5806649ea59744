package page

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/internal/review/page/layout"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

type edge = findings.DrawnEdge

// drawnNetwork is the edges to draw, with a place for each node.
type drawnNetwork struct {
	Nodes
	edges    []edge // by row
	src, dst []int32
	names    []string
	numberOf map[string]int32
	// points has NaN for a node that cannot be placed.
	points []layout.Point
	// notes say what the drawing lacks.
	notes      []string
	geographic bool
}

func (n *drawnNetwork) note(format string, args ...any) {
	n.notes = append(n.notes, fmt.Sprintf(format, args...))
}

func (n *drawnNetwork) index(row int64) (int, bool) {
	return slices.BinarySearchFunc(n.edges, row, func(e edge, row int64) int { return cmp.Compare(e.Row, row) })
}

// find returns nil for an edge that is not drawn.
func (n *drawnNetwork) find(row int64) *edge {
	if i, found := n.index(row); found {
		return &n.edges[i]
	}
	return nil
}

func placeNetwork(ctx context.Context, r *run.Run, a analysis.Result, s findings.Sketch, nodes Nodes) (*drawnNetwork, error) {
	n := &drawnNetwork{Nodes: nodes, numberOf: map[string]int32{}}
	total, _ := a.Network().Edges()
	n.edges = slices.Clone(s.Edges)
	switch {
	case s.Omitted != "":
		n.note("%s", s.Omitted)
	case !s.Whole && len(n.edges) == 0:
		n.note("The network is not drawn: it has %s edges, and a drawing takes up to %s.", words.Whole(total), words.Whole(findings.MostDrawn))
	case !s.Whole:
		n.note("The network has %s edges, too many to draw, so the drawing has only the %s %s.", words.Whole(total), words.Whole(len(n.edges)), s.Kept)
	case s.Partial:
		if err := n.addTheRest(ctx, r, a); err != nil {
			return nil, err
		}
	}
	for i := range n.edges {
		n.src, n.dst = append(n.src, n.number(n.edges[i].Src)), append(n.dst, n.number(n.edges[i].Dst))
	}
	if n.placeNodes(r); n.points == nil {
		n.points = layout.Arrange(len(n.names), n.src, n.dst)
	}
	return n, ctx.Err()
}

func (n *drawnNetwork) number(name string) int32 {
	number, known := n.numberOf[name]
	if !known {
		number = int32(len(n.names))
		n.numberOf[name], n.names = number, append(n.names, name)
	}
	return number
}

// addTheRest adds the edges that the result does not list, from its input. If that cannot be had, it says so.
func (n *drawnNetwork) addTheRest(ctx context.Context, r *run.Run, a analysis.Result) error {
	input, _ := a.Input("edges")
	why := whyUnavailable(ctx, a.Manifest.Job(), input)
	if why == "" {
		why = n.readAll(ctx, r, a, input)
	}
	if why != "" {
		// A sweep names edges without their ends.
		n.edges = slices.DeleteFunc(n.edges, func(e edge) bool { return e.Src == "" })
	}
	switch total, _ := input.Edges(); {
	case why == "" || int64(len(n.edges)) == total:
	case len(n.edges) == 0:
		n.note("The network is not drawn: its edge table %s.", why)
	default:
		n.note("The drawing has only the %s that the result lists: the edge table %s.", words.Count(len(n.edges), "edge"), why)
	}
	return ctx.Err()
}

// readAll reads the edge table as the result's own job did, or says why it cannot.
func (n *drawnNetwork) readAll(ctx context.Context, r *run.Run, a analysis.Result, input run.InputRecord) (why string) {
	job := a.Manifest.Job()
	if job.NoTransit = "none"; input.Network == nil { // an earlier release went by these three columns alone
		job.SrcCol, job.DstCol, job.WeightCol = input.Columns["src"], input.Columns["dst"], input.Columns["weight"]
		job.ServiceCol, job.DirectionCol, job.ReverseWeightCol, job.UnitCol = "none", "none", "none", "none"
	}
	reading, done := r.Silent(job)
	defer done()
	reading.Pins = input.Pins()
	all, err := load.ReadNetwork(ctx, reading, a.EdgeSpec())
	if err != nil {
		return "can no longer be read"
	}
	if read := reading.Inputs(); len(read) != 1 || !slices.Equal(read[0].Files, input.Files) || read[0].Rows != input.Rows {
		return "has changed"
	}
	n.merge(all)
	return ""
}

// whyUnavailable looks at the files without opening them, since reading a pipe again could wait for ever.
func whyUnavailable(ctx context.Context, job spec.Job, input run.InputRecord) string {
	switch {
	case job.Edges == "":
		return "was not given, only an index"
	case job.Edges == "-" || slices.ContainsFunc(input.Files, func(f run.FileRecord) bool { return f.Bytes < 0 || f.Path == "-" }):
		return "came from a stream"
	}
	present := map[run.FileRecord]bool{}
	for _, location := range append(job.MoreEdges, job.Edges) {
		if input.Pins()[location] != "" { // only opening its snapshot can tell
			for _, file := range input.Files {
				present[file] = present[file] || file.Path == location
			}
			continue
		}
		objects, err := storage.List(ctx, location)
		if err != nil {
			return "is no longer where it was, as seen from this folder"
		}
		for _, object := range objects {
			present[run.RecordOf(object)] = true
		}
	}
	if len(input.Files) == 0 || slices.ContainsFunc(input.Files, func(f run.FileRecord) bool { return !present[f] }) {
		return "has changed"
	}
	return ""
}

// merge makes the edges those of the whole network, keeping what the result says about some.
func (n *drawnNetwork) merge(all *load.Network) {
	names, edges := all.Table.Nodes.Names(), make([]edge, len(all.Src))
	for i := range edges {
		e := all.Edge(i)
		if listed := n.find(e.Row); listed != nil {
			edges[i] = *listed
		}
		edges[i].Row, edges[i].ID, edges[i].Weight = e.Row, "", e.Weight
		if all.IDs != nil {
			edges[i].ID = all.IDs.String(i)
		}
		edges[i].Src, edges[i].Dst = names.String(int(e.Src)), names.String(int(e.Dst))
		edges[i].OneWay = !all.TwoWay(int32(i))
	}
	n.edges = edges
}
