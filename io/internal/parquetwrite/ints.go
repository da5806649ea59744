package parquetwrite

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/encoding/delta"

	"github.com/edgetol/edgetol/io/column"
)

const (
	// maxDelta is the largest difference between neighbours, up or down. It keeps packed differences within 27 bits:
	// fastparquet silently misreads wider ones.
	maxDelta = 1<<26 - 1

	deltaBlockSize, deltaMiniBlocks = 128, 4 // as in parquet-go
)

func (p *pageEncoder) encodeInts(values []int64) {
	if len(values) == 0 {
		p.encodeWords(nil, nil, false)
		return
	}
	step, even := evenStep(values)
	first, last := values[0], values[len(values)-1]
	least, most := min(first, last), max(first, last)
	if !even {
		least, most = intBounds(values)
	}
	p.ints.add(least, most)
	if spread := uint64(most - least); p.onlyPlain || spread > maxDelta && !hasSmallDeltas(values) {
		p.runs = appendRuns(p.runs[:0], values)
		p.encodeWords(values, p.runs, spread < 1<<32)
		return
	}
	p.hasDelta = true
	if even && len(values) > 1 {
		p.encodeEven(first, step, len(values))
		return
	}
	p.packed = p.appendDeltas(p.packed[:0], values)
	// Differences that need a byte or more each are noise, which zstd cannot shrink.
	if page := p.withLevels(p.packed); len(p.packed) < len(values) {
		p.frame.compress(page)
	} else {
		p.frame.store(page)
	}
}

// hasSmallDeltas reports whether all neighbours are within maxDelta of each other.
func hasSmallDeltas(values []int64) bool {
	for i, value := range values[1:] {
		if uint64(max(value, values[i])-min(value, values[i])) > maxDelta {
			return false
		}
	}
	return true
}

// appendDeltas appends one or more values as DELTA_BINARY_PACKED.
//
// parquet-go fills up the last block with zeros and counts the fall to zero as a difference, which makes that block as
// wide as the values themselves. So it gets whole blocks only, the last filled up in steps that need no bits.
func (p *pageEncoder) appendDeltas(dst []byte, values []int64) []byte {
	whole := (len(values) - 1) / deltaBlockSize * deltaBlockSize
	dst = p.appendDeltaBlocks(appendDeltaHeader(dst, len(values), values[0]), values[:whole+1])
	rest := values[whole:]
	if len(rest) == 1 {
		return dst
	}
	least := rest[1] - rest[0]
	for i, value := range rest[1:] {
		least = min(least, value-rest[i])
	}
	last := p.lastDeltaBlock[:]
	for i := copy(last, rest); i < len(last); i++ {
		last[i] = last[i-1] + least
	}
	return p.appendDeltaBlocks(dst, last)
}

// appendDeltaBlocks appends the encoding of the values without its header.
func (p *pageEncoder) appendDeltaBlocks(dst []byte, values []int64) []byte {
	p.plain, _ = new(delta.BinaryPackedEncoding).EncodeInt64(p.plain[:0], values) // it has no error to return
	header := appendDeltaHeader(make([]byte, 0, 32), len(values), values[0])
	return append(dst, p.plain[len(header):]...)
}

func appendDeltaHeader(dst []byte, count int, first int64) []byte {
	dst = append(binary.AppendUvarint(dst, deltaBlockSize), deltaMiniBlocks)
	return binary.AppendVarint(binary.AppendUvarint(dst, uint64(count)), first)
}

// encodeEven writes DELTA_BINARY_PACKED for evenly spaced values. Every block is the same: the step, and a bit width
// of zero for each of its mini-blocks.
func (p *pageEncoder) encodeEven(first, step int64, count int) {
	header := appendDeltaHeader(append(p.plain[:0], p.levels...), count, first)
	p.plain = append(binary.AppendVarint(header, step), make([]byte, deltaMiniBlocks)...)
	period, more := len(p.plain)-len(header), (count-2)/deltaBlockSize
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
