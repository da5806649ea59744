package shortest

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// zoneUses is the fewest pairs that must have an end for a field of its distances to pay.
const zoneUses = 10

// speedUps are the tables that make many pairs quicker, with what decides whether to make them.
type speedUps struct {
	atlas *search.Deferred[search.Atlas]
	// trees is how many the pairs need. grown and grownNodes count those that have grown without the atlas.
	trees             int64
	grown, grownNodes atomic.Int64

	// zones are the ends that most pairs have, as many as there is memory for. zonePairs counts the pairs that end at one.
	zones        []*zone
	zonePairs    int64
	renamedZones func() map[int32]*zone // by the atlas's number, once there is one

	mirrors mirrors
}

// zone is a node at which many routes end. The first solver that needs its field makes it.
type zone struct {
	node  int32
	pairs int
	once  sync.Once
	made  atomic.Bool
	field field
}

func (n *Network) planSpeedUps(lengths kernels.Network, options Options) {
	budget := search.Budget(options.SpareBytes, lengths, options.Workers)
	spare := budget - search.AtlasBytes(n.graph, options.Workers)
	n.atlas = search.DeferAtlas(lengths, func() search.Graph { return n.graph }, budget, options.Workers)

	roots, farEnds := map[end]bool{}, map[int32]int{}
	for _, pair := range options.Pairs {
		root := n.root(pair)
		roots[root] = true
		if far := pair.Src ^ pair.Dst ^ root.node; n.uses[root] >= zoneUses && search.CheckPair(pair, lengths.Nodes) == nil {
			farEnds[far]++
		}
	}
	n.trees = int64(len(roots))
	if options.Directed || n.metric.total > mostInField || spare < 0 {
		return
	}
	for node, pairs := range farEnds {
		if pairs >= zoneUses {
			n.zones = append(n.zones, &zone{node: node, pairs: pairs})
		}
	}
	slices.SortFunc(n.zones, func(a, b *zone) int { return cmp.Or(b.pairs-a.pairs, cmp.Compare(a.node, b.node)) })
	n.zones = n.zones[:min(int64(len(n.zones)), spare/fieldBytes(lengths.Nodes))]
	for _, z := range n.zones {
		n.zonePairs += int64(z.pairs)
	}
	if n.metric.noise(4*n.metric.total, lengths.Nodes) == 0 {
		n.mirrors.expect(options.Pairs, spare-int64(len(n.zones))*fieldBytes(lengths.Nodes))
	}
	n.renamedZones = sync.OnceValue(func() map[int32]*zone {
		zones := map[int32]*zone{}
		for _, z := range n.zones {
			zones[n.atlas.Get().Number[z.node]] = z
		}
		return zones
	})
}

// countTree notes a tree that has grown to so many nodes, and makes the atlas if the trees to come would pay for it.
func (n *Network) countTree(watch *search.Watch, nodes int) {
	if n.trees == 0 { // the pairs were not told
		n.atlas.Spend(watch, nodes)
		return
	}
	// One more in the divisor keeps a single long pair from deciding. A field saves about an eighth of a tree.
	grown := n.grown.Add(1)
	n.atlas.Consider(watch, n.grownNodes.Add(int64(nodes))/(grown+1)*(n.trees-grown+n.zonePairs/8))
}

// Atlas is plumbing: it lets package sweep share the tables of a network with these edges. For any other it is nil.
func (n *Network) Atlas(network kernels.Network, directed, reliable bool) *search.Deferred[search.Atlas] {
	if directed != n.graph.Directed() || reliable != n.metric.Reliable || network.Nodes != n.edges.Nodes ||
		!slices.Equal(network.Src, n.edges.Src) || !slices.Equal(network.Dst, n.edges.Dst) || !slices.Equal(network.Weight, n.edges.Weight) {
		return nil
	}
	return n.atlas
}
