package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/kernels/sweep"
)

// verb is a kind of change.
type verb uint8

const (
	set verb = iota
	add
	scale
	fail
)

var verbNames = [...]string{"set", "add", "scale", "fail"}

const verbChoices = "set, add, scale or fail"

func parseVerb(text string) (v verb, known bool) {
	text = strings.TrimSpace(text)
	for i, name := range verbNames {
		if len(text) == len(name) && strings.EqualFold(text, name) {
			return verb(i), true
		}
	}
	return 0, false
}

// edit is a change as users give it: to all the edges of a target.
type edit struct {
	target
	verb  verb
	value float64
}

func (n *baseNetwork) change(o edit, edge int32) sweep.Change {
	c := sweep.Change{Edge: edge, Fails: o.verb == fail, Weight: o.value}
	switch o.verb {
	case add:
		c.Weight = decimal.Add(n.Weight[edge], o.value)
	case scale:
		c.Weight = decimal.Multiply(n.Weight[edge], o.value)
	}
	return c
}

// appendChanges appends what an edit does to each edge.
func (n *baseNetwork) appendChanges(changes []sweep.Change, o edit) []sweep.Change {
	if o.kind == anEdge {
		return append(changes, n.change(o, o.number))
	}
	for _, edge := range n.members(o.target) {
		changes = append(changes, n.change(o, edge))
	}
	return changes
}

// changesOf returns the changes of scenario i, in the worker's memory.
func (s *study) changesOf(i int, w *worker) []sweep.Change {
	w.edits, w.changes = s.scenarios.edits(i, w.edits[:0]), w.changes[:0]
	for _, o := range w.edits {
		w.changes = s.appendChanges(w.changes, o)
	}
	if len(w.edits) > 1 { // an edge that fails twice fails once
		slices.SortFunc(w.changes, func(a, b sweep.Change) int { return cmp.Compare(a.Edge, b.Edge) })
		w.changes = slices.CompactFunc(w.changes, func(a, b sweep.Change) bool { return a.Edge == b.Edge })
	}
	return w.changes
}

// onArcs turns changes to edges into those to their arcs, which is what the kernel takes. It may reuse their memory.
func (n *baseNetwork) onArcs(changes []sweep.Change) []sweep.Change {
	if n.Arcs.AreEdges() {
		return changes
	}
	for i, c := range changes {
		from, to := n.Arcs.Of(c.Edge)
		if changes[i].Edge, c.Edge = from, from+1; c.Edge < to {
			changes = append(changes, c)
		}
	}
	return changes
}

// admit reports whether a change leaves a weight that the analysis allows, and notes if that is negative.
func (n *baseNetwork) admit(c sweep.Change) bool {
	n.negative = n.negative || !c.Fails && c.Weight < 0
	return c.Fails || c.Weight >= n.allowed.Min && c.Weight <= n.allowed.Max && (c.Weight <= n.ceiling || c.Weight <= n.Weight[c.Edge])
}

// refusal says why an edit may not make a change.
func (n *baseNetwork) refusal(o edit, c sweep.Change) string {
	reason := "is too large to add up (to close an edge, use fail)"
	if math.IsNaN(c.Weight) {
		reason = "is not a number"
	} else if c.Weight < n.allowed.Min || c.Weight > n.allowed.Max {
		reason, _, _ = strings.Cut(n.allowed.Reason(c.Weight), " (") // advice on the edge table does not apply
	}
	return fmt.Sprintf("%s %s takes %s from %s to %s, which %s", verbNames[o.verb], words.Exact(o.value), n.edgeName(c.Edge),
		words.Exact(n.Weight[c.Edge]), words.Exact(c.Weight), reason)
}
