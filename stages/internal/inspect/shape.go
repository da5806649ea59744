package inspect

import "slices"

// repeats counts the edges that are like others in their ends.
type repeats struct {
	loops int
	// A parallel edge has the src and dst of an earlier one. Mirrored edges pair off with ones that run the other way.
	parallel, mirrored int
}

func countRepeats(src, dst []int32) (r repeats) {
	// A key has both ends, the lower first, and then a bit for the direction.
	keys := make([]uint64, 0, len(src))
	for e, from := range src {
		key := uint64(min(from, dst[e]))<<32 | uint64(max(from, dst[e]))<<1
		switch {
		case from == dst[e]:
			r.loops++
		case from < dst[e]:
			keys = append(keys, key)
		default:
			keys = append(keys, key|1)
		}
	}
	slices.Sort(keys)
	for at := 0; at < len(keys); {
		var ways [2]int
		for ends := keys[at] >> 1; at < len(keys) && keys[at]>>1 == ends; at++ {
			ways[keys[at]&1]++
		}
		r.parallel += max(ways[0]-1, 0) + max(ways[1]-1, 0)
		r.mirrored += 2 * min(ways[0], ways[1])
	}
	return r
}

// ties describes the weights that several edges share.
type ties struct {
	least, most     float64
	distinct, edges int
	// commonest is the weight of the most edges, and the least such.
	commonest      float64
	commonestEdges int
}

func countTies(weights []float64) ties {
	sorted := slices.Clone(weights)
	slices.Sort(sorted)
	t := ties{least: sorted[0], most: sorted[len(sorted)-1]}
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && sorted[end] == sorted[start] {
			end++
		}
		if t.distinct++; end-start > 1 {
			t.edges += end - start
		}
		if end-start > t.commonestEdges {
			t.commonest, t.commonestEdges = sorted[start], end-start
		}
	}
	return t
}
