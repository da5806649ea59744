package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// patcher solves scenarios on the index.
//
// Cutting the forest at its changed edges leaves fragments, inside which the index still holds. The best routes of
// the changed network need only those fragments and a few links between them: the changed edges, and the edges that
// replace the worsened ones. So it solves the small network of the links' ends, its terminals, and joins each end of
// a pair to the nearest terminal in its fragment.
type patcher struct {
	*indexed
	affected  pairSet
	fragments fragments
	links     []link
	// terminals are a fragment and a position on the line each, ascending.
	terminals []uint64
	// best joins the terminals over all links, and route over those of the base forest.
	best, route joins
}

// link is an edge between two nodes or, later, two terminals.
type link struct {
	cost     uint64
	a, b     int32
	inForest bool
}

func newPatcher(x *indexed) *patcher {
	return &patcher{indexed: x, affected: newPairSet(len(x.pairs)), fragments: fragments{indexed: x}}
}

// solveOne answers one change from the index alone.
func (p *patcher) solveOne(c Change, outcomes []Outcome) []Outcome {
	cost := p.costAfter(c)
	if !p.addAffected(c, cost) {
		return outcomes
	}
	child := p.childOf(c.Edge)
	if cost > p.costBefore(c.Edge) {
		best := min(cost, p.BackupCost(child))
		for _, pair := range p.affected.drain() {
			outcomes = append(outcomes, p.outcome(pair, max(best, p.pairs[pair].cost), cost))
		}
		return outcomes
	}
	u, v := p.network.Src[c.Edge], p.network.Dst[c.Edge]
	for _, i := range p.affected.drain() {
		s, t, route := p.pairs[i].nodes[0], p.pairs[i].nodes[1], p.pairs[i].cost
		if best := max(cost, min(max(p.Cost(s, u), p.Cost(v, t)), max(p.Cost(s, v), p.Cost(u, t)))); best < route {
			// An edge of the forest that helps a pair lies on its route.
			if child != forest.None {
				route = best
			}
			outcomes = append(outcomes, p.outcome(i, best, route))
		}
	}
	return outcomes
}

// outcome returns a pair's outcome from the costs of its best route and of its base route.
func (x *indexed) outcome(pair int32, best, route uint64) Outcome {
	if best == noRoute {
		return Outcome{Pair: pair, Cut: true}
	}
	return Outcome{Pair: pair, RouteOptimal: route == best, Value: x.Order.Weight(best)}
}

func (x *indexed) costBefore(edge int32) uint64 { return x.Order.Key(x.network.Weight[edge]) }

// addAffected adds the pairs that a change may affect, alone or with others, and reports whether there are any so far.
func (p *patcher) addAffected(c Change, cost uint64) bool {
	if !c.Fails && cost < p.costBefore(c.Edge) {
		p.addHelped(c.Edge, cost, &p.affected)
	} else if p.used.has(c.Edge) {
		p.addLeaving(p.Subtree(p.childOf(c.Edge)), cost, &p.affected)
	}
	return len(p.affected.list) > 0
}

func (p *patcher) solve(ctx context.Context, changes changeList, outcomes []Outcome) ([]Outcome, error) {
	for _, c := range changes {
		p.addAffected(c, p.costAfter(c))
	}
	if len(p.affected.list) == 0 {
		return outcomes, nil
	}
	pairs := p.affected.drain()
	p.links = p.fragments.cut(changes, p.links[:0])
	p.links = p.fragments.mend(ctx, changes, p.links)
	if err := ctx.Err(); err != nil {
		return outcomes, err
	}
	p.joinTerminals()

	for _, i := range pairs {
		pair := &p.pairs[i]
		from, to := p.fragments.of(pair.places[0]), p.fragments.of(pair.places[1])
		best, route := uint64(noRoute), uint64(noRoute)
		a, first := p.nearestTerminal(from, pair.nodes[0])
		b, last := p.nearestTerminal(to, pair.nodes[1])
		if outer := max(first, last); outer != noRoute {
			best, route = max(outer, p.best.between(a, b)), max(outer, p.route.between(a, b))
		}
		if from == to {
			best, route = min(best, pair.cost), pair.cost
		}
		if best != pair.cost || route != best {
			outcomes = append(outcomes, p.outcome(i, best, route))
		}
	}
	return outcomes, nil
}

func (p *patcher) terminal(fragment, node int32) uint64 {
	return uint64(fragment)<<32 | uint64(p.Line.Position(node))
}

func (p *patcher) terminalAt(node int32) uint64 {
	return p.terminal(p.fragments.of(p.Place[node]), node)
}

// joinTerminals solves the network of the terminals. Inside a fragment, the cost between two of them is the worst
// between neighbours on the line from one to the other, so only neighbours need a link.
func (p *patcher) joinTerminals() {
	p.terminals = p.terminals[:0]
	for _, l := range p.links {
		p.terminals = append(p.terminals, p.terminalAt(l.a), p.terminalAt(l.b))
	}
	slices.Sort(p.terminals)
	p.terminals = slices.Compact(p.terminals)
	for i := range p.links {
		l := &p.links[i]
		l.a, l.b = int32(lastAtMost(p.terminals, p.terminalAt(l.a))), int32(lastAtMost(p.terminals, p.terminalAt(l.b)))
	}
	for i := 1; i < len(p.terminals); i++ {
		if a, b := p.terminals[i-1], p.terminals[i]; a>>32 == b>>32 {
			p.links = append(p.links, link{p.Cost(p.nodeAt[uint32(a)], p.nodeAt[uint32(b)]), int32(i - 1), int32(i), true})
		}
	}
	slices.SortFunc(p.links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
	p.best.reset(len(p.terminals))
	p.route.reset(len(p.terminals))
	for _, l := range p.links {
		p.best.link(l.a, l.b, l.cost)
		if l.inForest {
			p.route.link(l.a, l.b, l.cost)
		}
	}
}

// nearestTerminal returns the terminal of a fragment that a node in it reaches at the least cost, and that cost, which
// is noRoute if there is none. Going by way of it to any other terminal there costs no more than going straight.
func (p *patcher) nearestTerminal(fragment, node int32) (terminal int32, cost uint64) {
	before := lastAtMost(p.terminals, p.terminal(fragment, node))
	least := int32(forest.Apart)
	for i := max(before, 0); i < min(before+2, len(p.terminals)); i++ {
		if key := p.terminals[i]; int32(key>>32) == fragment {
			if rank := p.Line.Bottleneck(node, p.nodeAt[uint32(key)]); rank < least {
				terminal, least = int32(i), rank
			}
		}
	}
	return terminal, p.RankCost(least)
}
