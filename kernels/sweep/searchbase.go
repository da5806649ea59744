package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/internal/group"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// searchBase is a Base made from the answers of package shortest or bottleneck. Its scenarios may need searches.
type searchBase struct {
	*Base
	pairs         []kernels.Pair
	directed      bool
	searchWeights []float64 // by edge
	whole         bool      // all lengths are integers
	costs         []uint64  // by pair
	routes        [][]kernels.Step
	dependents    group.Lists[int, dependent] // by edge, in order of pair
	graph         func() search.Graph
	atlas         *search.Deferred[search.Atlas] // for lengths and reliabilities
}

// dependent is a pair whose answer lists an edge: as this step of its route or, if step is None, as a rival that beats
// the route once its weight passes the limit.
type dependent struct {
	pair, step int32
	limit      float64
}

// FromAnswers prepares the routes that package shortest or bottleneck found on this network, with an answer for each
// pair. A rival may be left out if no scenario takes it past its range. It keeps the slices of the network and routes.
//
// One change is then mostly settled by the ranges. Otherwise each pair that the changes can affect costs at
// most one search from both of its ends, which stops at the value of its base route. On a road-like network,
// many searches for shortest routes round failures soon give way to A*.
func FromAnswers(network kernels.Network, pairs []kernels.Pair, answers []kernels.Answer, options Options) (*Base, error) {
	if err := network.Validate(); err != nil {
		return nil, err
	}
	if len(answers) != len(pairs) {
		return nil, errors.New("there must be an answer for each pair")
	}
	b := newBase(network, len(pairs), options.Analysis)
	x := &searchBase{Base: b, pairs: pairs, directed: options.Directed, costs: make([]uint64, len(pairs)), routes: make([][]kernels.Step, len(pairs))}
	if err := x.readWeights(options.Workers); err != nil {
		return nil, err
	}
	if err := x.listDependents(answers); err != nil {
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
			x.costs[i] = b.objective.Join(x.costs[i], x.costBefore(step.Edge))
		}
	}
	searched := network
	searched.Weight = x.searchWeights
	x.graph = sync.OnceValue(func() search.Graph { return search.NewGraph(searched, options.Directed, options.Workers) })
	if options.Prepared != nil {
		x.atlas = options.Prepared.Atlas(network, options.Directed, b.objective.Reliable)
	}
	if x.atlas == nil {
		x.atlas = search.DeferAtlas(searched, x.graph, search.Budget(options.SpareBytes, network, options.Workers), options.Workers)
	}
	b.searchBase = x
	return b, nil
}

func (x *searchBase) readWeights(workers int) error {
	weights := x.network.Weight
	if e := slices.IndexFunc(weights, func(weight float64) bool { return !x.objective.Allows(weight) }); e >= 0 {
		return fmt.Errorf("edge %d cannot have the weight %v", e, weights[e])
	}
	x.searchWeights = x.objective.SearchWeights(workers, weights)
	x.whole = x.objective == objective.Shortest && !slices.ContainsFunc(weights, func(weight float64) bool { return !isWhole(weight) })
	return nil
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

func (x *searchBase) costBefore(edge int32) uint64 { return x.objective.Cost(x.searchWeights[edge]) }

// listDependents groups the steps and rivals of all answers by edge.
func (x *searchBase) listDependents(answers []kernels.Answer) (err error) {
	edges := len(x.network.Src)
	x.dependents = group.Collect[int](edges, func(add func(int32, dependent)) {
		checked := func(edge int32, d dependent) {
			if uint(edge) < uint(edges) {
				add(edge, d)
			} else {
				err = fmt.Errorf("the answer of pair %d has edge %d, which is not in the network", d.pair, edge)
			}
		}
		for i, answer := range answers {
			for step := range answer.Route {
				checked(answer.Route[step].Edge, dependent{pair: int32(i), step: int32(step)})
			}
			for _, rival := range answer.Rivals {
				best, _ := x.objective.Order.Limits(rival.Range)
				checked(rival.Edge, dependent{int32(i), search.None, best})
			}
		}
	})
	return err
}
