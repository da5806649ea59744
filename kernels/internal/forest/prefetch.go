package forest

import "github.com/edgetol/edgetol/kernels"

// Prefetch loads what questions about some pairs' routes will read. These loads do not wait for each other, so their
// cache misses overlap, which those of one question after another cannot. Ends that are not nodes are passed over.
// The sum and the directive only keep the compiler from dropping the loads.
//
//go:noinline
func Prefetch(l *Line, t *Tree, pairs []kernels.Pair) (sum int32) {
	if len(l.ends) == 0 {
		return 0
	}
	each := func(load func(node uint32) int32) {
		for _, pair := range pairs {
			last := uint32(len(l.ends) - 1)
			sum += load(min(uint32(pair.Src), last)) + load(min(uint32(pair.Dst), last))
		}
	}
	each(func(node uint32) int32 { return l.ends[node].at + t.Place[node] })
	each(func(node uint32) int32 { return l.gaps.touch(l.ends[node].at) })
	each(func(node uint32) int32 { return t.ancestors.touch(t.Place[node]) + t.Depth[t.Place[node]] })
	return sum
}

// touch reads both cache lines of a block.
func (r *rangeMax) touch(at int32) int32 {
	return r.values[at&^(blockSize-1)] + r.values[min(int(at|(blockSize-1)), len(r.values)-1)]
}
