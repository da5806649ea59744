package flow

import (
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/flow/internal/exact"
)

// flowNoise is how many units the rounding of the supplies and bounds can account for, in a flow of the given size.
func (m *model) flowNoise(total int64) int64 {
	if !m.rounded {
		return 0
	}
	return total>>47 + 2*int64(math.Sqrt(float64(m.Nodes)))
}

// noise is the error that a sum of costs may have. It is 0 where the costs are exact.
type noise struct{ absolute, relative float64 }

// remove returns 0 for a difference that the noise explains, on an edge whose marginal cost has the given size.
func (n noise) remove(difference, size float64) float64 {
	if math.Abs(difference) <= n.absolute+n.relative*math.Abs(size) {
		return 0
	}
	return difference
}

// isRounded reports whether a slope may differ from the cost that was meant. A whole number does not, however large.
func (m *model) isRounded(slope float64) bool {
	return !m.wholeCosts && (slope != math.Trunc(slope) || math.Abs(slope) >= exact.MaxWhole)
}

// doubtfulSize returns the size of edge e's marginal cost at a flow of x, or 0 if that cost is exact.
func (m *model) doubtfulSize(e int, x int64) float64 {
	left, right := m.marginals(e, x)
	if !m.isBent(e) && !m.isRounded(left.Float()) && !m.isRounded(right.Float()) {
		return 0
	}
	return max(math.Abs(left.Float()), math.Abs(right.Float()))
}

// costNoise is the noise in prices that were found to within an absolute error, from marginal costs that were allowed
// a relative error.
//
// A cheap edge's cycles run over dearer ones, and take on their rounding. The yardstick for that is the median size
// of the inexact costs that set the prices. Penalties do not count, or they would drown every real difference.
func costNoise(m *model, flows []int64, prices []exact.Wide, absolute, allowance float64) noise {
	if m.wholeCosts && !m.curved && absolute == 0 {
		return noise{}
	}
	var sizes []float64
	var all magnitudes
	for e, x := range flows {
		gap := prices[m.Src[e]].Minus(prices[m.Dst[e]])
		left, right := m.marginals(e, x)
		size := m.doubtfulSize(e, x)
		if m.isBent(e) {
			size += math.Abs(m.bends[e].Float() * float64(x))
		}
		if all.add(size); m.curved && size == 0 {
			all.add(right.Float()) // so that a quadratic penalty stands out among linear costs
		}
		if min(math.Abs(left.Plus(gap).Float()), math.Abs(right.Plus(gap).Float())) < size*1e-6 {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	ordinary, _ := slices.BinarySearch(sizes, all.leastPenalty())
	n := noise{absolute, 0x1p-46 + 16*allowance}
	if ordinary > 0 {
		n.absolute += n.relative * sizes[ordinary/2]
	}
	return n
}

// magnitudes says which binary exponents some costs have.
type magnitudes [1 << 11]bool

func (m *magnitudes) add(cost float64) { m[math.Float64bits(math.Abs(cost))>>52] = true }

// leastPenalty returns where penalties start: beyond the first gap of some thousand times between one cost and the next.
func (m *magnitudes) leastPenalty() float64 {
	const gap = 12
	last := 0
	for exponent, used := range m {
		if used && last > 0 && exponent > last+gap {
			return math.Float64frombits(uint64(exponent) << 52)
		} else if used {
			last = exponent
		}
	}
	return math.Inf(1)
}
