package simplex

import "math"

const (
	none         = -1
	rootCapacity = math.MaxInt64
)

// link joins a node to its parent.
type link struct {
	parent, size int32 // size counts the node's subtree
	up, down     int64 // how much more can flow toward the parent, and from it
	arc          int32 // none if the parent is the root
	pointsUp     bool
}

// tree keeps its nodes on a ring in preorder, so the subtree of v runs from v to last[v].
type tree struct {
	root             int32
	links            []link
	next, prev, last []int32
	prices           []int64 // only their differences matter, so they may wrap
}

func newStar(supply []int64) tree {
	root := int32(len(supply))
	t := tree{
		root: root, links: make([]link, root+1), prices: make([]int64, root+1),
		next: make([]int32, root+1), prev: make([]int32, root+1), last: make([]int32, root+1),
	}
	t.links[root] = link{parent: none, size: root + 1, arc: none}
	t.join(root, 0)
	for v := range root {
		l := link{parent: root, size: 1, arc: none, pointsUp: true, up: rootCapacity - max(supply[v], 0), down: supply[v]}
		if supply[v] < 0 {
			l.pointsUp, l.up, l.down = false, -supply[v], rootCapacity+supply[v]
		}
		t.links[v], t.last[v] = l, v
		t.join(v, v+1)
	}
	t.last[root] = t.prev[root]
	return t
}

func (t *tree) join(before, after int32) { t.next[before], t.prev[after] = after, before }

// bottleneck walks the cycle that goes down from the apex to u, over an arc with the given room to v, and up again.
// Of the links with the least room it picks the last, which keeps the tree strongly feasible. It returns that link's
// lower node, or none if the arc itself is picked, and whether the link comes before the arc.
func (t *tree) bottleneck(u, v int32, room int64) (apex, cut int32, amount int64, before bool) {
	links := t.links
	cutDown, cutUp, roomDown, roomUp := int32(none), int32(none), room, room
	for u != v {
		if lu, lv := &links[u], &links[v]; lu.size < lv.size {
			if lu.down < roomDown {
				cutDown, roomDown = u, lu.down
			}
			u = lu.parent
		} else {
			if lv.up <= roomUp {
				cutUp, roomUp = v, lv.up
			}
			v = lv.parent
		}
	}
	if roomDown < roomUp {
		return u, cutDown, roomDown, true
	}
	return u, cutUp, roomUp, false
}

// push sends an amount, which may be negative, from v up to its ancestor.
func (t *tree) push(v, ancestor int32, amount int64) {
	for v != ancestor {
		l := &t.links[v]
		l.up -= amount
		l.down += amount
		v = l.parent
	}
}

// rehang takes off the subtree of cut, makes its node top the subtree's root, and hangs it on by the joint.
// The old and the new parent both lie under the apex.
func (t *tree) rehang(cut, top, apex int32, joint link) {
	links, last := t.links, t.last
	size, oldParent := links[cut].size, links[cut].parent
	before, oldEnd := t.prev[cut], last[cut]
	t.join(before, t.next[oldEnd])
	for v := oldParent; v != apex; v = links[v].parent {
		links[v].size -= size
	}
	for v := oldParent; v != none && last[v] == oldEnd; v = links[v].parent {
		last[v] = before
	}

	end := t.reorder(cut, top)
	joint.size = size
	for v, l := top, joint; ; {
		old := links[v]
		links[v], last[v] = l, end
		if v == cut {
			break
		}
		l = link{parent: v, size: size - old.size, up: old.down, down: old.up, arc: old.arc, pointsUp: !old.pointsUp}
		v = old.parent
	}

	t.join(end, t.next[joint.parent])
	t.join(joint.parent, top)
	for v := joint.parent; v != apex; v = links[v].parent {
		links[v].size += size
	}
	for v := joint.parent; v != none && last[v] == joint.parent; v = links[v].parent {
		last[v] = end
	}
}

// reorder threads the subtree of cut in a preorder that starts at top, and returns its last node. Each node on the
// way from top to cut adds what it had before and after the child that the way comes from.
func (t *tree) reorder(cut, top int32) int32 {
	end := t.last[top]
	beforeChild, afterChild := t.prev[top], t.next[end]
	for child := top; child != cut; {
		v := t.links[child].parent
		beforeV := t.prev[v]
		if t.last[v] == t.last[child] {
			t.join(end, v)
			end = beforeChild
		} else {
			afterV := t.next[t.last[v]]
			t.join(end, v)
			t.join(beforeChild, afterChild)
			end, afterChild = t.last[v], afterV
		}
		child, beforeChild = v, beforeV
	}
	return end
}

// shiftPrices raises the prices in the subtree of top, or lowers all the others if they are fewer.
func (t *tree) shiftPrices(top int32, shift int64) {
	first, last, count := top, t.last[top], t.links[top].size
	if others := t.root + 1 - count; others < count {
		first, last, count, shift = t.next[last], t.prev[first], others, -shift
	}
	// Walking from both ends lets two cache misses overlap.
	next, prev, prices := t.next, t.prev, t.prices
	for ; count > 1; count -= 2 {
		prices[first] += shift
		prices[last] += shift
		first, last = next[first], prev[last]
	}
	if count == 1 {
		prices[first] += shift
	}
}
