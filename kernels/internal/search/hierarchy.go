package search

import (
	"math"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Hierarchy is a contraction hierarchy (Geisberger and others, 2008) that stops at a core, where contraction would
// get dear. Nodes are removed in rounds, and shortcuts keep the distances among the rest. So between any two nodes
// some shortest path climbs to ever later rounds, crosses the core, and descends. See [Distances].
type Hierarchy struct {
	// up has each node's arcs to and from the nodes that were left when it was removed. They have no edge numbers.
	up   Graph
	core []bool
	// ups has the arcs out of the nodes outside the core again, in the order of removal.
	ups kernels.Network
}

// HierarchyBytes is about the most memory that making a hierarchy takes.
func HierarchyBytes(g Graph) int64 { return 64*int64(g.Out.Nodes()) + 192*int64(len(g.Out.Items)) }

// hubArcs is the most arcs of a node that may be removed, or that a path is followed through to replace a shortcut.
const hubArcs = 64

// IsSparse reports whether a graph has few enough arcs a node for a hierarchy to be worth trying.
func IsSparse(g Graph) bool { return len(g.Out.Items) <= 8*g.Out.Nodes() }

// NewHierarchy contracts a graph with no negative weight. On a road network that takes as long as some ten searches.
// It returns nil, and sooner, if the core would not be much cheaper to search than the graph, or if it is stopped.
func NewHierarchy(watch *Watch, g Graph) *Hierarchy {
	if !IsSparse(g) {
		return nil
	}
	nodes := g.Out.Nodes()
	c := contraction{directed: g.Directed(), slots: flat.Filled[int32](nodes, None), ups: kernels.Network{Nodes: nodes}, downs: kernels.Network{Nodes: nodes}}
	left := &remainder{names: flat.Make[int32](nodes), starts: g.Out.Starts(), arcs: g.Out.Items}
	for node := range left.names {
		left.names[node] = int32(node)
	}
	whole, joined, pruned := left.searchCost(), new(remainder), new(remainder)
	for before := math.Inf(1); left.searchCost() < 0.98*before && watch.ctx.Err() == nil; left = pruned {
		before = left.searchCost()
		c.remove(left, left.pick(len(g.Out.Items)), joined)
		c.prune(joined, pruned)
	}
	if left.searchCost() > whole/4 || watch.ctx.Err() != nil {
		return nil
	}

	h := &Hierarchy{core: make([]bool, nodes), ups: c.ups}
	for node, name := range left.names {
		h.core[name] = true
		for _, arc := range left.of(int32(node)) {
			c.keep(name, left.names[arc.To], arc.Weight, true, true)
		}
	}
	h.up.Out = NewAdjacency(c.ups, true, 1)
	if h.up.In = h.up.Out; c.directed {
		h.up.In = NewAdjacency(c.downs, true, 1)
	}
	return h
}

// remainder is the nodes that are not yet removed, numbered afresh, with the arcs that leave each.
type remainder struct {
	names  []int32 // the nodes' numbers in the graph
	starts []uint32
	arcs   []Arc
}

func (r *remainder) of(node int32) []Arc { return r.arcs[r.starts[node]:r.starts[node+1]] }

// searchCost is about the time of a search, counted in arcs.
func (r *remainder) searchCost() float64 { return float64(16*len(r.names) + len(r.arcs)) }

func (r *remainder) empty(arcs int) {
	r.names, r.starts, r.arcs = r.names[:0], append(r.starts[:0], 0), flat.Grow(r.arcs[:0], arcs)
}

// endNode ends the list of a node, whose arcs have been appended.
func (r *remainder) endNode(name int32) {
	r.names, r.starts = append(r.names, name), append(r.starts, uint32(len(r.arcs)))
}

// pick chooses nodes to remove, no two of them neighbours, among the third with the fewest arcs, until they would
// need about so many shortcuts. It returns the new number of each node that stays, and None for the others.
func (r *remainder) pick(shortcuts int) []int32 {
	degrees := make([]int32, len(r.names))
	for _, arc := range r.arcs {
		degrees[arc.To]++
	}
	for node := range degrees {
		degrees[node] = min(degrees[node]+int32(len(r.of(int32(node)))), hubArcs+1)
	}
	byDegree := group.Indexes(hubArcs+2, degrees)
	const free, stays = 0, 1
	numbers := make([]int32, len(r.names))
	for degree := int32(0); degree <= hubArcs && len(byDegree.Span(0, degree)) <= len(numbers)/3; degree++ {
		for _, node := range byDegree.Of(degree) {
			for _, arc := range r.of(node) {
				if numbers[arc.To] == None {
					numbers[node] = stays
				}
			}
			if numbers[node] == free && shortcuts >= 0 {
				numbers[node], shortcuts = None, shortcuts-int(degree*degree/4-degree/2)
				for _, arc := range r.of(node) {
					numbers[arc.To] = stays
				}
			}
		}
	}
	next := int32(0)
	for node, number := range numbers {
		if number != None {
			numbers[node] = next
			next++
		}
	}
	return numbers
}

// contraction collects the arcs of a hierarchy.
type contraction struct {
	directed   bool
	ups, downs kernels.Network // the arcs out of removed nodes and, turned round, those into them
	slots      []int32         // by node: where the list that is being written has its arc to that node, or None
}

// keep adds an arc to the hierarchy, as one that its tail lists, or its head, or both.
func (c *contraction) keep(from, to int32, length float64, atTail, atHead bool) {
	add := func(n *kernels.Network, src, dst int32) {
		n.Src, n.Dst, n.Weight = append(flat.Grow(n.Src, 1), src), append(flat.Grow(n.Dst, 1), dst), append(flat.Grow(n.Weight, 1), length)
	}
	if atTail {
		add(&c.ups, from, to)
	}
	if atHead && c.directed {
		add(&c.downs, to, from)
	}
}

// remove writes what is left without the picked nodes: each path through one becomes an arc, and of parallel arcs
// the shortest stays.
func (c *contraction) remove(r *remainder, numbers []int32, left *remainder) {
	left.empty(len(r.arcs))
	for node, name := range r.names {
		own := numbers[node]
		if own == None {
			for _, arc := range r.of(int32(node)) {
				c.keep(name, r.names[arc.To], arc.Weight, true, false)
			}
			continue
		}
		start := len(left.arcs)
		join := func(to int32, length float64) {
			if slot := c.slots[to]; slot != None {
				known := &left.arcs[start+int(slot)]
				known.Weight = min(known.Weight, length)
			} else if to != own {
				c.slots[to] = int32(len(left.arcs) - start)
				left.arcs = append(left.arcs, Arc{Weight: length, To: to})
			}
		}
		for _, arc := range r.of(int32(node)) {
			if numbers[arc.To] != None {
				join(numbers[arc.To], arc.Weight)
				continue
			}
			c.keep(name, r.names[arc.To], arc.Weight, false, true)
			for _, next := range r.of(arc.To) {
				join(numbers[next.To], arc.Weight+next.Weight)
			}
		}
		for _, arc := range left.arcs[start:] {
			c.slots[arc.To] = None
		}
		left.endNode(name)
	}
}

// prune writes the remainder without the arcs that two shorter arcs can stand in for.
func (c *contraction) prune(r, left *remainder) {
	left.empty(len(r.arcs))
	var needless []bool
	for node, name := range r.names {
		arcs := r.of(int32(node))
		needless = append(needless[:0], make([]bool, len(arcs))...)
		for slot, arc := range arcs {
			c.slots[arc.To] = int32(slot)
		}
		for _, first := range arcs {
			seconds := r.of(first.To)
			if len(seconds) > hubArcs {
				continue
			}
			for _, second := range seconds {
				if slot := c.slots[second.To]; slot != None {
					if direct := arcs[slot].Weight; first.Weight+second.Weight <= direct && first.Weight < direct && second.Weight < direct {
						needless[slot] = true
					}
				}
			}
		}
		for slot, arc := range arcs {
			if c.slots[arc.To] = None; !needless[slot] {
				left.arcs = append(left.arcs, arc)
			}
		}
		left.endNode(name)
	}
}
