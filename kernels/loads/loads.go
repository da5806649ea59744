// Package loads routes demands over shortest routes, and says what each edge carries when edges fail or change length.
// It is plumbing for edgetol's sweeps.
//
// Each node splits what it holds for a target evenly over its arcs that lie on a shortest route, as OSPF and IS-IS do.
// Lengths are added as the decimals that they print as, so 0.1 + 0.2 ties with 0.3. Loads are summed as integers, to
// about 30 digits of the total demand, so a scenario gives the same bits as routing its network afresh.
package loads

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/sweep"
)

// BytesPerNodeAndTarget is most of the memory of a [Base].
const BytesPerNodeAndTarget = 40

// Problem is a network with its demands.
type Problem struct {
	// Arcs run from Src to Dst, and their weights are lengths above 0.
	Arcs kernels.Network
	// EdgeOf says which of so many Edges each arc belongs to. The arcs of an edge change together, and its load is that of
	// the busiest.
	EdgeOf []int32
	Edges  int
	// Demand has an amount for each pair. A pair whose ends are not nodes, or have no route, loads nothing.
	Pairs  []kernels.Pair
	Demand []float64
	// Longest is the greatest length that a change will give an edge, if that is more than any has now.
	Longest float64
}

// Load is what an edge carries.
type Load struct {
	Edge   int32
	Amount float64
}

// Base is a network with its demands routed. It is safe for concurrent use.
type Base struct {
	src, dst, edgeOf []int32
	arcsOf           group.Lists[int32, int32] // by edge
	out, in          group.Lists[int32, hop]   // by node
	lengths, carried []fixed                   // by arc
	// Lengths are in units of 10^-places, and loads in units of 2^-shift.
	places, shift int
	longest       float64
	// targets has, for each node that some demand goes to, the state of every node.
	targets [][]state
}

// hop is an arc as one of its ends sees it.
type hop struct{ arc, other int32 }

// state is a node's part in the routes to one target.
type state struct {
	distance, held fixed
	// ways counts its arcs that lie on a shortest route, and way is one of them.
	ways, way int32
}

// Route routes the demands, with one search for each target. No result depends on the number of workers.
func Route(ctx context.Context, p Problem, workers int) (*Base, error) {
	if err := p.Arcs.Validate(); err != nil {
		return nil, err
	}
	if len(p.EdgeOf) != len(p.Arcs.Src) || len(p.Demand) != len(p.Pairs) {
		return nil, errors.New("there must be an edge for each arc, and a demand for each pair")
	}
	nodes := p.Arcs.Nodes
	b := &Base{src: p.Arcs.Src, dst: p.Arcs.Dst, edgeOf: p.EdgeOf, arcsOf: group.Indexes(p.Edges, p.EdgeOf),
		out: hops(nodes, p.Arcs.Src, p.Arcs.Dst), in: hops(nodes, p.Arcs.Dst, p.Arcs.Src), carried: make([]fixed, len(p.EdgeOf))}
	if err := b.readLengths(p); err != nil {
		return nil, err
	}
	ends, err := b.placeDemands(p)
	if err != nil {
		return nil, err
	}
	byWorker := make([][]fixed, max(workers, 1))
	flat.Each(len(byWorker), len(ends), func(worker, t int) {
		if byWorker[worker] == nil {
			byWorker[worker] = make([]fixed, len(b.carried))
		}
		if ctx.Err() == nil {
			b.routeTo(ends[t], b.targets[t], byWorker[worker])
		}
	})
	for _, carried := range byWorker {
		for arc, amount := range carried {
			b.carried[arc] = b.carried[arc].plus(amount)
		}
	}
	return b, ctx.Err()
}

func hops(nodes int, from, to []int32) group.Lists[int32, hop] {
	return group.Collect[int32](nodes, func(add func(int32, hop)) {
		for arc, node := range from {
			add(node, hop{int32(arc), to[arc]})
		}
	})
}

// readLengths takes the smallest unit in which the longest possible route still fits.
func (b *Base) readLengths(p Problem) (err error) {
	b.longest = p.Longest
	for _, length := range p.Arcs.Weight {
		b.longest = max(b.longest, length)
	}
	b.places = int(math.Floor((usableBits - math.Log2(b.longest) - math.Log2(float64(p.Arcs.Nodes))) * math.Log10(2)))
	b.lengths = make([]fixed, len(b.src))
	for arc := 0; arc < len(b.lengths) && err == nil; arc++ {
		b.lengths[arc], err = b.length(p.Arcs.Weight[arc])
	}
	return err
}

func (b *Base) length(x float64) (fixed, error) {
	if !(x > 0 && x <= b.longest) || math.IsInf(b.longest, 1) {
		return fixed{}, fmt.Errorf("the length %v is not above 0, finite and at most %v", x, b.longest)
	}
	length, exact := scaled(x, b.places, 0)
	if !exact {
		return length, fmt.Errorf("the lengths %v and %v are too far apart to add up exactly", x, b.longest)
	}
	return length, nil
}

// placeDemands gives each target its states, in which every node holds its own demand. It returns the targets' nodes.
func (b *Base) placeDemands(p Problem) (ends []int32, err error) {
	total, nodes := 0.0, uint32(p.Arcs.Nodes)
	for _, demand := range p.Demand {
		if total += demand; !(demand >= 0) || math.IsInf(total, 1) {
			return nil, errors.New("demands must be 0 or more, with a finite sum")
		}
	}
	_, exponent := math.Frexp(total)
	b.shift = usableBits - exponent
	statesOf := make([][]state, nodes)
	for i, pair := range p.Pairs {
		if uint32(pair.Src) >= nodes || uint32(pair.Dst) >= nodes || p.Demand[i] == 0 {
			continue
		}
		if statesOf[pair.Dst] == nil {
			statesOf[pair.Dst] = make([]state, nodes)
			ends, b.targets = append(ends, pair.Dst), append(b.targets, statesOf[pair.Dst])
		}
		amount, _ := scaled(p.Demand[i], 0, b.shift)
		source := &statesOf[pair.Dst][pair.Src]
		source.held = source.held.plus(amount)
	}
	return ends, nil
}

// routeTo finds the distances to a target, and then hands on what each node holds, from far to near.
func (b *Base) routeTo(target int32, states []state, carried []fixed) {
	for node := range states {
		states[node].distance = never
	}
	states[target].distance = fixed{}
	settled, q := make([]int32, 0, len(states)), queue{{node: target}}
	for len(q) > 0 {
		e := q.pop()
		if e.key != states[e.node].distance {
			continue
		}
		settled = append(settled, e.node)
		for _, h := range b.in.Of(e.node) {
			if s, distance := &states[h.other], e.key.plus(b.lengths[h.arc]); distance.less(s.distance) {
				s.distance, s.ways, s.way = distance, 1, h.arc
				q.push(distance, h.other)
			} else if distance == s.distance {
				s.ways++
			}
		}
	}
	var ways []hop
	for i := len(settled) - 1; i > 0; i-- {
		if s := &states[settled[i]]; !s.held.isZero() {
			share := s.held.over(s.ways)
			ways = b.waysOf(states, settled[i], ways[:0])
			for _, h := range ways {
				carried[h.arc], states[h.other].held = carried[h.arc].plus(share), states[h.other].held.plus(share)
			}
		}
	}
}

// waysOf appends the arcs of a node that lie on a shortest route in the base network.
func (b *Base) waysOf(states []state, node int32, ways []hop) []hop {
	if s := &states[node]; s.ways == 1 {
		return append(ways, hop{s.way, b.dst[s.way]})
	}
	for _, h := range b.out.Of(node) {
		if b.isWay(states, node, h.arc, h.other) {
			ways = append(ways, h)
		}
	}
	return ways
}

func (b *Base) isWay(states []state, src, arc, dst int32) bool {
	return states[src].distance == states[dst].distance.plus(b.lengths[arc])
}

// Load returns what an edge carries in the base network.
func (b *Base) Load(edge int32) float64 { return b.busiest(edge, b.carried) }

func (b *Base) busiest(edge int32, carried []fixed) float64 {
	var most fixed
	for _, arc := range b.arcsOf.Of(edge) {
		if most.less(carried[arc]) {
			most = carried[arc]
		}
	}
	return most.float(b.shift)
}

// Solve applies the changes together, each to another edge, and appends the loads that then differ from the base
// network's, in no set order. Its work follows the nodes whose routes change.
func (s *Solver) Solve(ctx context.Context, changes []sweep.Change, loads []Load) ([]Load, error) {
	defer s.restore()
	if err := s.apply(changes); err != nil {
		return loads, err
	}
	for _, states := range s.base.targets {
		if s.isAffected(states) {
			if err := ctx.Err(); err != nil {
				return loads, err
			}
			s.reroute(states)
		}
	}
	for _, edge := range s.moved {
		if amount := s.base.busiest(edge, s.carried); amount != s.base.Load(edge) {
			loads = append(loads, Load{edge, amount})
		}
	}
	return loads, nil
}
