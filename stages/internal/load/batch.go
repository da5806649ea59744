package load

import (
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// batch is the good rows among some neighbouring rows of a table. Its vectors are valid until the next batch.
type batch struct {
	columns []*column.Vector // one for each wanted column; nil if that is absent
	origin  table.Origin
	// span counts the bad rows too. If there are any, kept has the offset in the span of each good one.
	span     int
	kept     []int64
	rejected []run.Rejection
}

func (b *batch) len() int { return b.span - len(b.rejected) }

// read calls each with the batches of a chunk. If asked, it returns a checksum of their values.
func (s *selection) read(ctx context.Context, chunk table.Chunk, sum bool, each func(*batch) error) (checksum uint32, err error) {
	err = chunk.Read(ctx, func(raw *table.Batch) error {
		if raw.Rows == 0 {
			return nil
		}
		b := &batch{columns: make([]*column.Vector, len(s.columns)), origin: raw.Origin, span: raw.Rows}
		clean, next := len(raw.Problems) == 0, 0
		for c := range s.columns {
			if s.has(c) {
				b.columns[c], next = &raw.Columns[next], next+1
				clean = clean && s.columns[c].isClean(b.columns[c])
				if sum {
					checksum = addTo(checksum, b.columns[c])
				}
			}
		}
		if !clean {
			if err := s.dropBadRows(b, raw); err != nil {
				return err
			}
		}
		return each(b)
	})
	return checksum, err
}

// isClean is the quick test that no row needs a closer look.
func (c *Column) isClean(values *column.Vector) bool {
	if c.As == table.AsNumber {
		allowed := c.Allowed
		for _, x := range values.Floats {
			if !allowed.has(x) {
				return false
			}
		}
	}
	return c.Nullable || !slices.Contains(values.Nulls, true)
}

func (s *selection) dropBadRows(b *batch, raw *table.Batch) error {
	problems := raw.Problems
	b.kept = make([]int64, 0, b.span)
	for row := range b.span {
		bad := s.checkRow(b, row)
		if len(problems) > 0 && problems[0].Row == row {
			bad = run.Rejection{Column: s.wants[max(problems[0].Column, 0)].Name, Value: problems[0].Value, Reason: problems[0].Reason}
			if strings.HasPrefix(bad.Reason, "is a row") {
				bad.Column = ""
			}
		}
		for len(problems) > 0 && problems[0].Row == row {
			problems = problems[1:]
		}
		if bad.Reason == "" {
			b.kept = append(b.kept, int64(row))
			continue
		}
		bad.Row, bad.Where = int64(row), b.origin.Where(row)
		if !s.skip {
			return fault.Input("%s; mend the row, or leave out such rows with --on-bad-row skip", describe(bad))
		}
		b.rejected = append(b.rejected, bad)
	}
	if len(b.rejected) == 0 {
		b.kept = nil
		return nil
	}
	for c, all := range b.columns {
		if all != nil {
			b.columns[c] = &column.Vector{Kind: all.Kind}
			for _, row := range b.kept {
				b.columns[c].AppendFrom(all, int(row))
			}
		}
	}
	return nil
}

// checkRow returns a rejection with a Reason if the row is bad.
func (s *selection) checkRow(b *batch, row int) run.Rejection {
	for c, values := range b.columns {
		wanted, reason := &s.columns[c], ""
		switch {
		case values == nil:
		case values.IsNull(row):
			if !wanted.Nullable {
				reason = "is missing"
			}
		case wanted.As != table.AsNumber:
		case math.IsNaN(values.Floats[row]):
			reason = "is not a number"
		case !wanted.Allowed.has(values.Floats[row]):
			reason = wanted.Allowed.Reason(values.Floats[row])
		}
		if reason != "" {
			return run.Rejection{Column: s.names[c], Value: values.String(row), Reason: reason}
		}
	}
	return run.Rejection{}
}

func describe(bad run.Rejection) string {
	value := "the value"
	if bad.Value != "" {
		value = fmt.Sprintf("%.60q", bad.Value)
	}
	if bad.Column != "" {
		bad.Where += fmt.Sprintf(", column %q", bad.Column)
	}
	return fmt.Sprintf("%s: %s %s", bad.Where, value, bad.Reason)
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func addTo(checksum uint32, v *column.Vector) uint32 {
	for _, data := range [][]byte{bytesOf(v.Ints), bytesOf(v.Floats), v.Bytes, bytesOf(v.Ends)} {
		checksum = crc32.Update(checksum, castagnoli, data)
	}
	return checksum
}

func bytesOf[T int | int64 | float64](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// appendAll appends one vector to another. An empty one takes the other's kind.
func appendAll(to, from *column.Vector) {
	if to.Len() == 0 && to.Kind != column.Text {
		to.Kind = from.Kind
	}
	if to.Kind == from.Kind && len(from.Nulls) == 0 && len(from.Ends) == 0 {
		to.Ints, to.Floats, to.Bools = append(to.Ints, from.Ints...), append(to.Floats, from.Floats...), append(to.Bools, from.Bools...)
		return
	}
	for i := range from.Len() {
		to.AppendFrom(from, i)
	}
}

// clone copies a vector, which may be nil.
func clone(v *column.Vector) *column.Vector {
	if v == nil {
		return nil
	}
	return &column.Vector{Kind: v.Kind, Ints: slices.Clone(v.Ints), Floats: slices.Clone(v.Floats), Bools: slices.Clone(v.Bools),
		Bytes: slices.Clone(v.Bytes), Ends: slices.Clone(v.Ends), Nulls: slices.Clone(v.Nulls)}
}

func sizeOf(v *column.Vector) int64 {
	if v == nil {
		return 0
	}
	return int64(8*v.Len() + len(v.Bytes) + len(v.Nulls))
}
