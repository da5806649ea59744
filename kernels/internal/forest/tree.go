package forest

import "github.com/edgetol/edgetol/kernels/flat"

// None stands for a parent, an edge or a backup that does not exist.
const None = -1

// Tree is the best forest, rooted. Nodes are renumbered in preorder, as places: a subtree is the places from its root
// up to its End, and a place also names the edge to its parent. The tallest child comes first, so that a path mostly
// runs through neighbouring memory.
type Tree struct {
	Place []int32 // by node
	// By place. A root has None for its Parent and Rank.
	Parent, End, Depth, Rank []int32

	ancestors rangeMax // of ^Parent
}

// Tree roots the best forest in O(n).
func (f Forests) Tree(workers int) *Tree {
	leaves, subtree := f.peel(), flat.Make[Interval](f.Nodes)
	free := int32(0)
	for i := len(leaves) - 1; i >= 0; i-- {
		l := &leaves[i]
		if l.parent == None {
			l.place, free = free, free+l.size
		} else {
			above := subtree[l.parent]
			l.place, l.parent = above.To-l.place-l.size, above.From
		}
		subtree[l.node] = Interval{l.place, l.place + l.size}
	}

	t := &Tree{Place: flat.Make[int32](f.Nodes), Parent: flat.Make[int32](f.Nodes),
		End: flat.Make[int32](f.Nodes), Rank: flat.Make[int32](f.Nodes)}
	flat.Ranges(workers, f.Nodes, func(from, to int) {
		for i, l := range leaves[from:to] {
			t.Place[from+i] = subtree[from+i].From
			t.Parent[l.place], t.End[l.place], t.Rank[l.place] = l.parent, l.place+l.size, l.rank
		}
	})
	t.Finish()
	return t
}

// leaf is a node as it was peeled. Until it is placed, parent is a node, and place is the size of the siblings that
// were peeled before it and will come after it.
type leaf struct{ node, parent, rank, size, place int32 }

// peel lists the nodes, children before parents. It needs neither adjacency lists nor recursion: once a node has one
// neighbour left, the XOR of its neighbours is that one.
func (f Forests) peel() []leaf {
	type unpeeled struct{ degree, neighbours, ranks, below int32 }
	nodes := flat.Make[unpeeled](f.Nodes)
	for rank, src := range f.Best.Src {
		dst := f.Best.Dst[rank]
		a, b := &nodes[src], &nodes[dst]
		a.degree, a.neighbours, a.ranks = a.degree+1, a.neighbours^dst, a.ranks^int32(rank)
		b.degree, b.neighbours, b.ranks = b.degree+1, b.neighbours^src, b.ranks^int32(rank)
	}
	queue, queued := flat.Make[leaf](f.Nodes+1), 0
	for at, node := range nodes {
		if node.degree == 0 {
			node.neighbours = int32(at)
		}
		queue[queued] = leaf{node: int32(at), parent: node.neighbours, rank: node.ranks, size: 1}
		queued += oneIf(node.degree <= 1)
	}
	for i := 0; i < queued; i++ {
		l := &queue[i]
		parent := nodes[l.parent]
		switch parent.degree {
		case 0:
			*l = leaf{node: l.node, parent: None, rank: None, size: nodes[l.node].below + 1}
			continue
		case 1:
			// The last two nodes of a tree are both queued. This tells the other that it is the root.
			nodes[l.node].degree = 0
		}
		l.place = parent.below
		parent = unpeeled{parent.degree - 1, parent.neighbours ^ l.node, parent.ranks ^ l.rank, parent.below + l.size}
		nodes[l.parent] = parent
		queue[queued] = leaf{node: l.parent, parent: parent.neighbours, rank: parent.ranks, size: parent.below + 1}
		queued += oneIf(parent.degree == 1)
	}
	return queue[:queued]
}

// Finish derives the rest of a tree from Parent.
func (t *Tree) Finish() {
	t.Depth = flat.Make[int32](len(t.Parent))
	inverted := flat.Make[int32](len(t.Parent))
	for place, parent := range t.Parent {
		inverted[place] = ^parent
		if parent != None {
			t.Depth[place] = t.Depth[parent] + 1
		}
	}
	t.ancestors = newRangeMax(inverted)
}

// Ancestor returns the lowest common ancestor of two places in one tree, in O(1). In preorder, it is the least
// parent of the places between them.
func (t *Tree) Ancestor(a, b int32) int32 {
	if a == b {
		return a
	}
	return ^t.ancestors.between(t.ancestors.endAt(a), t.ancestors.endAt(b))
}

// Below reports whether place lies in the subtree of root.
func (t *Tree) Below(place, root int32) bool { return Interval{root, t.End[root]}.Has(place) }

// Cover returns, for each place, the first i whose path between the nodes src[i] and dst[i] uses the place's edge,
// or None. Both ends of a path must be in one tree. Given the second forest, it finds each edge's backup.
//
// Covered edges are contracted, so each is passed once (Kaymakov and Malyshev, 2024, Algorithm 2).
func (t *Tree) Cover(src, dst []int32) []int32 {
	first := flat.Filled[int32](len(t.Parent), None)
	top := flat.Make[int32](len(t.Parent))
	for place := range top {
		top[place] = int32(place)
	}
	find := func(place int32) int32 {
		for top[place] != place {
			top[place] = top[top[place]]
			place = top[place]
		}
		return place
	}
	var ends [runEdges][2]int32
	for start := 0; start < len(src); start += runEdges {
		run := ends[:min(runEdges, len(src)-start)]
		// These reads do not wait for each other, so their cache misses overlap.
		for i := range run {
			run[i] = [2]int32{top[top[t.Place[src[start+i]]]], top[top[t.Place[dst[start+i]]]]}
		}
		for i, path := range run {
			for a, b := find(path[0]), find(path[1]); a != b; {
				// The later place in preorder cannot be an ancestor of the other, so its edge is on the path.
				a, b = max(a, b), min(a, b)
				first[a] = int32(start + i)
				top[a] = find(t.Parent[a])
				a = top[a]
			}
		}
	}
	return first
}
