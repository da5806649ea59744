package shortest

import (
	"fmt"
	"math"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// metric translates between the user's weights and the lengths that the searches add up.
type metric struct {
	reliable bool    // a weight is a reliability, and its length is -log(weight)
	whole    bool    // all lengths are integers
	longest  float64 // of any one edge
}

// measure checks the network and returns it with lengths for weights.
func measure(network kernels.Network, options Options) (kernels.Network, metric, error) {
	if err := network.Validate(); err != nil {
		return network, metric{}, err
	}
	m := metric{reliable: options.Reliable, whole: !options.Reliable}
	if m.reliable {
		weights, lengths := network.Weight, flat.Make[float64](len(network.Weight))
		for e, weight := range weights {
			if weight <= 0 || weight > 1 {
				return network, m, fmt.Errorf("edge %d has the reliability %v; it must be above 0 and at most 1", e, weight)
			}
		}
		flat.Ranges(options.Workers, len(weights), func(from, to int) {
			for e := from; e < to; e++ {
				lengths[e] = m.length(weights[e])
			}
		})
		network.Weight = lengths
	}
	total := 0.0
	for e, length := range network.Weight {
		if length < 0 {
			return network, m, fmt.Errorf("edge %d has the length %v; it must be 0 or more", e, length)
		}
		if length > m.longest {
			m.longest = length
		}
		m.whole = m.whole && length == math.Trunc(length)
		total += length
	}
	// A detour's walk may use an edge more than once.
	if total > math.MaxFloat64/4 {
		return network, m, fmt.Errorf("the lengths, of up to %v, are too large to add up; leave out closed edges instead", m.longest)
	}
	return network, m, nil
}

func (m metric) length(weight float64) float64 {
	if !m.reliable {
		return weight
	}
	return search.LengthOf(weight)
}

// value returns the length or reliability of some edges, or NaN if one does not exist.
func (m metric) value(weights []float64, edges []int32) float64 {
	sum, product := 0.0, 1.0
	for _, edge := range edges {
		if uint32(edge) >= uint32(len(weights)) {
			return math.NaN()
		}
		if m.reliable {
			product *= weights[edge]
		} else {
			sum += weights[edge]
		}
	}
	if m.reliable {
		return product
	}
	return sum
}

func (m metric) noise(length float64, hops int) float64 {
	return search.Noise(length, hops, m.whole, m.reliable)
}

// onRoute is the range of a route's edge whose length can grow by extra.
func (m metric) onRoute(weight, extra float64) kernels.Range {
	r := kernels.Unlimited()
	switch {
	case math.IsInf(extra, 1):
	case m.reliable:
		r.Min = weight * math.Exp(-extra)
	default:
		r.Max = weight + extra
	}
	return r
}

// offRoute is the range of an edge whose length can shrink to least.
func (m metric) offRoute(weight, least, noise float64) kernels.Range {
	r, tied := kernels.Unlimited(), m.length(weight)-least <= noise
	switch {
	case m.reliable && tied:
		r.Max = weight
	case m.reliable:
		r.Max = math.Exp(-least)
	case tied:
		r.Min = weight
	default:
		r.Min = least
	}
	return r
}
