package parquetwrite

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/delta"

	"github.com/edgetol/edgetol/io/column"
)

// maxDeltaSpread keeps packed differences within 32 bits. Wider ones save little, and readers have had bugs there.
const maxDeltaSpread = 1 << 31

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
	if p.onlyPlain || uint64(most-least) >= maxDeltaSpread {
		p.runs = appendRuns(p.runs[:0], values)
		p.encodeWords(values, p.runs)
		return
	}
	p.hasDelta = true
	if even && len(values) > 1 {
		p.encodeEven(first, step, len(values))
		return
	}
	p.packed, _ = new(delta.BinaryPackedEncoding).EncodeInt64(p.packed[:0], values) // it has no error to return
	// Differences that need a byte or more each are noise, which zstd cannot shrink.
	if page := p.withLevels(p.packed); len(p.packed) < len(values) {
		p.frame.compress(page)
	} else {
		p.frame.store(page)
	}
}

// encodeEven writes DELTA_BINARY_PACKED for evenly spaced values. Every block is the same: the step, and a bit width
// of zero for each of its mini-blocks.
func (p *pageEncoder) encodeEven(first, step int64, count int) {
	const blockSize, miniBlocks = 128, 4
	header := append(binary.AppendUvarint(append(p.plain[:0], p.levels...), blockSize), miniBlocks)
	header = binary.AppendVarint(binary.AppendUvarint(header, uint64(count)), first)
	p.plain = append(binary.AppendVarint(header, step), make([]byte, miniBlocks)...)
	period, more := len(p.plain)-len(header), (count-2)/blockSize
	p.frame.start(len(p.plain) + more*period)
	p.frame.repeat(p.plain, period, more*period)
}

// evenStep reports whether the values rise or fall by a fixed step, zero included, without overflow.
func evenStep(values []int64) (step int64, even bool) {
	if len(values) == 1 {
		return 0, true
	}
	first, last := values[0], values[len(values)-1]
	step = values[1] - first
	if int64(int32(step)) != step || last != first+step*int64(len(values)-1) || (last < first) != (step < 0) {
		return 0, false
	}
	return step, column.IsSequence(values, first, step)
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
