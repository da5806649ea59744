// Package inspect tells what the loader understands of an edge table, without analysing it.
package inspect

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// weightRules are the usual names of weights, each with the commands that look for them.
var weightRules = []struct {
	names    []string
	commands string
}{
	{load.CapacityNames, "widest"},
	{load.LengthNames, "shortest and spt"},
	{load.ReliabilityNames, "reliable"},
}

// mostListed limits the columns and the ids on one line.
const mostListed = 30

type inspection struct {
	*run.Run
	out io.Writer
	err error // of the first write that failed
}

// Run prints what the edge tables hold. If they cannot be read as a network, it prints their formats and columns first.
func Run(ctx context.Context, r *run.Run) error {
	if r.Job.Edges == "" {
		return fault.Input("inspect needs a table: write edgetol inspect TABLE")
	}
	in := &inspection{Run: r, out: cmp.Or(r.Job.Stdout, io.Discard)}
	var sources []load.Source
	for _, location := range slices.Concat([]string{r.Job.Edges}, r.Job.MoreEdges) {
		source, err := load.Open(ctx, r, "edges", location)
		if err != nil {
			return err
		}
		sources = append(sources, source)
	}
	r.Job.OnBadRow = "skip" // to count them all
	needs, others := in.chooseWeight(ctx)
	network, err := load.ReadNetwork(ctx, r, needs)
	if err != nil {
		for _, source := range sources {
			in.showTable(ctx, source, nil)
		}
		return err
	}
	input := r.Inputs()[slices.IndexFunc(r.Inputs(), func(input *run.Input) bool { return input.Table == "edges" })]
	used := slices.Concat([]map[string]string{input.Columns}, input.MoreColumns)
	for i, source := range sources {
		in.showTable(ctx, source, used[i])
	}
	in.showNetwork(network, &input.InputRecord)
	in.showWeights(network, input.Columns["weight"], others)
	in.line("ids alike", list(network.Table.LookAlikes()))
	return in.err
}

// chooseWeight takes the first weight column that a command would find, and says which others commands would take.
// If there is none, the network is read without weights.
func (in *inspection) chooseWeight(ctx context.Context) (needs load.EdgeSpec, others []string) {
	needs = load.EdgeSpec{Directed: in.Job.Directed, Ways: true, TwinAdvice: "--merge-parallel (or --directed)", BytesPerEdge: 16 + load.ArcBytesPerEdge, BytesPerNode: 16}
	needs.Weight.Allowed = load.Between(math.Inf(-1), math.Inf(1), "is not a number")
	chosen := ""
	for _, rule := range weightRules {
		tried := needs
		tried.Weight.Synonyms = rule.names
		switch name, err := load.WeightColumn(ctx, in.Run, tried); {
		case err != nil || name == "" || name == chosen:
		case chosen == "":
			needs, chosen = tried, name
		default:
			others = append(others, fmt.Sprintf("%s would take %s", rule.commands, name))
		}
	}
	if chosen == "" && in.Job.DefaultWeight == "" {
		in.Job.DefaultWeight = "1"
	}
	return needs, others
}

func (in *inspection) printf(format string, args ...any) {
	if in.err == nil {
		_, in.err = fmt.Fprintln(in.out, words.Printable(fmt.Sprintf(format, args...)))
	}
}

// line prints a heading with those of its parts that are not empty.
func (in *inspection) line(heading string, parts ...string) {
	in.printf("  %-11s %s", heading, cmp.Or(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; "), "none"))
}

// some words a count that is worth a mention unless it is 0. The format has a %s for the count with its thing.
func some[N int | int64](n N, thing, format string) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(format, words.Count(n, thing))
}

func list(items []string) string {
	if len(items) > mostListed {
		return fmt.Sprintf("%s and %s more", strings.Join(items[:mostListed], ", "), words.Whole(len(items)-mostListed))
	}
	return strings.Join(items, ", ")
}

// showTable describes one table. used has the name in it of each column that was read, and is nil if none was.
func (in *inspection) showTable(ctx context.Context, source load.Source, used map[string]string) {
	t, size := source.Table, int64(0)
	for _, file := range t.Files() {
		size += file.Size
	}
	format := t.Description().Format
	if t.Headerless() {
		format += ", columns by position"
	}
	in.printf("%s", source.Location)
	if snapshot := t.Snapshot(); snapshot != nil {
		in.line("format", snapshot.Name, words.Count(len(snapshot.Files), "file")+" of data and deletes", humanize.IBytes(uint64(size))+" of data")
		in.showSnapshots(ctx, snapshot)
	} else {
		in.line("format", format, words.Count(len(t.Files()), "file")+" of "+humanize.IBytes(uint64(size)))
	}
	if used == nil {
		in.line("columns", list(t.Columns()))
		return
	}
	var read, unread []string
	roles := slices.Sorted(maps.Keys(used))
	for _, name := range t.Columns() {
		switch at := slices.IndexFunc(roles, func(role string) bool { return used[role] == name }); {
		case at < 0:
			unread = append(unread, name)
		case roles[at] == name:
			read = append(read, name)
		default:
			read = append(read, name+" ("+roles[at]+")")
		}
	}
	in.line("used", list(read))
	in.line("unused", list(unread))
	if nodes, ok := t.Nodes(); ok {
		rows, _ := nodes.Rows()
		in.line("node list", words.Count(rows, "node"), list(nodes.Columns()[1:]))
	}
}

func (in *inspection) showNetwork(n *load.Network, input *run.InputRecord) {
	record, oneWay := n.Table.Record, 0
	for e := range int32(len(n.Src)) {
		if !n.TwoWay(e) {
			oneWay++
		}
	}
	direction := string(record.Direction)
	if record.Direction == run.Mixed {
		direction = words.Whole(oneWay) + " one-way and " + words.Whole(len(n.Src)-oneWay) + " two-way"
	}
	// The arcs of reverse weights come after those of the rows, and mirror them by definition.
	rows, _ := n.Table.Find(input.Rows)
	largest := n.CountComponents()
	components := n.Table.Record.Components
	repeated := countRepeats(n.Src[:rows], n.Dst[:rows])
	parts := []string{words.Whole(components)}
	if components > 1 {
		parts = append(parts, "the largest has "+words.Count(largest, "node"))
	}
	if oneWay > 0 {
		parts = append(parts, "directions are ignored")
	}
	in.printf("The network")
	in.line("rows", words.Whole(input.Rows), some(input.LeftOut, "row", "%s left out"),
		some(input.Rejected, "bad row", "%s, skipped here but an error in an analysis"))
	in.line("nodes", words.Whole(n.Nodes), some(record.NoTransit, "node", "no route may pass %s"))
	in.line("edges", words.Whole(len(n.Src)), direction)
	in.line("components", parts...)
	in.line("loops", some(repeated.loops, "row", "%s from a node to itself"))
	in.line("parallel", some(repeated.parallel, "row", "%s with the src and dst of an earlier one"))
	in.line("mirrored", some(repeated.mirrored, "row", "%s with a twin the other way"))
}

func (in *inspection) showWeights(n *load.Network, column string, others []string) {
	if column == "" {
		in.line("weights", "none found", "name the column with --weight-col, or give --default-weight")
		return
	}
	t := countTies(n.Weight)
	show := func(weight float64) string { return units.Show(weight, n.Table.Record.Unit, words.Number) }
	in.line("weights", slices.Concat([]string{show(t.least) + " to " + show(t.most), words.Count(t.distinct, "value")}, others)...)
	if t.edges == 0 {
		in.line("ties")
		return
	}
	in.line("ties", some(t.edges, "edge", "%s share a weight with another"), words.Whole(t.commonestEdges)+" have "+show(t.commonest))
}
