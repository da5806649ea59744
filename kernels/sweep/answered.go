package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// answered is the base of routes that searches found.
type answered struct {
	*Base
	pairs    []kernels.Pair
	directed bool
	measures []float64 // by edge
	whole    bool      // all lengths are integers
	costs    []uint64  // by pair
	routes   [][]kernels.Step
	// The stakes in edge e are stakes[first[e]:first[e+1]], in order of pair.
	first  []int
	stakes []stake
	graph  func() search.Graph
}

// stake says that an edge is a step of a pair's route, or else a rival that beats the route past a limit.
type stake struct {
	pair, step int32
	limit      float64
}

// FromAnswers prepares the routes that package shortest or bottleneck found on this network, with an answer for each
// pair. A rival may be left out if no scenario takes it past its range. It keeps the slices of the network and routes.
//
// One change is then mostly answered from the ranges. Otherwise each pair that the changes can affect costs at
// most one search from both of its ends, which stops at the value of its base route.
func FromAnswers(network kernels.Network, pairs []kernels.Pair, answers []kernels.Answer, options Options) (*Base, error) {
	if err := network.Validate(); err != nil {
		return nil, err
	}
	if len(answers) != len(pairs) {
		return nil, errors.New("there must be an answer for each pair")
	}
	b := newBase(network, len(pairs), options.Analysis)
	x := &answered{Base: b, pairs: pairs, directed: options.Directed, costs: make([]uint64, len(pairs)), routes: make([][]kernels.Step, len(pairs))}
	if err := x.measure(options.Workers); err != nil {
		return nil, err
	}
	if err := x.listStakes(answers); err != nil {
		return nil, err
	}
	for i, answer := range answers {
		if len(answer.Route) == 0 {
			continue
		}
		if nodes := uint32(network.Nodes); uint32(pairs[i].Src) >= nodes || uint32(pairs[i].Dst) >= nodes {
			return nil, fmt.Errorf("pair %d has a route, but its ends are not nodes", i)
		}
		b.values[i], b.routed[i], x.routes[i] = answer.Value+0, true, answer.Route
		for _, step := range answer.Route {
			x.costs[i] = b.scale.join(x.costs[i], x.costBefore(step.Edge))
		}
	}
	x.graph = sync.OnceValue(func() search.Graph {
		measured := network
		measured.Weight = x.measures
		return search.NewGraph(measured, options.Directed, options.Workers)
	})
	b.answered = x
	return b, nil
}

func (x *answered) measure(workers int) error {
	weights := x.network.Weight
	if e := slices.IndexFunc(weights, func(weight float64) bool { return !x.scale.allows(weight) }); e >= 0 {
		return fmt.Errorf("edge %d cannot have the weight %v", e, weights[e])
	}
	x.measures = weights
	x.whole = x.scale.analysis == Shortest && !slices.ContainsFunc(weights, func(weight float64) bool { return !isWhole(weight) })
	if x.scale.analysis == Reliable {
		x.measures = flat.Make[float64](len(weights))
		flat.Ranges(workers, len(weights), func(from, to int) {
			for e := from; e < to; e++ {
				x.measures[e] = x.scale.measure(weights[e])
			}
		})
	}
	return nil
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

func (x *answered) costBefore(edge int32) uint64 { return x.scale.cost(x.measures[edge]) }

// listStakes sorts the steps and rivals of all answers by edge.
func (x *answered) listStakes(answers []kernels.Answer) error {
	each := func(visit func(edge int32, s stake)) {
		for i, answer := range answers {
			for step := range answer.Route {
				visit(answer.Route[step].Edge, stake{pair: int32(i), step: int32(step)})
			}
			for _, rival := range answer.Rivals {
				best, _ := x.scale.limits(rival.Range)
				visit(rival.Edge, stake{int32(i), search.None, best})
			}
		}
	}
	// A count goes two places up, so that filling in the stakes leaves each start where it belongs.
	var err error
	x.first = flat.Make[int](len(x.network.Src) + 2)
	each(func(edge int32, s stake) {
		if uint(edge) < uint(len(x.network.Src)) {
			x.first[int(edge)+2]++
		} else {
			err = fmt.Errorf("the answer of pair %d has edge %d, which is not in the network", s.pair, edge)
		}
	})
	if err != nil {
		return err
	}
	for i := 1; i < len(x.first); i++ {
		x.first[i] += x.first[i-1]
	}
	x.stakes = flat.Make[stake](x.first[len(x.first)-1])
	each(func(edge int32, s stake) {
		x.stakes[x.first[edge+1]] = s
		x.first[edge+1]++
	})
	return nil
}

func (x *answered) stakesIn(edge int32) []stake { return x.stakes[x.first[edge]:x.first[edge+1]] }
