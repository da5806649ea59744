package flow_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels/flow"
)

var inf = math.Inf(1)

// shape says what a random problem may hold. Its numbers are small and whole, so ties abound.
type shape struct {
	nodes, edges         int
	costs                int // the number of distinct costs
	segments, quadratics bool
	anySupplies          bool // do not take the supplies from a feasible flow
}

func randomProblem(r *rand.Rand, s shape) flow.Problem {
	var p flow.Problem
	p.Nodes = 1 + r.IntN(s.nodes)
	p.Supply = make([]float64, p.Nodes)
	idle := r.IntN(4)
	for e := range r.IntN(s.edges + 1) {
		src, dst := r.IntN(p.Nodes), r.IntN(p.Nodes)
		cost, least, capacity, q := float64(r.IntN(s.costs)), 0.0, float64(r.IntN(6)), 0.0
		if r.IntN(6) == 0 {
			cost = -1 - cost
		}
		switch r.IntN(16) {
		case 0, 1:
			least = min(float64(r.IntN(3)), capacity)
		case 2:
			least = -float64(r.IntN(4))
		case 3:
			if r.IntN(4) == 0 && s.nodes < 20 {
				least = -inf
			}
		}
		x := max(least, 0)
		if r.IntN(4) >= idle {
			x = max(x, float64(r.IntN(int(capacity)+1)))
		}
		p.Supply[src] += x
		p.Supply[dst] -= x
		unlimited := r.IntN(4) == 0 && (cost >= 0 || s.nodes < 20)
		if s.segments && r.IntN(3) == 0 {
			for slope, more := cost, 1+r.IntN(3); more > 0; more-- {
				slope += float64(r.IntN(3))
				p.Segments = append(p.Segments, flow.Segment{Edge: int32(e), Length: float64(r.IntN(3)), Cost: slope})
			}
			if unlimited {
				p.Segments[len(p.Segments)-1].Length = inf
			}
		} else if unlimited {
			capacity = inf
		}
		if s.quadratics && r.IntN(2) == 0 {
			q = float64(1+r.IntN(4)) / 2
		}
		p.Src, p.Dst, p.Weight = append(p.Src, int32(src)), append(p.Dst, int32(dst)), append(p.Weight, cost)
		p.MinFlow, p.Capacity, p.Quadratic = append(p.MinFlow, least), append(p.Capacity, capacity), append(p.Quadratic, q)
	}
	if s.anySupplies {
		moved := float64(r.IntN(4))
		p.Supply[r.IntN(p.Nodes)] += moved
		p.Supply[r.IntN(p.Nodes)] -= moved
	}
	return p
}

// rescaled returns the problem with other units of cost and of flow.
func rescaled(p flow.Problem, cost, amount func(float64) float64) flow.Problem {
	each := func(values []float64, f func(float64) float64) []float64 {
		values = slices.Clone(values)
		for i := range values {
			values[i] = f(values[i])
		}
		return values
	}
	p.Weight, p.Quadratic = each(p.Weight, cost), each(p.Quadratic, func(q float64) float64 { return cost(q) / amount(1) })
	p.Supply, p.MinFlow, p.Capacity = each(p.Supply, amount), each(p.MinFlow, amount), each(p.Capacity, amount)
	p.Segments = slices.Clone(p.Segments)
	for i, s := range p.Segments {
		p.Segments[i] = flow.Segment{Edge: s.Edge, Length: amount(s.Length), Cost: cost(s.Cost)}
	}
	return p
}

// curve returns edge e's slopes on both sides of x, its cost at x, and its whole capacity.
func curve(p flow.Problem, e int, x float64) (left, right, cost, capacity float64) {
	left, right, cost, capacity = p.Weight[e], p.Weight[e], p.Weight[e]*x, p.Capacity[e]
	slope := p.Weight[e]
	for _, s := range p.Segments {
		if int(s.Edge) != e {
			continue
		}
		if x > capacity {
			left, cost = s.Cost, cost+(s.Cost-slope)*(x-capacity)
		}
		if x >= capacity {
			right = s.Cost
		}
		slope, capacity = s.Cost, capacity+s.Length
	}
	q := p.Quadratic[e]
	return left + 2*q*x, right + 2*q*x, cost + q*x*x, capacity
}

type move struct {
	edge     int
	from, to int32
	cost     float64
}

func moves(p flow.Problem, flows []float64) (all []move) {
	for e, x := range flows {
		left, right, _, capacity := curve(p, e, x)
		if x < capacity {
			all = append(all, move{e, p.Src[e], p.Dst[e], right})
		}
		if x > p.MinFlow[e] {
			all = append(all, move{e, p.Dst[e], p.Src[e], -left})
		}
	}
	return all
}

// optimalAfter is the definition: it shifts one edge's costs and looks for a better flow, by Bellman and Ford.
func optimalAfter(p flow.Problem, flows []float64, edge int, shift float64) bool {
	all := moves(shifted(p, edge, shift), flows)
	distance := make([]float64, p.Nodes)
	for range p.Nodes + 1 {
		settled := true
		for _, m := range all {
			if d := distance[m.from] + m.cost; d < distance[m.to]-1e-10 {
				distance[m.to], settled = d, false
			}
		}
		if settled {
			return true
		}
	}
	return false
}

func shifted(p flow.Problem, edge int, shift float64) flow.Problem {
	p.Weight, p.Segments = slices.Clone(p.Weight), slices.Clone(p.Segments)
	p.Weight[edge] += shift
	for i := range p.Segments {
		if int(p.Segments[i].Edge) == edge {
			p.Segments[i].Cost += shift
		}
	}
	return p
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-11*max(1, min(math.Abs(a), math.Abs(b)))
}

// checkCertificate checks feasibility, complementary slackness and the total.
func checkCertificate(t *testing.T, p flow.Problem, s *flow.Solution) {
	t.Helper()
	outflow, total := make([]float64, p.Nodes), 0.0
	for e, x := range s.Flow {
		left, right, cost, capacity := curve(p, e, x)
		outflow[p.Src[e]] += x
		outflow[p.Dst[e]] -= x
		total += cost
		gap, reduced := s.Potential[p.Src[e]]-s.Potential[p.Dst[e]], s.ReducedCost[e]
		rises, falls := x < capacity, x > p.MinFlow[e]
		switch {
		case x < p.MinFlow[e] || x > capacity:
			t.Fatalf("edge %d: flow %v is out of bounds\n%+v", e, x, p)
		case rises && (right < gap && !near(right, gap) || reduced < 0), falls && (left > gap && !near(left, gap) || reduced > 0):
			t.Fatalf("edge %d: slopes %v and %v, reduced cost %v, potentials %v apart\n%+v", e, left, right, reduced, gap, p)
		case rises && !near(s.MarginalRight[e], right), falls && !near(s.MarginalLeft[e], left):
			t.Fatalf("edge %d: marginals %v and %v, want %v and %v\n%+v", e, s.MarginalLeft[e], s.MarginalRight[e], left, right, p)
		case s.MarginalLeft[e] == s.MarginalRight[e] && !near(reduced+gap, s.MarginalLeft[e]):
			t.Fatalf("edge %d: reduced cost %v, want %v\n%+v", e, reduced, s.MarginalLeft[e]-gap, p)
		}
	}
	if !slices.EqualFunc(outflow, p.Supply, near) || !near(total, s.Cost) {
		t.Fatalf("outflows %v, cost %v, want cost %v\n%+v", outflow, s.Cost, total, p)
	}
}

// checkCycle checks that a witness is a closed walk and costs what it says, which is less than nothing.
// With no flows it must be endless.
func checkCycle(t *testing.T, p flow.Problem, flows []float64, c flow.Cycle) {
	t.Helper()
	var tails, heads []int32
	total := 0.0
	for i, e := range c.Edges {
		x := 1e6
		if flows != nil {
			x = flows[e]
		} else if c.Against[i] {
			x = -x
		}
		left, right, _, capacity := curve(p, int(e), x)
		tail, head, cost, open := p.Src[e], p.Dst[e], right, x < capacity
		if c.Against[i] {
			tail, head, cost, open = head, tail, -left, x > p.MinFlow[e]
		}
		if !open || flows == nil && p.Quadratic[e] > 0 {
			t.Fatalf("cycle %+v is blocked at edge %d\n%+v", c, e, p)
		}
		tails, heads, total = append(tails, tail), append(heads, head), total+cost
	}
	if !slices.Equal(append(tails[1:], tails[0]), heads) || total >= 0 || !near(total, c.Cost) {
		t.Fatalf("cycle %+v is not closed or costs %v\n%+v", c, total, p)
	}
}

func checkCut(t *testing.T, p flow.Problem, cut *flow.InfeasibleError) {
	t.Helper()
	need, limit := 0.0, 0.0
	for _, v := range cut.Nodes {
		need -= p.Supply[v]
	}
	for e := range p.Src {
		_, _, _, capacity := curve(p, e, 0)
		switch from, to := slices.Contains(cut.Nodes, p.Src[e]), slices.Contains(cut.Nodes, p.Dst[e]); {
		case to && !from:
			limit += capacity
		case from && !to:
			limit -= p.MinFlow[e]
		}
	}
	if need <= limit || !near(need, cut.Need) || !near(limit, cut.Limit) {
		t.Fatalf("cut %+v needs %v and can get %v\n%+v", *cut, need, limit, p)
	}
}

// isFeasible tries every cut (Hoffman's condition).
func isFeasible(p flow.Problem) bool {
	for set := range 1 << p.Nodes {
		spare := 0.0
		for v, supply := range p.Supply {
			spare += float64(set>>v&1) * supply
		}
		for e := range p.Src {
			if from, to := set>>p.Src[e]&1, set>>p.Dst[e]&1; to > from {
				_, _, _, capacity := curve(p, e, 0)
				spare += capacity
			} else if from > to {
				spare -= p.MinFlow[e]
			}
		}
		if spare < 0 {
			return false
		}
	}
	return true
}

// checkRanges checks that the flow is optimal at each limit and not just beyond it. Of many edges it takes a sample.
func checkRanges(t *testing.T, p flow.Problem, s *flow.Solution, limits []flow.Limits) {
	t.Helper()
	for e := 0; e < len(limits); e += 1 + len(limits)/250 {
		l := limits[e]
		for sign, room := range map[float64]float64{-1: l.Lower, 1: l.Upper} {
			if math.Signbit(room) || !optimalAfter(p, s.Flow, e, sign*min(room, 1e4)) ||
				room < inf && optimalAfter(p, s.Flow, e, sign*(room+1e-6)) {
				t.Fatalf("edge %d: %+v is wrong on side %v for flows %v\n%+v", e, l, sign, s.Flow, p)
			}
		}
		if !near(l.Min, p.Weight[e]-l.Lower) || !near(l.Max, p.Weight[e]+l.Upper) {
			t.Fatalf("edge %d of cost %v: %+v", e, p.Weight[e], l)
		}
	}
}
