package load

import (
	"slices"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/group"
)

// sums notes how parallel weights were added up, so that no sum need depend on the order of the rows.
type sums struct {
	into      []int32 // the number of the weight that each addition went to
	additions []addition
}

type addition struct {
	sum            *float64
	before, weight float64
}

func (s *sums) note(into int, sum *float64, weight float64) {
	s.into, s.additions = append(s.into, int32(into)), append(s.additions, addition{sum, *sum, weight})
}

// settle adds up again, in order of size, every sum of more than two weights.
func (s *sums) settle(allowed Allowed) {
	if len(s.into) == 0 {
		return
	}
	count := slices.Max(s.into) + 1
	bySum := group.Indexes(int(count), s.into)
	var weights []float64
	for into := range count {
		list := bySum.Of(into)
		if len(list) < 2 {
			continue
		}
		first, sum := s.additions[list[0]], 0.0
		weights = append(weights[:0], first.before)
		for _, i := range list {
			weights = append(weights, s.additions[i].weight)
		}
		slices.Sort(weights)
		for _, weight := range weights {
			sum = decimal.Add(sum, weight)
		}
		if allowed.has(sum) {
			*first.sum = sum
		}
	}
}
