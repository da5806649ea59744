package forest

import (
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// components is a union-find, frozen so that many goroutines can test edges against it.
type components struct {
	label []int32
	// giant has a bit for each node of the largest component. Unlike the labels, it fits the cache.
	giant []uint64
}

// freeze takes a snapshot of some sets, reusing the memory of the last one.
func (c *components) freeze(workers int, s sets) {
	if len(s) == 0 {
		return
	}
	if c.label == nil {
		c.label, c.giant = flat.Make[int32](len(s)), make([]uint64, (len(s)+63)/64)
	}
	clear(c.giant)
	largest := int32(slices.Index(s, slices.Min(s)))
	flat.Ranges(workers, 64*len(c.giant), func(from, to int) {
		for x := from; x < min(to, len(s)); x++ {
			root := int32(x)
			for s[root] >= 0 {
				root = s[root]
			}
			c.label[x] = root
			c.giant[x/64] |= uint64(oneIf(root == largest)) << (x % 64)
		}
	})
}

// joins reports whether two nodes are in one component. The zero components join none.
func (c *components) joins(a, b int32) bool {
	return uint32(a) < uint32(len(c.label)) && uint32(b) < uint32(len(c.label)) && c.label[a] == c.label[b]
}

// keepApart drops from a list of a shard's edges those whose ends are in one component.
func (c *components) keepApart(shard *kernels.Shard, list []uint16) []uint16 {
	giant, count := c.giant, 0
	if giant == nil {
		return list
	}
	for _, e := range list {
		src, dst := uint32(shard.Src[e]), uint32(shard.Dst[e])
		list[count] = e
		count += int(^(giant[src/64] >> (src % 64) & (giant[dst/64] >> (dst % 64))) & 1)
	}
	list, count = list[:count], 0
	for _, e := range list {
		list[count] = e
		count += oneIf(c.label[shard.Src[e]] != c.label[shard.Dst[e]])
	}
	return list[:count]
}

// inGiant reports, as 1 or 0, whether a node is in the largest component. It may be any number.
func (c *components) inGiant(node int32) int {
	if word := uint32(node) / 64; word < uint32(len(c.giant)) {
		return int(c.giant[word] >> (uint32(node) % 64) & 1)
	}
	return 0
}
