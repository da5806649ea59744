package column

import "golang.org/x/sys/cpu"

// The dense layout spends much of its time numbering rows and then finding that they are a sequence. These do the
// first multiple of eight values with AVX2, and return how many that was.

var useAVX2 = cpu.X86.HasAVX2

func firstFour(first, step int64) [4]int64 {
	return [4]int64{first, first + step, first + 2*step, first + 3*step}
}

func fillSequenceWide(values []int64, first, step int64) (done int) {
	if done = len(values) &^ 7; done == 0 || !useAVX2 {
		return 0
	}
	start := firstFour(first, step)
	fillSequenceAVX2(&values[0], done, &start, 4*step)
	return done
}

func compareSequenceWide(values []int64, first, step int64) (done int, differs bool) {
	if done = len(values) &^ 7; done == 0 || !useAVX2 {
		return 0, false
	}
	start := firstFour(first, step)
	return done, differsFromSequenceAVX2(&values[0], done, &start, 4*step)
}

//go:noescape
func fillSequenceAVX2(values *int64, count int, start *[4]int64, stride int64)

//go:noescape
func differsFromSequenceAVX2(values *int64, count int, start *[4]int64, stride int64) bool
