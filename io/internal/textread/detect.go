package textread

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	detectRecords = 300
	maxTitleRows  = 100
	// maxTitlesLikeData is how many rows above a header may look just like those below it.
	maxTitlesLikeData = 8
)

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^"\r\n])"?\r?\n`)

// record is a line of the sample, split by a candidate separator.
type record struct {
	start, end      int
	line, nextLine  int64
	fields          []string
	numeric         []bool
	filled, numbers int // fields that are not empty, and those that are numbers
	comment         bool
	startsQuoted    bool
}

// reading is the sample as one separator cuts it.
type reading struct {
	separator, quote byte
	records          []record // blank ones left out
	width            int      // the most common number of fields above 1, or else 1
	fitting          int      // records of that width
	numbers          int      // in them
	quoted, broken   int      // fields of any row, by their quotes
}

func (s *Source) detectDelimited(sample []byte) error {
	separator, start := s.options.Separator, 0
	if match := separatorLine.FindSubmatch(sample); match != nil && len(match[1]) == 1 {
		if start = len(match[0]); separator == 0 {
			separator = match[1][0]
		}
	}
	r := s.chooseQuote(sample, start, separator)
	if s.options.Header != NoHeader && s.expectedHeader(&r) == nil {
		r = s.belowPreamble(sample, r, separator)
	}
	s.separator, s.quote, s.width = r.separator, r.quote, r.width
	if r.width > maxColumns {
		return s.file.Errorf("it has more than the limit of %d columns", maxColumns)
	}
	header := r.rowNamesHeader()
	if header != nil && s.options.Header != NoHeader {
		header.fields, s.width = slices.Insert(header.fields, 0, "row_name"), len(header.fields)+1
		s.file.Warn("row names", s.file.Path+": the header has one name too few, so the first column was read as R's row names")
	} else {
		header = s.findHeader(&r)
	}
	if header != nil {
		s.start, s.startLine, s.comments = int64(header.end), header.nextLine, header.comment && header.fields[0] != "#"
		s.header = bytes.Clone(scan.TrimSpace(sample[header.start:header.end]))
		return s.nameColumns(header, &r)
	}
	rows := r.rows()
	for len(rows) > 0 && rows[0].filled < min(r.width, 2) && len(rows[0].fields) < r.width {
		if title := rows[0].fields[0]; !strings.HasPrefix(title, "```") {
			s.file.Warn("title", fmt.Sprintf("%s: %q above the rows was skipped as a title", s.file.Path, scan.Shorten(title)))
		}
		rows = rows[1:]
	}
	if len(rows) == 0 {
		return nil
	}
	s.start, s.startLine, s.headerless, s.comments = int64(rows[0].start), rows[0].line, true, true
	s.warnIfLikeHeader(rows[0])
	// A separator at the end of every row does not make a column.
	for r.width > 1 && !slices.ContainsFunc(rows, func(row *record) bool { return len(row.fields) >= r.width && row.fields[r.width-1] != "" }) {
		r.width--
	}
	for i := range r.width {
		s.columns = append(s.columns, fmt.Sprint("column", i+1))
	}
	return nil
}

// chooseReading takes the separator that gives the most rows one width, and then the most numbers.
func chooseReading(sample []byte, start int, separator, quote byte) reading {
	if separator != 0 {
		return read(sample, start, separator, quote)
	}
	best := read(sample, start, ',', quote)
	for _, separator := range []byte{';', '\t', '|', 1} {
		if r := read(sample, start, separator, quote); r.fitting > best.fitting || (r.fitting == best.fitting && r.numbers > best.numbers) {
			best = r
		}
	}
	// Names have spaces in them, so spaces must fit clearly better.
	spaced := read(sample, start, ' ', quote)
	switch {
	case best.fitting == 0 && spaced.fitting*2 <= len(spaced.rows()):
		return best
	case spaced.fitting > 2*best.fitting, hasCommasInNames(&best, &spaced),
		best.separator == '\t' && spaced.fitting > best.fitting && spaced.numbers > best.numbers,
		best.separator == '\t' && spaced.fitting == best.fitting && spaced.width < best.width && best.alwaysGapped(),
		spaced.fitting >= best.fitting && spaced.width > best.width && spaced.numbers > best.numbers && best.width == 2 &&
			spaced.numbers >= spaced.fitting*spaced.width-spaced.width:
		return spaced
	}
	return best
}

func read(sample []byte, start int, separator, quote byte) reading {
	r := reading{separator: separator, quote: quote, width: 1}
	s := splitter{text: sample, separator: separator, quote: quote, at: start, line: int64(1 + bytes.Count(sample[:start], []byte{'\n'}))}
	widths := map[int]int{}
	for rows := 0; s.at < len(sample) && rows < detectRecords; {
		rec := record{start: s.at, line: s.line, comment: isComment(bytes.TrimLeft(sample[s.at:], " \t"))}
		s.multiline = !rec.comment && separator != ' '
		if s.next(); s.runaway {
			s.at, s.line, s.multiline = rec.start, rec.line, false
			s.next()
		}
		rec.end, rec.nextLine, rec.startsQuoted = s.at, s.line, s.cells[0].quoting != bare
		for _, c := range s.cells {
			rec.add(scan.TrimSpace(s.value(c)))
			switch {
			case rec.comment || c.quoting == bare:
			case c.quoting == broken:
				r.broken++
			default:
				r.quoted++
			}
		}
		if rec.filled == 0 {
			continue
		}
		if n := len(r.records); rec.comment && n >= maxTitleRows && r.records[n-1].comment {
			r.records = r.records[:n-1] // of a long run of comments, only the last may be a header
		}
		r.records = append(r.records, rec)
		if n := len(rec.fields); !rec.comment {
			if rows++; n > 1 {
				widths[n]++
			}
			if widths[n] > r.fitting || (widths[n] == r.fitting && n > r.width) {
				r.width, r.fitting = n, widths[n]
			}
		}
	}
	for _, row := range r.rows() {
		if len(row.fields) == r.width {
			r.numbers += row.numbers
		}
	}
	return r
}

func (r *record) add(field []byte) {
	_, verdict := scan.ParseNumber(field, scan.Unknown)
	r.fields, r.numeric = append(r.fields, string(field)), append(r.numeric, verdict != scan.NotNumber)
	if len(field) > 0 {
		r.filled++
	}
	if verdict != scan.NotNumber {
		r.numbers++
	}
}

// rows returns the records that are not comments.
func (r *reading) rows() (rows []*record) {
	for i := range r.records {
		if !r.records[i].comment {
			rows = append(rows, &r.records[i])
		}
	}
	return rows
}

// alwaysGapped reports whether some inner column is empty in every row, as when tabs line columns up.
func (r *reading) alwaysGapped() bool {
	rows := r.rows()
	for i := 1; i < r.width-1; i++ {
		if !slices.ContainsFunc(rows, func(row *record) bool { return i < len(row.fields) && row.fields[i] != "" }) {
			return true
		}
	}
	return false
}

// plainName drops letter case and all but letters and digits.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
