package parquetwrite

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/encoding/delta"

	"github.com/edgetol/edgetol/io/internal/encoded"
)

const (
	// maxDeltaSpread keeps packed differences within 32 bits. Wider ones save little, and readers have had bugs there.
	maxDeltaSpread = 1 << 31
	// minRun is the shortest run of equal values that is worth a zstd block of its own.
	minRun = 8
)

// run is a stretch [start, end) of equal values.
type run struct{ start, end int }

func (p *pageEncoder) encodeInts(values []int64) {
	if len(values) == 0 {
		p.encodeWords(nil, nil)
		return
	}
	step, even := evenStep(values)
	first, last := values[0], values[len(values)-1]
	least, most := min(first, last), max(first, last)
	if !even {
		least, most = intBounds(values)
	}
	p.ints.add(least, most)
	if uint64(most-least) >= maxDeltaSpread {
		p.runs = appendRuns(p.runs[:0], values)
		p.encodeWords(values, p.runs)
		return
	}
	p.hasDelta = true
	if even {
		p.packed = appendEvenDeltas(p.packed[:0], first, step, len(values))
	} else {
		p.packed, _ = new(delta.BinaryPackedEncoding).EncodeInt64(p.packed[:0], values) // it has no error to return
	}
	// Differences that need a byte or more each are noise, which zstd cannot shrink.
	if page := p.withLevels(p.packed); len(p.packed) < len(values) {
		p.frame.compress(page)
	} else {
		p.frame.start(len(page))
		p.frame.literal(page)
	}
}

// evenStep reports whether the values rise or fall by a fixed step, zero included, without overflow.
func evenStep(values []int64) (step int64, even bool) {
	if len(values) == 1 {
		return 0, true
	}
	first, last := values[0], values[len(values)-1]
	step = values[1] - first
	switch {
	case int64(int32(step)) != step, last != first+step*int64(len(values)-1), (last < first) != (step < 0):
		return 0, false
	case step == 0:
		return 0, runEnd(values, 0) == len(values)
	}
	var differs int64
	want := first
	for ; len(values) >= 4; values, want = values[4:], want+4*step {
		differs |= (values[0] ^ want) | (values[1] ^ (want + step)) | (values[2] ^ (want + 2*step)) | (values[3] ^ (want + 3*step))
	}
	for i, value := range values {
		differs |= value ^ (want + int64(i)*step)
	}
	return step, differs == 0
}

// appendEvenDeltas appends DELTA_BINARY_PACKED for evenly spaced values: every block is its step and four zero widths.
func appendEvenDeltas(dst []byte, first, step int64, count int) []byte {
	const blockSize, miniBlocks = 128, 4
	dst = append(binary.AppendUvarint(dst, blockSize), miniBlocks)
	dst = binary.AppendVarint(binary.AppendUvarint(dst, uint64(count)), first)
	for done := 1; done < count; done += blockSize {
		dst = append(binary.AppendVarint(dst, step), 0, 0, 0, 0)
	}
	return dst
}

func intBounds(values []int64) (least, most int64) {
	least, most = values[0], values[0]
	for ; len(values) >= 4; values = values[4:] {
		least = min(least, min(min(values[0], values[1]), min(values[2], values[3])))
		most = max(most, max(max(values[0], values[1]), max(values[2], values[3])))
	}
	for _, value := range values {
		least, most = min(least, value), max(most, value)
	}
	return least, most
}

// encodeFloats takes the bits of the doubles.
func (p *pageEncoder) encodeFloats(words []int64) {
	p.runs = appendRuns(p.runs[:0], words)
	values, from := encoded.Cast[float64](words), 0
	for _, run := range p.runs {
		p.boundFloats(values[from : run.start+1])
		from = run.end
	}
	p.boundFloats(values[from:])
	p.encodeWords(words, p.runs)
}

func (p *pageEncoder) boundFloats(values []float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, x := range values {
		if x >= least && x <= most {
			continue
		}
		least, most = min(least, x), max(most, x) // a NaN sticks
	}
	if len(values) > 0 {
		p.floats.add(least, most)
	}
}

// encodeWords writes 8-byte values as PLAIN. Long runs become zstd matches directly, at the cost of the scan that
// found them. The compressor proper runs only if many values are left and a sample of them looks compressible.
func (p *pageEncoder) encodeWords(words []int64, runs []run) {
	p.hasPlain = true
	data, loose := encoded.Cast[byte](words), len(words)
	for _, run := range runs {
		loose -= run.end - run.start
	}
	if loose > len(words)/8 && looksCompressible(words, runs) {
		p.frame.compress(p.withLevels(data))
		return
	}
	p.frame.start(len(p.levels) + len(data))
	p.frame.literal(p.levels)
	from := 0
	for _, run := range runs {
		p.frame.repeat(data[8*from:8*(run.start+1)], 8*(run.end-run.start-1))
		from = run.end
	}
	p.frame.literal(data[8*from:])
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

// looksCompressible samples the values outside the runs, and reports whether most are round or were just seen.
func looksCompressible(words []int64, runs []run) bool {
	const sampleSize = 256
	var seen [1024]int64
	sampled, cheap := 0, 0
	for i := 0; i < len(words) && sampled < sampleSize; i++ {
		if len(runs) > 0 && i == runs[0].start {
			i, runs = runs[0].end-1, runs[1:]
			continue
		}
		word := words[i]
		slot := &seen[uint64(word)*0x9E3779B97F4A7C15>>54]
		if *slot == word || word&0xFFFFFF == 0 || word>>40 == 0 {
			cheap++
		}
		*slot = word
		sampled++
	}
	return 2*cheap > sampled
}
