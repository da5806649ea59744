package parquetwrite

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
)

// maxShortText is the average length up to which ids have too little in common for a search for matches to pay.
const maxShortText = 12

func (p *pageEncoder) encodeText(v *column.Vector, from, to int) {
	p.hasPlain = true
	start := v.Ends[from] - len(v.Text(from))
	size := v.Ends[to-1] - start
	page := slices.Grow(append(p.plain[:0], p.levels...), size+4*(to-from)+16)
	var least, most []byte
	leastHead, mostHead := uint64(math.MaxUint64), uint64(0)
	values := 0
	for i, end := range v.Ends[from:to] {
		text, rest := v.Bytes[start:end], v.Bytes[start:]
		if start = end; v.IsNull(from + i) {
			continue
		}
		page = binary.LittleEndian.AppendUint32(page, uint32(len(text)))
		if len(text) <= 16 && len(rest) >= 16 { // a copy of fixed size needs no call
			*(*[16]byte)(page[len(page):][:16]) = [16]byte(rest)
			page = page[:len(page)+len(text)]
		} else {
			page = append(page, text...)
		}
		head := headOf(rest, len(text))
		if values == 0 || head <= leastHead && string(text) < string(least) {
			least, leastHead = text, head
		}
		if values == 0 || head >= mostHead && string(text) > string(most) {
			most, mostHead = text, head
		}
		values++
	}
	if values > 0 {
		p.texts.add(string(least), string(most))
	}
	if p.plain = page; p.onlyPlain || len(page) < smallPage || size > maxShortText*values || oftenRepeats(v, from, to) {
		p.compress(page)
	} else {
		p.frame.huffman(page)
	}
}

// headOf returns up to eight of the first length bytes, as a number that sorts as they do.
func headOf(text []byte, length int) uint64 {
	if len(text) < 8 {
		text = append(make([]byte, 0, 8), text...)[:8]
	}
	return binary.BigEndian.Uint64(text) &^ (math.MaxUint64 >> (8 * uint(length)))
}

// oftenRepeats reports whether most of the first values are not new, as in a column of statuses.
func oftenRepeats(v *column.Vector, from, to int) bool {
	to = min(to, from+64)
	distinct := make(map[string]bool, 64)
	for i := from; i < to; i++ {
		distinct[string(v.Text(i))] = true
	}
	return 2*len(distinct) < to-from
}
