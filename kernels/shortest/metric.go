package shortest

import (
	"fmt"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// metric is the objective, with what searches need to know of the network's lengths.
type metric struct {
	objective.Objective
	whole   bool    // all lengths are integers
	longest float64 // of any one edge
	total   float64 // of all edges
}

// toLengths checks the network and returns it with lengths for weights.
func toLengths(network kernels.Network, options Options) (kernels.Network, metric, error) {
	if err := network.Validate(); err != nil {
		return network, metric{}, err
	}
	m := metric{Objective: objective.Shortest, whole: true}
	if options.Reliable {
		m = metric{Objective: objective.Reliable}
		for e, weight := range network.Weight {
			if !m.Allows(weight) {
				return network, m, fmt.Errorf("edge %d has the reliability %v; it must be above 0 and at most 1", e, weight)
			}
		}
	}
	network.Weight = m.SearchWeights(options.Workers, network.Weight)
	for e, length := range network.Weight {
		if length < 0 {
			return network, m, fmt.Errorf("edge %d has the length %v; it must be 0 or more", e, length)
		}
		if length > m.longest {
			m.longest = length
		}
		m.whole = m.whole && length == math.Trunc(length)
		m.total += length
	}
	if m.total > objective.MaxLength {
		return network, m, fmt.Errorf("the lengths, of up to %v, are too large to add up; leave out closed edges instead", m.longest)
	}
	return network, m, nil
}

func (m metric) noise(length float64, hops int) float64 { return m.Noise(length, hops, m.whole) }

// onRoute is the range of a route's edge whose length can grow by extra.
func (m metric) onRoute(weight, extra float64) kernels.Range {
	switch {
	case math.IsInf(extra, 1):
		return kernels.Unlimited()
	case m.Reliable:
		return m.Order.Range(m.Order.Best(), weight*math.Exp(-extra))
	}
	return m.Order.Range(m.Order.Best(), weight+extra)
}

// offRoute is the range of an edge whose length can shrink to least. If that ties with its length, it cannot shrink.
func (m metric) offRoute(weight, least float64, ties bool) kernels.Range {
	best := least
	if ties {
		best = weight
	} else if m.Reliable {
		best = math.Exp(-least)
	}
	return m.Order.Range(best, m.Order.Worst())
}
