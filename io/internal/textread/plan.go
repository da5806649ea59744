package textread

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// planRows is how many rows are searched for a column's habits, unless its decimal mark is still in doubt.
const planRows = 2000

// spreadsheetNumber is how a spreadsheet shows, and then saves, a long integer.
var spreadsheetNumber = regexp.MustCompile(`^\d[.,]\d{1,5}E\+\d\d$`)

// target is a wanted column with what its first rows say about it.
type target struct {
	scan.Want
	mark     scan.Mark
	floatIDs bool // ids are written as 12.0
}

// habits counts the forms that a column's values take.
type habits struct {
	marks                    [scan.Comma + 1]int
	integers, floats, others int
	doubt                    bool   // some value reads with either decimal mark
	shortened                string // an id that a spreadsheet seems to have rounded
}

// plan looks at the first block. It is the same for every block, so the rows do not depend on how they are cut.
func (s *Source) plan(wants []scan.Want, block []byte) []target {
	seen := make([]habits, len(wants))
	if s.syntax == Delimited {
		s.observe(seen, wants, block)
	}
	if s.headerless && s.options.Header == AnyHeader && len(wants) < len(s.columns) {
		s.file.Warn("headerless", fmt.Sprintf("%s has no header, and only %d of its %d columns were read, by position; "+
			"add a header, or confirm with --csv-header no", s.file.Path, len(wants), len(s.columns)))
	}
	wholeIDs := true
	for _, h := range seen {
		wholeIDs = wholeIDs && h.others == 0 && min(h.integers, h.floats) == 0
	}
	targets := make([]target, len(wants))
	for i, want := range wants {
		targets[i] = target{Want: want, mark: s.markFor(seen[i]), floatIDs: wholeIDs && seen[i].floats > 0}
		name := s.columns[want.Column]
		if seen[i].shortened != "" {
			s.file.Warn("shortened", fmt.Sprintf("%s: column %q has ids such as %q; a spreadsheet may have rounded "+
				"different ids into one, so export them as text", s.file.Path, name, seen[i].shortened))
		}
		if targets[i].floatIDs {
			s.file.Warn("float ids "+name, fmt.Sprintf("%s: column %q writes its ids as floats; "+
				"they were read as integers, so 1.0 is 1", s.file.Path, name))
		}
	}
	return targets
}

func (s *Source) observe(seen []habits, wants []scan.Want, block []byte) {
	rows := s.split(block, 0)
	for n, doubt := 0, false; rows.at < len(block) && (n < planRows || doubt); n++ {
		if rows.next(); len(rows.cells) < len(s.columns) || isComment(rows.value(rows.cells[0])) {
			continue
		}
		doubt = false
		for i, want := range wants {
			h, value := &seen[i], rows.value(rows.cells[want.Column])
			switch {
			case len(value) == 0:
			case want.As == scan.Number:
				h.addNumber(fromWindows1252(scan.TrimSpace(value)))
			case want.As == scan.ID && n < planRows:
				h.addID(value, rows.cells[want.Column].quoting)
			}
			doubt = doubt || (h.doubt && h.marks[scan.Point]+h.marks[scan.Comma] == 0)
		}
	}
}

func (h *habits) addNumber(value []byte) {
	mark := scan.MarkOf(value)
	if h.marks[mark]++; mark == scan.Unknown {
		_, verdict := scan.ParseNumber(value, scan.Unknown)
		h.doubt = h.doubt || verdict == scan.Ambiguous
	}
}

func (h *habits) addID(value []byte, how quoting) {
	switch _, ok := column.ParseInt(value); {
	case ok:
		h.integers++
	case how == bare && len(trimZeroFraction(value)) < len(value):
		h.floats++
	default:
		if h.others++; h.shortened == "" && bytes.IndexByte(value, '+') > 0 && spreadsheetNumber.Match(value) {
			h.shortened = string(value)
		}
	}
}

func (s *Source) markFor(h habits) scan.Mark {
	points, commas := h.marks[scan.Point], h.marks[scan.Comma]
	switch {
	case s.options.Mark != scan.Unknown:
		return s.options.Mark
	case points > 0 && commas == 0:
		return scan.Point
	case commas > 0 && points == 0:
		return scan.Comma
	case s.separator == ';', commas > 0: // semicolons are the habit of places with decimal commas
		return scan.Unknown
	}
	return scan.PointAssumed
}

// trimZeroFraction turns 12.0 into 12, as pandas and NumPy write an integer that they hold as a float.
// It leaves 12.000, which may be twelve thousand, and anything else.
func trimZeroFraction(value []byte) []byte {
	if whole, ok := bytes.CutSuffix(value, []byte(".0")); ok {
		if _, ok := column.ParseInt(whole); ok {
			return whole
		}
	}
	if len(value) > 20 && value[len(value)-4] == 'e' { // numpy.savetxt: 1.200000000000000000e+01
		if x, verdict := scan.ParseNumber(value, scan.Point); verdict == scan.Exact && x == float64(int64(x)) && max(x, -x) <= 1<<53 {
			return column.FormatFloat(nil, x)
		}
	}
	return value
}

// shortInt is column.ParseInt for up to eight digits and no sign, without a branch for each digit. The text is padded.
func shortInt(text []byte) (int64, bool) {
	n := len(text)
	if uint(n-1) >= 8 || (text[0] == '0' && n > 1) {
		return 0, false
	}
	word := (binary.LittleEndian.Uint64(text[:8]) ^ 0x3030303030303030) << (uint(64-8*n) & 63)
	return int64(scan.EightDigits(word)), (word|(word+0x7676767676767676))&0x8080808080808080 == 0
}
