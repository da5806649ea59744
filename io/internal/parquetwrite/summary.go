package parquetwrite

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
)

// maxBoundLength keeps long text out of the footer.
const maxBoundLength = 256

// summary is what the footer says about some pages of one column.
type summary struct {
	nulls                          int64
	uncompressed                   int64 // bytes, headers included
	hasPlain, hasDelta, hasIndexes bool
	ints                           bounds[int64] // also for booleans
	floats                         bounds[float64]
	texts                          bounds[string]
}

type bounds[T cmp.Ordered] struct {
	least, most T
	set         bool
}

func (b *bounds[T]) add(least, most T) {
	if b.set {
		least, most = min(b.least, least), max(b.most, most)
	}
	*b = bounds[T]{least, most, true}
}

func (b *bounds[T]) merge(other bounds[T]) {
	if other.set {
		b.add(other.least, other.most)
	}
}

func (s *summary) add(other summary) {
	s.nulls += other.nulls
	s.uncompressed += other.uncompressed
	s.hasPlain, s.hasDelta = s.hasPlain || other.hasPlain, s.hasDelta || other.hasDelta
	s.hasIndexes = s.hasIndexes || other.hasIndexes
	s.ints.merge(other.ints)
	s.floats.merge(other.floats)
	s.texts.merge(other.texts)
}

// encodings lists the encodings of the values, then that of the levels.
func (s *summary) encodings() []format.Encoding {
	var list []format.Encoding
	if s.hasPlain {
		list = append(list, format.Plain)
	}
	if s.hasDelta {
		list = append(list, format.DeltaBinaryPacked)
	}
	if s.hasIndexes {
		list = append(list, format.RLEDictionary)
	}
	return append(list, format.RLE)
}

// statistics leaves out the bounds where there are no values, a NaN, or text too long to repeat.
func (s *summary) statistics(kind column.Kind) format.Statistics {
	stats := format.Statistics{NullCount: s.nulls}
	word := func(bits uint64) []byte { return binary.LittleEndian.AppendUint64(nil, bits) }
	switch {
	case s.ints.set && kind == column.Bool:
		stats.MinValue, stats.MaxValue = []byte{byte(s.ints.least)}, []byte{byte(s.ints.most)}
	case s.ints.set:
		stats.MinValue, stats.MaxValue = word(uint64(s.ints.least)), word(uint64(s.ints.most))
	case s.floats.set && !math.IsNaN(s.floats.least):
		least, most := s.floats.least, s.floats.most
		// The format asks for bounds that cover both zeros.
		if least == 0 {
			least = math.Copysign(0, -1)
		}
		if most == 0 {
			most = 0
		}
		stats.MinValue, stats.MaxValue = word(math.Float64bits(least)), word(math.Float64bits(most))
	case s.texts.least != "" && max(len(s.texts.least), len(s.texts.most)) <= maxBoundLength:
		stats.MinValue, stats.MaxValue = []byte(s.texts.least), []byte(s.texts.most)
	}
	return stats
}
