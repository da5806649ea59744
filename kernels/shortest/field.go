package shortest

import (
	"math"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// mostInField is the greatest distance that a field can hold.
const mostInField = math.MaxFloat32 / 4

// field is the distances between one node and all, in an undirected atlas. They only tell where to search, so single
// precision will do.
type field struct {
	root   int32
	at     []float32 // by node
	blocks []span
}

// span is the least and the greatest finite distance in a block.
type span struct{ least, most float32 }

func fieldBytes(nodes int) int64 { return 64 + 17*int64(nodes)/4 }

func (f *field) fill(a *search.Atlas, distances *search.Distances, root int32) {
	if f.at == nil {
		f.at, f.blocks = flat.Make[float32](a.Edges.Nodes), make([]span, len(a.Starts)-1)
	}
	f.root = root
	distances.Start(root, false)
	distances.FindAll()
	for block := range f.blocks {
		least, most := float32(math.Inf(1)), float32(0)
		for node := a.Starts[block]; node < a.Starts[block+1]; node++ {
			distance := float32(distances.Of(node))
			if f.at[node] = distance; distance < least {
				least = distance
			}
			if distance > most && distance <= math.MaxFloat32 {
				most = distance
			}
		}
		f.blocks[block] = span{least, most}
	}
}

// fields returns those of the route's first and last nodes, or nil if the last is not a zone.
func (s *routeSearch) fields() (from, to *field) {
	if s.atlas == nil || len(s.network.zones) == 0 {
		return nil, nil
	}
	c, zones, nodes := &s.corridor, s.network.fields(), s.route.Nodes()
	first, last := nodes[0], nodes[len(nodes)-1]
	if zones[last] == nil {
		return nil, nil
	}
	if c.distances == nil {
		c.prepare(s.atlas)
	}
	shared := func(zone int32) *field {
		z := zones[zone]
		z.once.Do(func() { z.fill(s.atlas, c.distances, zone) })
		return &z.field
	}
	if zones[first] != nil {
		return shared(first), shared(last)
	}
	if c.own.at == nil || c.own.root != first {
		c.own.fill(s.atlas, c.distances, first)
	}
	return &c.own, shared(last)
}
