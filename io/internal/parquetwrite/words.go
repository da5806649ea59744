package parquetwrite

import (
	"bytes"
	"math"

	"github.com/edgetol/edgetol/io/internal/encoded"
)

// minRun is the shortest run of equal values that is worth a zstd block of its own.
const minRun = 8

// run is a stretch [start, end) of equal values.
type run struct{ start, end int }

// encodeFloats takes the bits of the doubles.
func (p *pageEncoder) encodeFloats(words []int64) {
	p.runs = appendRuns(p.runs[:0], words)
	from := 0
	for _, run := range p.runs {
		p.boundFloats(words[from : run.start+1])
		from = run.end
	}
	p.boundFloats(words[from:])
	p.encodeWords(words, p.runs, false)
}

func (p *pageEncoder) boundFloats(words []int64) {
	if len(words) == 0 {
		return
	}
	// Doubles without a sign sort as their bits do, with NaN last, and integers compare faster.
	low, high := intBounds(words)
	least, most := math.Float64frombits(uint64(low)), math.Float64frombits(uint64(high))
	if low < 0 || math.IsNaN(most) {
		for _, x := range encoded.Cast[float64](words) {
			if x >= least && x <= most {
				continue
			}
			least, most = min(least, x), max(most, x) // a NaN sticks
		}
	}
	p.floats.add(least, most)
}

// encodeWords writes 8-byte values. Long runs become zstd matches directly, at the cost of the scan that found them.
// More is tried only if many values are left, and a sample of them shows that it will pay, or they are narrow:
// about half of their bytes are the same.
func (p *pageEncoder) encodeWords(words []int64, runs []run, narrow bool) {
	p.hasPlain = true
	data, loose := encoded.Cast[byte](words), len(words)
	if p.onlyPlain {
		p.compress(p.withLevels(data))
		return
	}
	for _, run := range runs {
		loose -= run.end - run.start
	}
	repeated, large := 0.0, len(data) >= smallPage
	if loose > len(words)/8 {
		repeated = repeatedShare(words, runs)
	}
	switch {
	case large && repeated > 0.02 && p.indexer.index(words, min(maxPageDictionary, len(words)/8)):
		p.distinct, p.hasIndexes = len(p.indexer.values), true
	case repeated > 0.5, !large && loose > len(words)/8:
		p.frame.compress(p.withLevels(data))
	case narrow && loose > len(words)/2:
		p.frame.huffman(p.withLevels(data))
	default:
		p.frame.start(len(p.levels) + len(data))
		p.frame.literal(p.levels)
		from := 0
		for _, run := range runs {
			p.frame.repeat(data[8*from:8*(run.start+1)], 8, 8*(run.end-run.start-1))
			from = run.end
		}
		p.frame.literal(data[8*from:])
	}
}

// appendRuns appends the runs of at least minRun equal values.
func appendRuns(runs []run, words []int64) []run {
	// Any such run holds two values that are stride apart and at multiples of stride from where the search began.
	const stride = minRun / 2
	for i, floor := 0, 0; i+stride < len(words); {
		if words[i] != words[i+stride] {
			i += stride
			continue
		}
		start, end := i, runEnd(words, i)
		for start > floor && words[start-1] == words[i] {
			start--
		}
		if end-start >= minRun {
			runs = append(runs, run{start, end})
		}
		i, floor = end, end
	}
	return runs
}

// runEnd returns the first index after start that has another value, or the length.
func runEnd(words []int64, start int) int {
	value, end := words[start], start+1
	for near := min(end+minRun, len(words)); end < near; end++ {
		if words[end] != value {
			return end
		}
	}
	// Comparing the memory with itself, one value apart, uses the runtime's vector instructions.
	data := encoded.Cast[byte](words)
	for _, chunk := range [...]int{512, 32} {
		for end+chunk <= len(words) && bytes.Equal(data[8*end:8*(end+chunk)], data[8*(end-1):8*(end+chunk-1)]) {
			end += chunk
		}
	}
	for end < len(words) && words[end] == value {
		end++
	}
	return end
}

// repeatedShare returns the share of the first values outside the runs that are not new.
func repeatedShare(words []int64, runs []run) float64 {
	const sampleSize, slotBits = 256, 10
	var seen [1 << slotBits]int64
	sampled, repeated := 0.0, 0.0
	for i := 0; i < len(words) && sampled < sampleSize; i++ {
		if len(runs) > 0 && i == runs[0].start {
			i, runs = runs[0].end-1, runs[1:]
			continue
		}
		word := words[i]
		slot := &seen[hash(word, slotBits)]
		if *slot == word {
			repeated++
		}
		*slot = word
		sampled++
	}
	return repeated / sampled
}

// hash returns a number of the given width. Doubles often differ only in their high bits, so those are folded down.
func hash(word int64, width uint) uint64 {
	return (uint64(word) ^ uint64(word)>>32) * 0x9E3779B97F4A7C15 >> (64 - width)
}
