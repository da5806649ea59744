package sweep

import (
	"context"

	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// router answers for one pair at a time, while some edges have failed. It lists a route's edges in no set order.
type router interface {
	// addPairsOver adds the pairs whose base route uses an edge.
	addPairsOver(edge int32, pairs *pairSet)
	baseRoute(pair int32, edges []int32) []int32
	// fail takes some edges out of the base network, in place of any before.
	fail(ctx context.Context, changes changeList)
	// best sums up a pair's best route, which is known to be no better than a bound. bestRoute also appends its edges.
	best(pair int32, bound path) path
	bestRoute(pair int32, edges []int32) (path, []int32)
	// worse reports whether a is worse than b, and does not tie with it.
	worse(a, b path) bool
}

func (b *Base) newRouter() router {
	if b.indexBase != nil {
		return &indexRouter{indexSolver: newIndexSolver(b.indexBase)}
	}
	s := newSearchSolver(b.searchBase)
	s.allWhole = s.whole
	return &searchRouter{searchSolver: s}
}

type searchRouter struct {
	*searchSolver
	edges []int32
}

func (r *searchRouter) addPairsOver(edge int32, pairs *pairSet) {
	for _, d := range r.dependents.Of(edge) {
		if d.step != search.None {
			pairs.add(d.pair)
		}
	}
}

func (r *searchRouter) baseRoute(pair int32, edges []int32) []int32 {
	for _, step := range r.routes[pair] {
		edges = append(edges, step.Edge)
	}
	return edges
}

func (r *searchRouter) fail(ctx context.Context, changes changeList) {
	if r.searcher != nil {
		r.searcher.end()
	}
	r.changes = append(r.changes[:0], changes...)
	r.search(ctx)
}

func (r *searchRouter) best(pair int32, bound path) path {
	floor := uint64(0)
	if !r.objective.Additive {
		floor = max(bound.cost, r.costs[pair])
	}
	if r.edges = r.searcher.better(r.pairs[pair], floor, noRoute); len(r.edges) == 0 {
		return noPath
	}
	found := path{hops: len(r.edges)}
	for _, edge := range r.edges {
		found.cost = r.objective.Join(found.cost, r.costBefore(edge))
	}
	return found
}

func (r *searchRouter) bestRoute(pair int32, edges []int32) (path, []int32) {
	found := r.best(pair, path{})
	return found, append(edges, r.edges...)
}

func (r *searchRouter) worse(a, b path) bool { return a.cost > b.cost && !r.tie(a, b) }

// indexRouter follows the best forest that is left: the fragments, and the links that join them again.
type indexRouter struct {
	*indexSolver
	joins  []link // the links, between nodes
	climbs []climb
}

// climb leads from a fragment towards the root of its tree of fragments, over an edge between two places.
type climb struct{ depth, edge, from, to int32 }

func (r *indexRouter) addPairsOver(edge int32, pairs *pairSet) {
	if r.used.has(edge) {
		r.addRoutesOver(r.Subtree(r.childOf(edge)), noRoute, pairs)
	}
}

func (r *indexRouter) baseRoute(pair int32, edges []int32) []int32 {
	return r.treePath(r.pairs[pair].places[0], r.pairs[pair].places[1], edges)
}

// treePath appends the edges between two places of a tree. In preorder, the later is never the other's ancestor.
func (r *indexRouter) treePath(a, b int32, edges []int32) []int32 {
	for a != b {
		later := max(a, b)
		a, b, edges = min(a, b), r.Parent[later], append(edges, r.edgeOf(r.Best.Rows[r.Rank[later]]))
	}
	return edges
}

func (r *indexRouter) fail(ctx context.Context, changes changeList) {
	r.links = r.fragments.reconnect(ctx, changes, r.fragments.cut(changes, r.links[:0]))
	r.joins, r.climbs = append(r.joins[:0], r.links...), r.climbs[:0]
	r.joinTerminals()
}

func (r *indexRouter) best(pair int32, _ path) path {
	best, _ := r.costs(pair)
	return path{cost: best}
}

func (r *indexRouter) bestRoute(pair int32, edges []int32) (path, []int32) {
	found := r.best(pair, path{})
	if found.cost == noRoute {
		return found, edges
	}
	if len(r.climbs) == 0 {
		r.rootFragments()
	}
	a, b := r.pairs[pair].places[0], r.pairs[pair].places[1]
	for r.fragments.of(a) != r.fragments.of(b) {
		if r.climbs[r.fragments.of(a)].depth < r.climbs[r.fragments.of(b)].depth {
			a, b = b, a
		}
		up := r.climbs[r.fragments.of(a)]
		a, edges = up.to, append(r.treePath(a, up.from, edges), up.edge)
	}
	return found, r.treePath(a, b, edges)
}

func (r *indexRouter) rootFragments() {
	into := make([][]climb, len(r.fragments.tops))
	for _, l := range r.joins {
		a, b := r.Place[l.a], r.Place[l.b]
		for range 2 {
			into[r.fragments.of(b)] = append(into[r.fragments.of(b)], climb{edge: l.edge, from: a, to: b})
			a, b = b, a
		}
	}
	r.climbs = append(r.climbs, make([]climb, len(into))...)
	var visit func(fragment int32, up climb, depth int32)
	visit = func(fragment int32, up climb, depth int32) {
		if r.climbs[fragment].depth == 0 {
			up.depth = depth
			r.climbs[fragment] = up
			for _, c := range into[fragment] {
				visit(r.fragments.of(c.from), c, depth+1)
			}
		}
	}
	for fragment := range into {
		visit(int32(fragment), climb{edge: forest.None}, 1)
	}
}

func (r *indexRouter) worse(a, b path) bool { return a.cost > b.cost }
