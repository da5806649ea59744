package findings

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
)

// Story is the findings in words, in the order of telling. All its strings are plain, printable text.
type Story struct {
	Title, Kind string
	Facts       []string
	// Reading says what the input was taken for.
	Reading string
	Alerts  []string

	Verdict string
	Mood    Level
	// Named says which pairs or edges the tiles count.
	Named            []Tile
	Tiles            []Tile
	Term, Definition string
	WorryTitle       string
	Worries          []worry

	Changes    *changeList
	Tables     []*Listing
	ChartTitle string
	ChartHelp  string
	Histogram  *histogram

	LeftOut, Warnings []string
	Sources           [][2]string

	// Legend says what each level means, and explain what an edge's level is due to.
	Legend  [Critical + 1]string
	explain func(e *edge) string
	// Script is what the page's script plots.
	Script scriptData

	*source
	Brevity
	find     func(row int64) *DrawnEdge
	nodeName func(id string) string
	edges    int64   // in the network
	since    Changes // the zero value without a baseline
	cutNames bool
	unrouted bool // some pair or node has no route
}

// Tile is a headline figure.
type Tile struct {
	Figure, Label, Detail string
	Level                 Level
}

// tileOf takes its colour only if there is something to count.
func tileOf[N int | int64](n N, one, many, detail string, l Level) Tile {
	if n == 0 {
		l = Idle
	}
	return Tile{words.Whole(n), words.Agree(n, one, many), detail, l}
}

// worry is an edge or scenario that the headline names.
type worry struct {
	Name, Link, Why string
	Level           Level
	// The drawing marks the edge with this row, unless that is -1, or else this node.
	Row  int64
	Node string
}

// Sentences from elsewhere are cut off at a length that only a runaway reaches.
const (
	sentenceBytes = 600
	maxSentences  = 50
)

func newStory(a *source, in Telling) *Story {
	p := &Story{source: a, Brevity: in.Brevity, find: in.Find, nodeName: in.NodeName, Kind: a.Words.Title, Script: scriptData{indexOf: map[int64]int{}}}
	p.Title, _ = Clip(cmp.Or(in.Title, p.defaultTitle()), sentenceBytes)
	p.Alerts, p.Warnings = sentences(in.Alerts), sentences(a.Manifest.Warnings)
	p.Term = "An edge’s tolerance"
	p.Definition = fmt.Sprintf("is how far its %s can fall or rise, with all others unchanged, before %s.", p.weight(), a.Words.Breaks)

	when := a.Manifest.Started.UTC().Format("2 January 2006, 15:04 UTC")
	input := a.Network()
	edges, _ := input.Edges()
	p.Facts, p.edges = []string{when}, cmp.Or(in.Edges, edges)
	if in.Nodes > 0 {
		p.Facts = append(p.Facts, words.Count(in.Nodes, "node"))
	}
	p.Facts = append(p.Facts, words.Count(p.edges, "edge"))
	p.Sources = [][2]string{{"Computed", when + ", by edgetol " + p.name(a.Manifest.Command) + " (" + p.name(a.Manifest.Release) + ")"}}
	for _, input := range a.Manifest.Inputs[:min(len(a.Manifest.Inputs), maxSentences)] {
		source := p.name(p.tableName(input.Table)) + ", " + words.Count(input.Rows, "row")
		if input.Rejected > 0 {
			source += ", " + words.Whole(input.Rejected) + " skipped"
		}
		if input.LeftOut > 0 {
			source += ", " + words.Whole(input.LeftOut) + " left out"
		}
		if len(input.Honoured) > 0 {
			honoured, _ := Clip(strings.Join(input.Honoured, "; "), sentenceBytes)
			source += "; " + honoured
		}
		p.Sources = append(p.Sources, [2]string{words.Capital(p.name(input.Table)), strings.TrimPrefix(source, ", ")})
	}
	if in.Changes != nil {
		p.since = *in.Changes
		p.listChanges(in.Changes)
	}
	return p
}

func (p *Story) defaultTitle() string {
	title := p.Words.Title
	if p.Result.Tables.Shape == analysis.Scenarios {
		title = "What-if scenarios"
	}
	if name := cmp.Or(p.tableName("edges"), p.tableName("index")); name != "" {
		return title + " in " + name
	}
	return title
}

// tableName names the table, or the tables, that an option gave.
func (p *Story) tableName(option string) string {
	name := baseName(p.Option(option))
	if more := p.Manifest.Job().MoreEdges; option == "edges" && len(more) == 1 {
		return name + " and " + baseName(more[0])
	} else if option == "edges" && len(more) > 1 {
		return name + " and " + words.Count(len(more), "more table")
	}
	return name
}

// baseName keeps folders and endpoints off a page that may be forwarded.
func baseName(location string) string {
	switch location {
	case "":
		return ""
	case "-":
		return "standard input"
	}
	if strings.Contains(location, "://") {
		location, _, _ = strings.Cut(location, "?")
	}
	location = filepath.ToSlash(location)
	name := path.Base(location)
	if folder := path.Base(path.Dir(location)); folder != "." && folder != "/" && (path.Ext(name) == "" || strings.ContainsAny(name, "*?[")) {
		return folder + "/" + name
	}
	return name
}

func sentences(all []string) (some []string) {
	for _, text := range all[:min(len(all), maxSentences)] {
		text, _ = Clip(text, sentenceBytes)
		some = append(some, text)
	}
	if len(all) > len(some) {
		some = append(some, "And "+words.Whole(len(all)-len(some))+" more.")
	}
	return some
}

func (p *Story) leaveOut(format string, args ...any) {
	p.LeftOut = append(p.LeftOut, fmt.Sprintf(format, args...))
}

// name readies a name from the data for the page.
func (p *Story) name(text string) string {
	text, wasCut := Clip(text, p.nameBytes)
	if wasCut && !p.cutNames {
		p.cutNames = true
		p.leaveOut("Long names are shortened in the middle.")
	}
	// Two names that run from right to left would otherwise swap places around their arrow.
	if strings.ContainsFunc(text, runsLeftward) {
		return "\u2068" + text + "\u2069"
	}
	return text
}

func (p *Story) weight() string { return p.name(p.weightName()) }

// label is an id or, for want of one, a row number.
func (p *Story) label(id string, row int64) string {
	if id == "" {
		return "#" + strconv.FormatInt(row, 10)
	}
	return p.name(id)
}

func (p *Story) node(id string) string {
	if p.nodeName != nil {
		id = p.nodeName(id)
	}
	return p.name(id)
}

func (p *Story) link(src, dst string) string {
	return words.Link(p.node(src), p.node(dst), p.AllOneWay())
}

func (p *Story) edgeCell(e *edge) Cell {
	return Cell{Text: p.label(e.id, e.row), Detail: p.link(e.src, e.dst), Class: "edge " + e.level.String()}
}

// swapCell names the edge that would take another's place, as fully as the page knows it.
func (p *Story) swapCell(row int64) Cell {
	if row < 0 {
		return Cell{Text: "none", Class: "faint"}
	}
	if e := p.find(row); e != nil {
		return Cell{Text: p.label(e.ID, e.Row)}
	}
	return Cell{Text: p.label("", row)}
}

// nameSome names the first of some things in the headline.
func (p *Story) nameSome(label string, l Level, names []string, total int64) {
	if len(names) == 0 {
		return
	}
	text := strings.Join(names, ", ")
	if more := total - int64(len(names)); more > 0 {
		text += " and " + words.Whole(more) + " more"
	}
	p.Named = append(p.Named, Tile{Label: label, Detail: text, Level: l})
}

func (p *Story) edgeName(e *edge) string {
	return p.label(e.id, e.row) + " (" + p.link(e.src, e.dst) + ")"
}

func (p *Story) pairCell(n *pairName) Cell {
	return Cell{Text: p.label(n.id, n.row), Detail: p.node(n.src) + " to " + p.node(n.dst)}
}

func (p *Story) worryAbout(e *edge, why string) {
	p.Worries = append(p.Worries, worry{Name: p.label(e.id, e.row), Link: p.link(e.src, e.dst), Why: why, Level: e.level, Row: e.row})
}
