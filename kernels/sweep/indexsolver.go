package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// indexSolver solves scenarios on the index.
//
// Cutting the forest at its changed edges leaves fragments, inside which the index still holds. The best routes of
// the changed network need only those fragments and a few links between them: the changed edges, and the edges that
// replace the worsened ones. So it solves the small network of the links' ends, its terminals, and joins each end of
// a pair to the nearest terminal in its fragment.
type indexSolver struct {
	*indexBase
	affected  pairSet
	fragments fragments
	links     []link
	// terminals is sorted. Each has its fragment in the high 32 bits, and its position on the line in the low ones.
	terminals []uint64
	// best joins the terminals over all links, and route over those of the base forest.
	best, route unionFind
}

// link is an edge between two nodes or, later, two terminals.
type link struct {
	cost     uint64
	a, b     int32
	edge     int32 // set only if it replaces a worsened edge
	inForest bool
}

func newIndexSolver(x *indexBase) *indexSolver {
	return &indexSolver{indexBase: x, affected: newPairSet(len(x.pairs)), fragments: fragments{indexBase: x}}
}

// solveOne answers one change from the index alone.
func (s *indexSolver) solveOne(c Change, outcomes []Outcome) []Outcome {
	cost := s.costAfter(c)
	if !s.addAffected(c, cost) {
		return outcomes
	}
	child := s.childOf(c.Edge)
	if cost > s.costBefore(c.Edge) {
		best := min(cost, s.BackupCost(child))
		for _, pair := range s.affected.drain() {
			outcomes = append(outcomes, s.outcome(pair, max(best, s.pairs[pair].cost), cost))
		}
		return outcomes
	}
	u, v := s.network.Src[c.Edge], s.network.Dst[c.Edge]
	for _, i := range s.affected.drain() {
		from, to, route := s.pairs[i].nodes[0], s.pairs[i].nodes[1], s.pairs[i].cost
		if best := max(cost, min(max(s.Cost(from, u), s.Cost(v, to)), max(s.Cost(from, v), s.Cost(u, to)))); best < route {
			// An edge of the forest that helps a pair lies on its route.
			if child != forest.None {
				route = best
			}
			outcomes = append(outcomes, s.outcome(i, best, route))
		}
	}
	return outcomes
}

// outcome returns a pair's outcome from the costs of its best route and of its base route.
func (x *indexBase) outcome(pair int32, best, route uint64) Outcome {
	if best == noRoute {
		return Outcome{Pair: pair, Cut: true}
	}
	return Outcome{Pair: pair, RouteOptimal: route == best, Value: x.Order.Weight(best)}
}

func (x *indexBase) costBefore(edge int32) uint64 { return x.Order.Key(x.network.Weight[edge]) }

// addAffected adds the pairs that a change may affect, alone or with others, and reports whether there are any so far.
func (s *indexSolver) addAffected(c Change, cost uint64) bool {
	if !c.Fails && cost < s.costBefore(c.Edge) {
		s.addHelped(c.Edge, cost, &s.affected)
	} else if s.used.has(c.Edge) {
		s.addRoutesOver(s.Subtree(s.childOf(c.Edge)), cost, &s.affected)
	}
	return len(s.affected.list) > 0
}

func (s *indexSolver) solve(ctx context.Context, changes changeList, outcomes []Outcome) ([]Outcome, error) {
	for _, c := range changes {
		s.addAffected(c, s.costAfter(c))
	}
	if len(s.affected.list) == 0 {
		return outcomes, nil
	}
	pairs := s.affected.drain()
	s.links = s.fragments.cut(changes, s.links[:0])
	s.links = s.fragments.reconnect(ctx, changes, s.links)
	if err := ctx.Err(); err != nil {
		return outcomes, err
	}
	s.joinTerminals()

	for _, i := range pairs {
		if best, route := s.costs(i); best != s.pairs[i].cost || route != best {
			outcomes = append(outcomes, s.outcome(i, best, route))
		}
	}
	return outcomes, nil
}

// costs returns the costs of a pair's best route and of its base route, once the terminals are joined.
func (s *indexSolver) costs(i int32) (best, route uint64) {
	pair := &s.pairs[i]
	from, to := s.fragments.of(pair.places[0]), s.fragments.of(pair.places[1])
	best, route = noRoute, noRoute
	a, first := s.nearestTerminal(from, pair.nodes[0])
	b, last := s.nearestTerminal(to, pair.nodes[1])
	if outer := max(first, last); outer != noRoute {
		best, route = max(outer, s.best.between(a, b)), max(outer, s.route.between(a, b))
	}
	if from == to {
		return min(best, pair.cost), pair.cost
	}
	return best, route
}

func (s *indexSolver) terminal(fragment, node int32) uint64 {
	return uint64(fragment)<<32 | uint64(s.Line.Position(node))
}

func (s *indexSolver) terminalAt(node int32) uint64 {
	return s.terminal(s.fragments.of(s.Place[node]), node)
}

// joinTerminals solves the network of the terminals. Inside a fragment, the cost between two of them is the worst
// between neighbours on the line from one to the other, so only neighbours need a link.
func (s *indexSolver) joinTerminals() {
	s.terminals = s.terminals[:0]
	for _, l := range s.links {
		s.terminals = append(s.terminals, s.terminalAt(l.a), s.terminalAt(l.b))
	}
	slices.Sort(s.terminals)
	s.terminals = slices.Compact(s.terminals)
	for i := range s.links {
		l := &s.links[i]
		l.a, l.b = int32(lastAtMost(s.terminals, s.terminalAt(l.a))), int32(lastAtMost(s.terminals, s.terminalAt(l.b)))
	}
	for i := 1; i < len(s.terminals); i++ {
		if a, b := s.terminals[i-1], s.terminals[i]; a>>32 == b>>32 {
			s.links = append(s.links, link{cost: s.Cost(s.nodeAt[uint32(a)], s.nodeAt[uint32(b)]), a: int32(i - 1), b: int32(i), inForest: true})
		}
	}
	slices.SortFunc(s.links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
	s.best.reset(len(s.terminals))
	s.route.reset(len(s.terminals))
	for _, l := range s.links {
		s.best.link(l.a, l.b, l.cost)
		if l.inForest {
			s.route.link(l.a, l.b, l.cost)
		}
	}
}

// nearestTerminal returns the terminal of a fragment that a node in it reaches at the least cost, and that cost, which
// is noRoute if there is none. Going by way of it to any other terminal there costs no more than going straight.
func (s *indexSolver) nearestTerminal(fragment, node int32) (terminal int32, cost uint64) {
	before := lastAtMost(s.terminals, s.terminal(fragment, node))
	least := int32(forest.Disconnected)
	for i := max(before, 0); i < min(before+2, len(s.terminals)); i++ {
		if key := s.terminals[i]; int32(key>>32) == fragment {
			if rank := s.Line.Bottleneck(node, s.nodeAt[uint32(key)]); rank < least {
				terminal, least = int32(i), rank
			}
		}
	}
	return terminal, s.RankCost(least)
}
