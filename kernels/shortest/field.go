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
	most   float32 // of all blocks
}

// span is the least and the greatest finite distance in a block.
type span struct{ least, most float32 }

func fieldBytes(nodes int) int64 { return 64 + 17*int64(nodes)/4 }

func (f *field) fill(a *search.Atlas, distances []float64, root int32) {
	if f.at == nil {
		f.at, f.blocks = flat.Make[float32](a.Edges.Nodes), make([]span, len(a.Starts)-1)
	}
	f.root, f.most = root, 0
	for block := range f.blocks {
		least, most := float32(math.Inf(1)), float32(0)
		for node := a.Starts[block]; node < a.Starts[block+1]; node++ {
			distance := float32(distances[node])
			if f.at[node] = distance; distance < least {
				least = distance
			}
			if distance > most && distance <= math.MaxFloat32 {
				most = distance
			}
		}
		f.blocks[block], f.most = span{least, most}, max(f.most, most)
	}
}

// farZone returns the zone at which the route ends, or nil.
func (s *routeSearch) farZone() *zone {
	if s.atlas == nil || len(s.network.zones) == 0 {
		return nil
	}
	return s.network.renamedZones()[s.route.Nodes()[len(s.route.Edges)]]
}

// useFields gives the corridor the fields of the route's ends, and reports whether it has. A field is made only if a
// search of so many nodes, for each of the zone's pairs, would cost more.
func (s *routeSearch) useFields(work int) bool {
	c, far, root := &s.corridor, s.farZone(), s.route.Nodes()[0]
	if far == nil || !far.made.Load() && work*far.pairs < s.network.edges.Nodes/8 {
		return false
	}
	if c.distances == nil {
		c.prepare(s.atlas)
	}
	fill := func(f *field, root int32) {
		c.distances.All(root, c.scratch)
		f.fill(s.atlas, c.scratch, root)
	}
	shared := func(z *zone) *field {
		z.once.Do(func() {
			fill(&z.field, s.atlas.Number[z.node])
			z.made.Store(true)
		})
		return &z.field
	}
	c.from, c.to = &c.own, shared(far)
	if near := s.network.renamedZones()[root]; near != nil {
		c.from = shared(near)
	} else if c.own.at == nil || c.own.root != root {
		fill(&c.own, root)
	}
	s.tree.GuideBy(c.from.at)
	return true
}
