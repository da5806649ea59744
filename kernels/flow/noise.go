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

// costNoise is the noise in prices that were found to within an absolute error, from marginal costs that were allowed
// a relative error.
//
// A cheap edge's cycles run over dearer ones, and take on their rounding. The yardstick for that is the median size
// of the costs that set the prices: the largest would let one penalty edge drown every real difference.
func costNoise(m *model, flows []int64, prices []exact.Wide, absolute, allowance float64) noise {
	if m.wholeCosts && !m.curved && absolute == 0 {
		return noise{}
	}
	var sizes []float64
	for e, x := range flows {
		gap := prices[m.Src[e]].Minus(prices[m.Dst[e]])
		left, right := m.marginals(e, x)
		size := max(math.Abs(left.Float()), math.Abs(right.Float()))
		if m.isBent(e) {
			size += math.Abs(m.bends[e].Float() * float64(x))
		}
		if min(math.Abs(left.Plus(gap).Float()), math.Abs(right.Plus(gap).Float())) < size*1e-6 {
			sizes = append(sizes, size)
		}
	}
	n := noise{absolute, 0x1p-46 + 16*allowance}
	if slices.Sort(sizes); len(sizes) > 0 {
		n.absolute += n.relative * sizes[len(sizes)/2]
	}
	return n
}
