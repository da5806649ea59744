package load

import (
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// This file is about nodes that are not in the network. An isolated one is named by the edge tables, but only in rows
// that are left out, or in a graph's list of nodes. Its pairs are cut off; any other's are misnamed.

// leftOutEnds returns the ends of a batch's rows that are left out, other than those that the network has so far.
func leftOutEnds(b *batch, nodes *ids.Dictionary) (names []*column.Vector) {
	if len(b.leftOut) == 0 {
		return nil
	}
	numbers := make([]int32, b.span)
	for _, ends := range b.ends {
		nodes.Find(ends, numbers)
		names = append(names, pickValues(ends, slices.DeleteFunc(slices.Clone(b.leftOut), func(row int64) bool {
			return numbers[row] != ids.Unknown || ends.IsNull(int(row))
		})))
	}
	return names
}

func (e *Edges) addIsolated(names *column.Vector) {
	if e.isolated.Len()+names.Len() <= ids.Most {
		e.isolated.Add(names, make([]int32, names.Len()))
	}
}

// isolatedNames leaves out the nodes that turned out to have edges, as which of those were kept depends on the workers.
func (e *Edges) isolatedNames() (names column.Vector) {
	all, numbers := e.isolated.Names(), make([]int32, e.isolated.Len())
	e.Nodes.Find(all, numbers)
	names.Kind = all.Kind
	for i, number := range numbers {
		if number == ids.Unknown {
			names.AppendFrom(all, i)
		}
	}
	return names
}

// IsIsolated reports whether the edge tables name a node that the network lacks.
func (e *Edges) IsIsolated(node string) bool {
	return e.isolated.Number(node) != ids.Unknown && e.Nodes.Number(node) == ids.Unknown
}

// Lacks says that a node is not in the network, and what to do.
func (e *Edges) Lacks(node string) string {
	if e.IsIsolated(node) {
		return fmt.Sprintf("node %.60q has no edges, or only rows that are left out; choose another, or keep its rows", node)
	}
	return fmt.Sprintf("node %.60q is not in the network; name it as the edge table does, such as %.60q", node, e.example(node))
}

// example returns the id that a misnamed node may have been meant for, or else the first.
func (e *Edges) example(node string) string {
	names := e.Nodes.Names()
	for i := 0; names.Kind == column.Text && i < names.Len(); i++ {
		if ids.Alike(names.String(i), node) {
			return names.String(i)
		}
	}
	return names.String(0)
}

// findMisnamed returns how many of some nodes, whose numbers have been looked up, are neither known nor isolated.
func (e *Edges) findMisnamed(names *column.Vector, numbers []int32) (count, first int) {
	for i, number := range slices.Backward(numbers) {
		if number == ids.Unknown && !e.IsIsolated(names.String(i)) {
			count, first = count+1, i
		}
	}
	return count, first
}
