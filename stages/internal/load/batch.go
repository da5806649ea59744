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
	// span counts the bad rows too, and those left out. If there are any, kept has the offset in the span of each good one.
	span     int
	kept     []int64
	rejected []run.Rejection
	leftOut  []int64
	units    []Sighting
	// ends are the first two columns with all the rows of the span, once some have been taken out.
	ends []*column.Vector

	// These two are for the steps that come before the rows are checked. A problem's Column is an index of columns.
	problems []table.Problem
	unwanted []bool // by row; nil if all are wanted
}

// doubt makes a row bad.
func (b *batch) doubt(row, c int, reason string) {
	b.problems = append(b.problems, table.Problem{Row: row, Column: c, Value: b.columns[c].String(row), Reason: reason})
}

func (b *batch) leaveOut(row int) {
	if b.unwanted == nil {
		b.unwanted = make([]bool, b.span)
	}
	b.unwanted[row] = true
}

func (b *batch) wants(row int) bool { return b.unwanted == nil || !b.unwanted[row] }

// takeProblems removes the problems of a column's cells, and returns them by row.
func (b *batch) takeProblems(c int) (byRow []table.Problem) {
	b.problems = slices.DeleteFunc(b.problems, func(p table.Problem) bool {
		if p.Column != c || isBrokenRow(p) {
			return false
		}
		if byRow == nil {
			byRow = make([]table.Problem, b.span)
		}
		byRow[p.Row] = p
		return true
	})
	return byRow
}

// isBrokenRow reports whether the problem is that a row cannot be split into its cells.
func isBrokenRow(p table.Problem) bool { return strings.HasPrefix(p.Reason, "is a row") }

func (b *batch) len() int { return b.span - len(b.rejected) - len(b.leftOut) }

// read calls each with the batches of a chunk. If asked, it returns a checksum of their values.
func (s *selection) read(ctx context.Context, chunk table.Chunk, sum bool, each func(*batch) error) (checksum uint32, err error) {
	err = chunk.Read(ctx, func(raw *table.Batch) error {
		if raw.Rows == 0 {
			return nil
		}
		b := &batch{columns: make([]*column.Vector, len(s.columns)), origin: raw.Origin, span: raw.Rows}
		for i, c := range s.places {
			if b.columns[c] = &raw.Columns[i]; sum {
				checksum = addTo(checksum, b.columns[c])
			}
		}
		for _, p := range raw.Problems {
			p.Column = s.places[max(p.Column, 0)]
			b.problems = append(b.problems, p)
		}
		if raw.Unread {
			b.unwanted = slices.Repeat([]bool{true}, b.span)
		}
		for _, step := range s.steps {
			step(b)
		}
		clean := len(b.problems) == 0 && b.unwanted == nil
		for c, values := range b.columns {
			clean = clean && (values == nil || s.columns[c].isClean(values))
		}
		if !clean {
			if err := s.dropRows(b); err != nil {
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
			if !allowed.has(x) && (!c.closes || x >= 0 || math.IsNaN(x)) {
				return false
			}
		}
	}
	return c.Nullable || !slices.Contains(values.Nulls, true)
}

// dropRows takes out of a batch the rows that are unwanted or bad.
func (s *selection) dropRows(b *batch) error {
	slices.SortStableFunc(b.problems, func(a, b table.Problem) int { return a.Row - b.Row })
	problems := b.problems
	b.kept = make([]int64, 0, b.span)
	for row := range b.span {
		bad, wanted := s.checkRow(b, row), b.wants(row)
		if len(problems) > 0 && problems[0].Row == row {
			bad = run.Rejection{Column: s.names[problems[0].Column], Value: problems[0].Value, Reason: problems[0].Reason}
			if isBrokenRow(problems[0]) {
				bad.Column, wanted = "", true
			}
		}
		for len(problems) > 0 && problems[0].Row == row {
			problems = problems[1:]
		}
		switch {
		case !wanted:
			b.leftOut = append(b.leftOut, int64(row))
		case bad.Reason == "":
			b.kept = append(b.kept, int64(row))
		default:
			if bad.Row = int64(row); s.skip || b.rejected == nil {
				bad.Where = b.origin.Where(row)
			}
			b.rejected = append(b.rejected, bad)
		}
	}
	if len(b.rejected) > 0 && !s.skip {
		return fault.Input("%s; %s", describe(b.rejected[0]), s.remedy(b))
	}
	if len(b.kept) == b.span {
		b.kept = nil
		return nil
	}
	b.ends = slices.Clone(b.columns[:min(len(b.columns), dstColumn+1)])
	for c, all := range b.columns {
		b.columns[c] = pickValues(all, b.kept)
	}
	return nil
}

// remedy says what to do about a batch's first bad row. It suggests skipping only where the row looks like a stray one:
// where the table is being misread, skipping would lose good rows.
func (s *selection) remedy(b *batch) string {
	const skip = "leave out such rows with --on-bad-row skip"
	bad, alike, wanted := b.rejected[0], 0, Column{}
	for _, other := range b.rejected {
		if other.Column == bad.Column {
			alike++
		}
	}
	if c := slices.Index(s.names, bad.Column); bad.Column != "" {
		wanted = s.columns[c]
	}
	most := alike > 1 && 2*alike > b.span-len(b.leftOut)
	switch {
	case isLikeHeader(bad, s.Table.Headerless()):
		return "if that is the header, remove the lines above it"
	case strings.HasPrefix(bad.Value, "="):
		return "for a formula to have its result, open the file in a spreadsheet program, and save it"
	case strings.HasPrefix(bad.Reason, unlikeValue):
		return "write dates like 2026-12-20, or compare with = and !="
	case wanted.Flag == "service-col":
		return "choose rows by their words with --where '" + bad.Column + "=VALUE', and --service-col none"
	case bad.Column == "" && most:
		return "most rows are like it, so check --csv-separator and the quoting of the file"
	case strings.Contains(bad.Reason, "decimal mark"):
		return "say which mark is the decimal one with --csv-decimal"
	case strings.Contains(bad.Reason, "percentages"):
		return "or write them as 99.9%"
	case strings.HasPrefix(bad.Reason, unlikeUnits):
		return "write the value of --where as the cells are written"
	case bad.Reason == noSuchUnit:
		return "write it like 10 Gbit/s, 2.5 km, 30 ms, 400 MW or 99.9%"
	case wanted.settled && wanted.Flag != "":
		return "mend the row, or do without the column with --" + wanted.Flag + " none"
	case wanted.Flag == weightFlag && bad.Reason == isMissing && most:
		return "give such rows a weight with --default-weight, or choose another column with --" + weightFlag
	case wanted.Flag == weightFlag && bad.Reason == isMissing:
		return "mend the row, give such rows a weight with --default-weight, or " + skip
	case most && wanted.Flag != "":
		return "most rows are like it, so mend the column, or choose another with --" + wanted.Flag
	case most:
		return "most rows are like it, so mend the column"
	}
	return "mend the row, or " + skip
}

// isLikeHeader reports whether a bad row may be the header, below titles that were taken for the table.
func isLikeHeader(bad run.Rejection, headerless bool) bool {
	found := named(strings.FieldsFunc(bad.Value, func(r rune) bool { return strings.ContainsRune(",;|\t\" ", r) }), headerNames...)
	return headerless && len(found) > 0 || bad.Column == "" && len(found) > 2
}

const isMissing = "is missing"

// pickValues returns some of the values of a vector, which may be nil.
func pickValues[I int | int64](all *column.Vector, picked []I) *column.Vector {
	if all == nil {
		return nil
	}
	some := &column.Vector{Kind: all.Kind}
	for _, i := range picked {
		some.AppendFrom(all, int(i))
	}
	return some
}

// checkRow returns a rejection with a Reason if the row is bad.
func (s *selection) checkRow(b *batch, row int) run.Rejection {
	for c, values := range b.columns {
		wanted, reason := &s.columns[c], ""
		switch {
		case values == nil:
		case values.IsNull(row):
			if !wanted.Nullable {
				reason = isMissing
			}
		case wanted.As != table.AsNumber:
		case math.IsNaN(values.Floats[row]):
			reason = "is not a number"
		case wanted.closes && values.Floats[row] < 0:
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
