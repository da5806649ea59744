package chance

import (
	"math"
	"testing"
)

func TestIntervalHasTheKnownLimits(t *testing.T) {
	for _, c := range []struct {
		hits, draws int
		low, high   float64
	}{
		{0, 10, 0, 1 - math.Pow(0.025, 0.1)}, {10, 10, math.Pow(0.025, 0.1), 1}, {5, 10, 0.187086, 0.812914}, {0, 1, 0, 0.975},
		// Rare hits are Poisson's.
		{0, 1e9, 0, 3.688879e-9}, {1, 1e9, 0.0253178e-9, 5.571643e-9}, {10, 1e9, 4.795389e-9, 18.39036e-9},
	} {
		if low, high := Interval(c.hits, c.draws); math.Abs(low-c.low) > 1e-5*c.low || math.Abs(high-c.high) > 1e-5*c.high {
			t.Errorf("%d of %d: got %v to %v, want %v to %v", c.hits, c.draws, low, high, c.low, c.high)
		}
	}
}

func TestIntervalHoldsForRareEvents(t *testing.T) {
	const draws = 300
	for p := 1e-5; p < 0.5; p *= 1.3 {
		covered, chance := 0.0, math.Pow(1-p, draws)
		for hits := 0; hits <= draws; hits++ {
			if chance > 1e-6 {
				if low, high := Interval(hits, draws); low <= p && p <= high {
					covered += chance
				}
			}
			chance *= float64(draws-hits) / float64(hits+1) * p / (1 - p)
		}
		if covered < 0.95 {
			t.Errorf("the interval holds %v in %v of all runs", p, covered)
		}
	}
}
