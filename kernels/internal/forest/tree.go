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

// Tree roots the best forest in O(n). It peels leaves, which needs neither adjacency lists nor recursion: once a node
// has one neighbour left, the XOR of its neighbours is that one.
func (f Forests) Tree() *Tree {
	type peeled struct{ degree, parent, rank, size int32 }
	nodes := flat.Make[peeled](f.Nodes)
	for rank, src := range f.Best.Src {
		dst := f.Best.Dst[rank]
		a, b := &nodes[src], &nodes[dst]
		a.degree, a.parent, a.rank = a.degree+1, a.parent^dst, a.rank^int32(rank)
		b.degree, b.parent, b.rank = b.degree+1, b.parent^src, b.rank^int32(rank)
	}
	queue, queued := flat.Make[int32](f.Nodes+1), 0
	for node := range nodes {
		queue[queued] = int32(node)
		queued += oneIf(nodes[node].degree <= 1)
	}
	// behind is how many places the siblings that were peeled earlier take up, at the end of the parent's subtree.
	behind := flat.Make[int32](f.Nodes)
	for i := 0; i < queued; i++ {
		node := &nodes[queue[i]]
		node.size++
		if node.degree == 0 {
			continue
		}
		parent := &nodes[node.parent]
		behind[i] = parent.size
		parent.degree, parent.parent, parent.rank = parent.degree-1, parent.parent^queue[i], parent.rank^node.rank
		parent.size += node.size
		queue[queued] = node.parent
		queued += oneIf(parent.degree == 1)
	}

	t := &Tree{Place: flat.Make[int32](f.Nodes), Parent: flat.Make[int32](f.Nodes),
		End: flat.Make[int32](f.Nodes), Rank: flat.Make[int32](f.Nodes)}
	free := int32(0)
	for i := queued - 1; i >= 0; i-- {
		node := &nodes[queue[i]]
		place, parent, rank := free, int32(None), int32(None)
		if node.degree == 0 {
			free += node.size
		} else {
			parent, rank = t.Place[node.parent], node.rank
			place = parent + nodes[node.parent].size - behind[i] - node.size
		}
		t.Place[queue[i]], t.Parent[place], t.End[place], t.Rank[place] = place, parent, place+node.size, rank
	}
	t.Finish()
	return t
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
