package search

import "math"

// LengthOf returns the length that stands for a reliability above 0: minus its logarithm.
func LengthOf(reliability float64) float64 {
	// math.Log is wrong for subnormal numbers on some processors.
	if reliability < 0x1p-1000 {
		return 100*math.Ln2 - math.Log(reliability*0x1p100)
	}
	return 0 - math.Log(reliability)
}

// Noise bounds the rounding error in the difference of two sums of about this length, with up to hops terms each.
// A difference no larger than it is a tie. The terms may be whole numbers, or stand for reliabilities.
func Noise(length float64, hops int, whole, reliable bool) float64 {
	if whole && length < 1<<53 {
		return 0
	}
	if reliable {
		length++ // a reliability's relative error is an absolute error of its logarithm
	}
	return float64(hops+4) * 0x1p-52 * length
}
