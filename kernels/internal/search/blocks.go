package search

import (
	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Blocks numbers the nodes afresh, in blocks of near neighbours, so that a search finds them together in memory.
type Blocks struct {
	// Number is each node's new number.
	Number []int32
	// Starts has the first new number of each block, and then the number of nodes.
	Starts []int32
}

// NewBlocks makes blocks of about this size, on average. Each is the nodes with the fewest hops to one of some
// scattered seeds. The last block has those that no seed reaches.
func NewBlocks(g Graph, size int) Blocks {
	nodes := g.Out.Nodes()
	blockOf, queue := flat.Filled[int32](nodes, None), flat.Make[int32](nodes)[:0]
	for node := range int32(nodes) {
		// A plain stride would put the seeds of a grid in columns.
		if hash := uint64(node) * 0x9e3779b97f4a7c15; (hash^hash>>32)*0xbf58476d1ce4e5b9>>32%uint64(size) == 0 {
			blockOf[node], queue = int32(len(queue)), append(queue, node)
		}
	}
	seeds := int32(len(queue))
	for i := 0; i < len(queue); i++ {
		for _, arc := range g.Out.Of(queue[i]) {
			if blockOf[arc.To] == None {
				blockOf[arc.To], queue = blockOf[queue[i]], append(queue, arc.To)
			}
		}
	}
	for node, block := range blockOf {
		if block == None {
			blockOf[node] = seeds
		}
	}
	members := group.Indexes(int(seeds)+1, blockOf)
	for number, node := range members.Items {
		blockOf[node] = int32(number)
	}
	return Blocks{blockOf, members.Starts()}
}

// Rename returns the network with the new numbers. It shares the weights.
func (b Blocks) Rename(network kernels.Network) kernels.Network {
	renamed := network
	renamed.Src, renamed.Dst = flat.Make[int32](len(network.Src)), flat.Make[int32](len(network.Src))
	for e, src := range network.Src {
		renamed.Src[e], renamed.Dst[e] = b.Number[src], b.Number[network.Dst[e]]
	}
	return renamed
}

// RenamePair returns the pair with the new numbers.
func (b Blocks) RenamePair(pair kernels.Pair) kernels.Pair {
	return kernels.Pair{Src: b.Number[pair.Src], Dst: b.Number[pair.Dst]}
}
