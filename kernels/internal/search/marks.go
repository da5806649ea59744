package search

import "github.com/edgetol/edgetol/kernels/flat"

// Marks holds a value for every node, and is reset at a cost that follows the nodes that were set.
type Marks[T comparable] struct {
	// At is indexed by node. Change a blank entry only with Set.
	At []T
	// Nodes lists those that were set, in the order of their first Set.
	Nodes []int32
	blank T
}

// NewMarks returns marks that are all blank.
func NewMarks[T comparable](nodes int, blank T) Marks[T] {
	m := Marks[T]{At: flat.Make[T](nodes), blank: blank}
	// A zero needs no fill, so pages that no search reaches are never touched.
	if blank != *new(T) {
		flat.Fill(m.At, blank)
	}
	return m
}

// Set gives a node a value, which must not be the blank.
func (m *Marks[T]) Set(node int32, value T) {
	if m.At[node] == m.blank {
		m.Nodes = append(m.Nodes, node)
	}
	m.At[node] = value
}

// Reset makes every value blank.
func (m *Marks[T]) Reset() {
	if len(m.Nodes) > len(m.At)/8 {
		flat.Fill(m.At, m.blank)
	} else {
		for _, node := range m.Nodes {
			m.At[node] = m.blank
		}
	}
	m.Nodes = m.Nodes[:0]
}
