package changes

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/internal/top"
)

const keptOfEachKind = 60

// Digest counts the changes, and keeps the most important of each kind.
type Digest struct {
	// Baseline is its location, safe to print.
	Baseline string
	Counts   map[string]int64
	// CutOff counts the pairs that had a route and have none now, and Undecided those that may have had one.
	CutOff, Undecided int64
	// vanished counts those of CutOff that have lost a node.
	vanished int64
	// Notes say what could not be compared.
	Notes []string

	today                 analysis.Result
	zeroWasCut, otherUnit bool
	// firstCutOff is the change of the first pair that is cut off.
	firstCutOff Change
	top         map[string]*top.List[ranked]
}

type ranked struct {
	Change
	gravity float64
	order   int64
}

func newDigest(today analysis.Result, baseline string, zeroWasCut bool) *Digest {
	return &Digest{Baseline: baseline, Counts: map[string]int64{}, top: map[string]*top.List[ranked]{}, today: today, zeroWasCut: zeroWasCut}
}

func (d *Digest) add(change Change) {
	if d.Counts[change.Kind]++; d.top[change.Kind] == nil {
		d.top[change.Kind] = top.New(keptOfEachKind, func(a, b ranked) int {
			return cmp.Or(cmp.Compare(b.gravity, a.gravity), cmp.Compare(a.order, b.order))
		})
	}
	if d.cutsOff(change) {
		if d.CutOff == 0 {
			d.firstCutOff = change
		}
		if d.CutOff += change.pairs(); change.AfterText == result.UnknownNode {
			d.vanished += change.pairs()
		}
	}
	d.top[change.Kind].Offer(ranked{change, d.gravity(change), d.Counts[change.Kind]})
}

func (d *Digest) cutsOff(c Change) bool {
	return (c.Kind == Status || c.Kind == Value) && c.BeforeText == result.OK && (c.Before != 0 || !d.zeroWasCut) &&
		!d.today.Connects(c.AfterText, c.After) && c.AfterText != result.SameNode
}

// FirstCutOff returns the change of the first pair that CutOff counts.
func (d *Digest) FirstCutOff() Change { return d.firstCutOff }

// gravity ranks the changes of one kind: losses before gains, and large before small.
func (d *Digest) gravity(c Change) float64 {
	size := math.Abs(c.After-c.Before) / max(math.Abs(c.Before), math.Abs(c.After))
	if math.IsNaN(size) {
		size = 1
	}
	switch {
	case c.Kind == NewCut:
		return c.After
	case d.cutsOff(c), c.Kind == Backup && math.IsNaN(c.After):
		return 4
	case (c.Kind == Value || c.Kind == Backup) && d.today.Objective.Loss(c.Before, c.After) > 0:
		return size + 2
	}
	return size
}

// Worst returns the most important change of a kind that has any.
func (d *Digest) Worst(kind string) Change { return d.top[kind].Items()[0].Change }

// List shows the counts of each kind, as in "1 new_cut, 2 value".
func List(byKind map[string]int64) string {
	var counts []string
	for _, kind := range Kinds {
		if byKind[kind] > 0 {
			counts = append(counts, words.Whole(byKind[kind])+" "+kind)
		}
	}
	return cmp.Or(strings.Join(counts, ", "), "none")
}

// ForPage puts the digest in words. It returns nil for nil.
func (d *Digest) ForPage() *findings.Changes {
	if d == nil {
		return nil
	}
	shown := &findings.Changes{Baseline: d.Baseline, Counts: d.Counts, Notes: d.Notes, Vanished: d.vanished}
	for _, kind := range Kinds {
		if d.top[kind] == nil {
			continue
		}
		for _, c := range d.top[kind].Items() {
			before, after := d.inWords(c.Change)
			shown.Rows = append(shown.Rows, findings.Change{Kind: kind, Pair: label(c.PairID, c.Pair), Edge: label(c.EdgeID, c.Edge),
				Src: c.Src, Dst: c.Dst, Before: before, After: after})
		}
	}
	return shown
}

func label(id string, number int64) string {
	if id == "" && number >= 0 {
		return "#" + strconv.FormatInt(number, 10)
	}
	return id
}

func (d *Digest) inWords(c Change) (before, after string) {
	number, unit := words.Number, d.today.Manifest.Unit()
	if number(c.Before) == number(c.After) {
		number = words.Exact
	}
	if c.Kind == Flow || (c.Kind == Objective && d.today.Tables.Use.Name == Flow) { // these are no weights
		unit = ""
	}
	side := func(x float64, text, unit string) string {
		switch {
		case c.Kind == Route:
			return cmp.Or(text, words.Count(int64(x), "hop"))
		case c.Kind == InTree && x == 0:
			return "not in the tree"
		case c.Kind == InTree:
			return "in the tree"
		case c.Kind == Backup && math.IsNaN(x):
			return "cut off"
		case math.IsNaN(x):
			return strings.ReplaceAll(text, "_", " ")
		case c.Kind == Status && c.Pair < 0:
			return words.Count(c.pairs(), "such pair") + ": " + strings.ReplaceAll(text, "_", " ")
		case c.Kind == NewCut || c.Kind == FormerCut:
			return "would cut off " + words.Count(int64(x), "pair")
		}
		return units.Show(x, unit, number)
	}
	if c.Kind == Split {
		return "connected", "not connected"
	}
	if after = side(c.After, c.AfterText, unit); d.otherUnit {
		unit = ""
	}
	before = side(c.Before, c.BeforeText, unit)
	if c.Kind == OutOfRange {
		before += fmt.Sprintf(" (range %s to %s)", units.Show(c.Min, unit, number), units.Show(c.Max, unit, number))
	}
	return before, after
}
