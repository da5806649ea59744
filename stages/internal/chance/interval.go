// Package chance says what random draws tell of a probability.
package chance

import "math"

const (
	// MinutesInYear turns a share of the time into minutes a year.
	MinutesInYear = 365 * 24 * 60
	// EnoughHits is where an interval narrows to about half of its estimate, each way.
	EnoughHits = 20
)

// Interval returns the 95% interval of Clopper and Pearson for a probability, from its hits in some draws. It misses in
// at most 5% of runs however rare the hits are, which the usual normal interval does not.
func Interval(hits, draws int) (low, high float64) {
	share := float64(hits) / float64(draws)
	low, high = 0, 1
	if hits > 0 {
		low = limitOf(share, 0, func(p float64) float64 { return atMost(draws-hits, draws, math.Log1p(-p), math.Log(p)) })
	}
	if hits < draws {
		high = limitOf(share, 1, func(p float64) float64 { return atMost(hits, draws, math.Log(p), math.Log1p(-p)) })
	}
	return low, high
}

// limitOf finds by bisection where a tail falls to 2.5%, between a probability inside the interval and one outside.
func limitOf(inside, outside float64, tail func(p float64) float64) float64 {
	for math.Abs(inside-outside) > 1e-12*inside {
		if middle := (inside + outside) / 2; tail(middle) > 0.025 {
			inside = middle
		} else {
			outside = middle
		}
	}
	return outside
}

// atMost returns the chance of at most k hits in n draws, from the logarithms of the chances of a hit and a miss.
// k is at most the mean, so the terms shrink from the first.
func atMost(k, n int, logHit, logMiss float64) (sum float64) {
	logFactorial := func(x int) float64 {
		y, _ := math.Lgamma(float64(x + 1))
		return y
	}
	term := math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k) + float64(k)*logHit + float64(n-k)*logMiss)
	for odds := math.Exp(logMiss - logHit); k >= 0 && term > 1e-17*sum; k-- {
		sum, term = sum+term, term*odds*float64(k)/float64(n-k+1)
	}
	return sum
}
