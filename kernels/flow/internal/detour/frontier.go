package detour

import (
	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels/flat"
)

// frontier is one direction of a Dijkstra search over groups. It can be paused, and reset in the time that it ran.
type frontier struct {
	hops     *group.Lists[int32, hop]
	start    []int32 // where each group's hops start
	distance []float64
	slot     []int32 // each queued group's place in the heap
	heap     []entry
	touched  []int32

	origin int32
	seeds  [2][]hop // the origin's hops, which may be only some of its group's
	work   int      // hops looked at so far
}

type entry struct {
	distance float64
	group    int32
}

func newFrontier(g *graph, hops *group.Lists[int32, hop], start []int32) frontier {
	// One more place is for the second half of a split group.
	return frontier{hops: hops, start: start, distance: flat.Filled(g.groups+1, inf), slot: make([]int32, g.groups+1)}
}

func (f *frontier) reset(origin int32, seeds, moreSeeds []hop) {
	for _, group := range f.touched {
		f.distance[group] = inf
	}
	f.touched, f.heap = f.touched[:0], f.heap[:0]
	f.origin, f.seeds, f.work = origin, [2][]hop{seeds, moreSeeds}, 0
	f.lower(origin, 0)
}

func (f *frontier) hopsOf(group int32) []hop { return f.hops.Items[f.start[group]:f.start[group+1]] }

// workAfterNext returns what the work will be once the nearest queued group is settled.
func (f *frontier) workAfterNext() int {
	const perGroup = 4 // the heap's share, in hops
	if group := f.heap[0].group; group != f.origin {
		return f.work + perGroup + int(f.start[group+1]-f.start[group])
	}
	return f.work + perGroup + len(f.seeds[0]) + len(f.seeds[1])
}

// lower gives a group that is not settled a shorter distance.
func (f *frontier) lower(group int32, distance float64) {
	at := f.slot[group]
	if f.distance[group] == inf {
		at = int32(len(f.heap))
		f.heap, f.touched = append(f.heap, entry{}), append(f.touched, group)
	}
	f.distance[group] = distance
	heap := f.heap
	for at > 0 {
		up := (at - 1) / 4
		if heap[up].distance <= distance {
			break
		}
		heap[at], f.slot[heap[up].group] = heap[up], at
		at = up
	}
	heap[at], f.slot[group] = entry{distance, group}, at
}

func (f *frontier) pop() entry {
	nearest, moved := f.heap[0], f.heap[len(f.heap)-1]
	f.heap = f.heap[:len(f.heap)-1]
	heap, at := f.heap, 0
	if len(heap) == 0 {
		return nearest
	}
	for first := 1; first < len(heap); first = 4*at + 1 {
		least := first
		for child := first + 1; child < min(first+4, len(heap)); child++ {
			if heap[child].distance < heap[least].distance {
				least = child
			}
		}
		if heap[least].distance >= moved.distance {
			break
		}
		heap[at], f.slot[heap[least].group] = heap[least], int32(at)
		at = least
	}
	heap[at], f.slot[moved.group] = moved, int32(at)
	return nearest
}
