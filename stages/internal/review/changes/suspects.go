package changes

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// A result that does not list its routes still lists their edges. An edge that cuts off a pair is on every path between
// its ends, so the pair's suspects, the cutting edges on any one path over those, include all its cuts. In an undirected
// network they are just its cuts, since a bridge is one for every pair that crosses it.

// hasSuspects is false if the tables do not say which paths are allowed.
func (t *pairTable) hasSuspects() bool {
	network := t.result.Manifest.Network()
	return t.listsRoutes() || network == nil || (network.Direction != run.Mixed && network.NoTransit == 0)
}

// suspectsAll reports whether every cut was among the suspects. One is not if a pair names a node by a label that is gone.
func (t *pairTable) suspectsAll(cuts map[key]float64) bool {
	for k, pairs := range cuts {
		if !t.listsRoutes() && t.suspected[k] < pairs {
			return false
		}
	}
	return true
}

// routeGraph is the edges that are on a result's routes and carry something.
type routeGraph struct {
	nodes *ids.Dictionary
	// last has each node's latest arc, as an index plus 1.
	last []int32
	arcs []routeArc
	cuts []key

	// A search marks the nodes that it reaches with its root plus 1, and with the last crossing on the way, or 0.
	root, after []int32
	crossings   []crossing
	queue       []int32
}

// routeArc leads to a node. cut is an index in cuts plus 1, or 0, and next is its tail's earlier arc.
type routeArc struct{ to, cut, next int32 }

// crossing is a cutting edge that a search has passed after an earlier crossing.
type crossing struct{ cut, after int32 }

func (t *pairTable) readRouteGraph(ctx context.Context) (*routeGraph, error) {
	g := &routeGraph{nodes: ids.New(), crossings: make([]crossing, 1)}
	link := func(from, to, cut int32) {
		g.arcs = append(g.arcs, routeArc{to, cut, g.last[from]})
		g.last[from] = int32(len(g.arcs))
	}
	columns := []stored.Column{stored.Text("src"), stored.Text("dst"), stored.Int("edge"), stored.Int("routes"), stored.Float("weight")}
	err := t.result.Scan(ctx, "edges", 1, columns, func(_ int, b *stored.Batch) error {
		c, src, dst := b.Columns, make([]int32, b.Rows), make([]int32, b.Rows)
		g.nodes.Add(c[0], src)
		g.nodes.Add(c[1], dst)
		g.last = append(g.last, make([]int32, g.nodes.Len()-len(g.last))...)
		for i, routes := range c[3].Ints {
			if routes == 0 || t.result.CarriesNothing(c[4].Floats[i]) {
				continue
			}
			var cut int32
			if e, cutting := t.cutting[c[2].Ints[i]]; cutting {
				g.cuts = append(g.cuts, e.key)
				cut = int32(len(g.cuts))
			}
			if link(src[i], dst[i], cut); !t.result.Directed {
				link(dst[i], src[i], cut)
			}
		}
		return nil
	})
	g.root, g.after = make([]int32, len(g.last)), make([]int32, len(g.last))
	return g, err
}

func (g *routeGraph) search(root int32) {
	g.root[root], g.after[root], g.queue = root+1, 0, append(g.queue[:0], root)
	for i := 0; i < len(g.queue); i++ {
		from := g.queue[i]
		for at := g.last[from]; at > 0; at = g.arcs[at-1].next {
			arc := g.arcs[at-1]
			if g.root[arc.to] == root+1 {
				continue
			}
			g.root[arc.to], g.after[arc.to], g.queue = root+1, g.after[from], append(g.queue, arc.to)
			if arc.cut > 0 {
				g.after[arc.to], g.crossings = int32(len(g.crossings)), append(g.crossings, crossing{arc.cut, g.after[from]})
			}
		}
	}
}

// scanSuspects calls each with the pairs that one failure may cut off, and their suspects. It takes one search for each
// component or, in a directed network, for each source.
func (c *comparison) scanSuspects(ctx context.Context, t *pairTable, each func(pair int, edge key)) error {
	g, err := t.readRouteGraph(ctx)
	if err != nil {
		return err
	}
	src, dst := make([]int32, len(t.list)), make([]int32, len(t.list))
	var exposed []int
	for i := range t.list {
		if !t.connects(i) || t.survives(i) {
			continue
		}
		src[i], dst[i] = g.nodes.Number(c.nodeID(t.src.String(i))), g.nodes.Number(c.nodeID(t.dst.String(i)))
		if src[i] != ids.Unknown && dst[i] != ids.Unknown {
			exposed = append(exposed, i)
		}
	}
	slices.SortFunc(exposed, func(a, b int) int { return cmp.Compare(src[a], src[b]) })
	for _, i := range exposed {
		if err := ctx.Err(); err != nil {
			return err
		}
		if from := src[i]; t.result.Directed && g.root[from] != from+1 {
			g.crossings = g.crossings[:1]
			g.search(from)
		} else if g.root[from] == 0 {
			g.search(from)
		}
		// Both ends climb towards the root until they meet. A crossing comes later in the list than those above it.
		for a, b := g.after[src[i]], g.after[dst[i]]; a != b && g.root[src[i]] == g.root[dst[i]]; {
			a, b = max(a, b), min(a, b)
			each(i, g.cuts[g.crossings[a].cut-1])
			a = g.crossings[a].after
		}
	}
	return nil
}
