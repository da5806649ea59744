package simplex

// hangIdleNodes improves on the first tree: each node without a supply goes on its cheapest path to a demand.
// That saves a pivot for each, and on long thin networks those pivots would take quadratic time.
// The arcs are empty and point toward the root, so the tree stays strongly feasible.
func (s *Simplex) hangIdleNodes() {
	firstInto, nextInto := make([]int32, s.root), make([]int32, len(s.Arcs))
	for v := range firstInto {
		firstInto[v] = none
	}
	for arc, a := range s.Arcs {
		if a.Capacity > 0 && s.links[a.Src].pointsUp && s.links[a.Src].down == 0 {
			nextInto[arc], firstInto[a.Dst] = firstInto[a.Dst], int32(arc)
		}
	}

	var queue labels
	distance := make([]int64, s.root)
	for v := range s.root {
		if distance[v] = penalty; s.Unmet(v) > 0 {
			distance[v] = 0
			queue.push(label{0, v})
		}
	}
	var hung []int32 // parents first
	for len(queue) > 0 {
		nearest := queue.pop()
		if nearest.distance > distance[nearest.node] {
			continue
		}
		if s.links[nearest.node].arc != none {
			hung = append(hung, nearest.node)
		}
		for arc := firstInto[nearest.node]; arc != none; arc = nextInto[arc] {
			a := &s.Arcs[arc]
			if further := nearest.distance + max(a.Cost, 0); further < distance[a.Src] {
				distance[a.Src], s.links[a.Src].parent, s.links[a.Src].arc = further, nearest.node, arc
				queue.push(label{further, a.Src})
			}
		}
	}

	// Each node moves to just after its parent, so a parent's subtree ends where that of its first child does.
	for _, v := range hung {
		parent := s.links[v].parent
		s.join(s.prev[v], s.next[v])
		s.join(v, s.next[parent])
		s.join(parent, v)
	}
	for i := len(hung) - 1; i >= 0; i-- {
		v := hung[i]
		parent := s.links[v].parent
		s.links[parent].size += s.links[v].size
		s.last[parent] = s.last[v]
	}
	s.last[s.root] = s.prev[s.root]
}

type label struct {
	distance int64
	node     int32
}

// labels is a binary heap.
type labels []label

func (h *labels) push(l label) {
	*h = append(*h, l)
	for heap, at := *h, len(*h)-1; at > 0 && heap[(at-1)/2].distance > l.distance; at = (at - 1) / 2 {
		heap[at], heap[(at-1)/2] = heap[(at-1)/2], l
	}
}

func (h *labels) pop() label {
	heap := *h
	nearest := heap[0]
	heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
	for at, child := 0, 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].distance < heap[child].distance {
			child++
		}
		if heap[at].distance <= heap[child].distance {
			break
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
	*h = heap
	return nearest
}
