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

// tree roots the best forest in O(n), all but [Tree.Finish]. Each pass reads only one small array at random, which keeps it in the TLB.
func (f Forests) tree() Tree {
	order, parents := f.peel()
	// behind is the size of a node's siblings that were peeled before it. They come after it.
	size, behind := flat.Filled[int32](f.Nodes, 1), flat.Make[int32](f.Nodes)
	for i, parent := range parents {
		if parent != None {
			behind[i] = size[parent] - 1
			size[parent] += size[order[i]]
		}
	}
	t := Tree{Place: flat.Make[int32](f.Nodes), Parent: flat.Make[int32](f.Nodes), End: flat.Make[int32](f.Nodes)}
	// Parents come first, and each node's size turns into the end of its subtree.
	end, free := size, int32(0)
	for i := len(order) - 1; i >= 0; i-- {
		node := order[i]
		if parents[i] == None {
			t.Place[node], free = free, free+size[node]
			end[node] = free
		} else {
			last := end[parents[i]] - behind[i]
			t.Place[node], end[node] = last-size[node], last
		}
	}

	t.Rank = flat.Filled[int32](f.Nodes, None)
	flat.Fill(t.Parent, None)
	flat.Ranges(f.Workers, f.Nodes, func(from, to int) {
		for node := from; node < to; node++ {
			t.End[t.Place[node]] = end[node]
		}
		var ends [runEdges][2]int32
		for to = min(to, f.Best.Len()); from < to; from += runEdges {
			run := ends[:min(runEdges, to-from)]
			for i := range run {
				run[i] = [2]int32{t.Place[f.Best.Src[from+i]], t.Place[f.Best.Dst[from+i]]}
			}
			for i, places := range run {
				child := max(places[0], places[1])
				t.Parent[child], t.Rank[child] = places[0]^places[1]^child, int32(from+i)
			}
		}
	})
	return t
}

// peel lists the nodes, children first, with their parents. It needs neither adjacency lists nor recursion: once a
// node has one neighbour left, the XOR of its neighbours is that one.
func (f Forests) peel() (order, parents []int32) {
	type unpeeled struct{ degree, neighbours int32 }
	nodes := flat.Make[unpeeled](f.Nodes)
	for rank, src := range f.Best.Src {
		dst := f.Best.Dst[rank]
		nodes[src] = unpeeled{nodes[src].degree + 1, nodes[src].neighbours ^ dst}
		nodes[dst] = unpeeled{nodes[dst].degree + 1, nodes[dst].neighbours ^ src}
	}
	order, parents = flat.Make[int32](f.Nodes+1), flat.Make[int32](f.Nodes+1)
	queued := 0
	for at, node := range nodes {
		if node.degree == 0 {
			node.neighbours = int32(at)
		}
		order[queued], parents[queued] = int32(at), node.neighbours
		queued += oneIf(node.degree <= 1)
	}
	for i := 0; i < queued; i++ {
		at, parent := parents[i], nodes[parents[i]]
		switch parent.degree {
		case 0:
			parents[i] = None
			continue
		case 1:
			// The last two nodes of a tree are both queued. This tells the other that it is the root.
			nodes[order[i]].degree = 0
		}
		parent = unpeeled{parent.degree - 1, parent.neighbours ^ order[i]}
		nodes[at], order[queued], parents[queued] = parent, at, parent.neighbours
		queued += oneIf(parent.degree == 1)
	}
	return order[:queued], parents[:queued]
}

// Finish derives Depth, and the table that Ancestor needs, from Parent.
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
	return ^t.ancestors.over(min(a, b), max(a, b))
}

// Subtree returns a place and all the places below it.
func (t *Tree) Subtree(place int32) Interval { return Interval{place, t.End[place]} }

// Child returns the place that names the tree's edge between two nodes, if there is one: that of the lower node.
func (t *Tree) Child(a, b int32) int32 { return max(t.Place[a], t.Place[b]) }

// Cover returns, for each place, the first i whose path between the nodes src[i] and dst[i] uses the place's edge,
// or None. Both ends of a path must be in one tree. Given the second forest, it finds each edge's backup.
//
// Covered edges are contracted, so each is passed once (Kaymakov and Malyshev, 2024, Algorithm 2).
func (t *Tree) Cover(src, dst []int32) []int32 {
	// above leads from a covered place towards the root. For any other, it is below 0 and holds the place's parent.
	const bias = -2
	first, above := flat.Filled[int32](len(t.Parent), None), flat.Make[int32](len(t.Parent))
	for place, parent := range t.Parent {
		above[place] = bias - parent
	}
	covered := sets(above)
	var ends [runEdges][2]int32
	for start := 0; start < len(src); start += runEdges {
		run := ends[:min(runEdges, len(src)-start)]
		// These reads do not wait for each other, so their cache misses overlap.
		for i := range run {
			run[i] = [2]int32{t.Place[src[start+i]], t.Place[dst[start+i]]}
		}
		for i := range run {
			run[i] = [2]int32{covered.step(run[i][0]), covered.step(run[i][1])}
		}
		for i, path := range run {
			for a, b := covered.find(path[0]), covered.find(path[1]); a != b; {
				// The later place in preorder cannot be an ancestor of the other, so its edge is on the path.
				a, b = max(a, b), min(a, b)
				first[a] = int32(start + i)
				above[a] = covered.find(bias - above[a])
				a = above[a]
			}
		}
	}
	return first
}
