package textread

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// findHeader returns the record that names the columns, or nil. Where the rows are all text and no name is expected,
// the first is taken as the header: the caller then fails to find its columns, whereas a wrong row would pass unseen.
func (s *Source) findHeader(r *reading) *record {
	if s.options.Header == NoHeader {
		return nil
	}
	if header := s.expectedHeader(r); header != nil {
		return header
	}
	rows := r.rows()
	first := slices.IndexFunc(rows, func(row *record) bool { return row.filled >= min(r.width, 2) })
	if first < 0 {
		return nil
	}
	for i, row := range rows[first:min(len(rows), first+maxTitleRows)] {
		if len(row.fields) < r.width || row.filled <= r.width/2 {
			continue // a title, or details of the export
		}
		if row.numbers == 0 || standsOut(row, rows[first+i+1:]) {
			return row
		}
		if row.filled == r.width {
			break
		}
	}
	if rows[first].numbers == 0 || s.options.Header == WithHeader {
		return rows[first]
	}
	return nil
}

// expectedHeader finds the record above the data that has the most of the expected names, and at least two.
func (s *Source) expectedHeader(r *reading) (best *record) {
	most, likeData := 1, []record(nil)
	for _, rec := range r.records {
		if rec.comment && len(rec.fields) != r.width && r.separator == ' ' {
			rec.fields, rec.numeric = rec.fields[1:], rec.numeric[1:] // "# src dst weight"
		}
		names, words, strays := s.countExpected(&rec)
		var fits bool
		switch {
		case len(likeData) > 0: // only a plain header shows that those rows were titles
			fits = !rec.comment && words >= min(r.width, 3) && strays == 0
		case rec.comment:
			fits = (len(rec.fields) == r.width || r.fitting == 0) && names >= min(len(rec.fields), 3)
		default:
			fits = strays == 0 || names > 2
		}
		if fits && names > most {
			best, most = &rec, names
			if len(likeData) > 0 {
				s.file.Warn("title", fmt.Sprintf("%s: rows above the header, such as %q, were skipped as titles",
					s.file.Path, scan.Shorten(strings.Join(likeData[0].fields, string(r.separator)))))
			}
		}
		if !rec.comment && (len(likeData) > 0 || (rec.filled >= r.width && rec.numbers > 0)) {
			likeData = append(likeData, rec)
		}
		if !rec.comment && (best != nil || len(likeData) > maxTitlesLikeData) {
			break
		}
	}
	return best
}

// countExpected counts a record's different expected names, those of them that are longer than a letter, and the
// numbers that are not expected.
func (s *Source) countExpected(rec *record) (names, words, strays int) {
	expected := map[string]bool{}
	for _, name := range s.options.Expect {
		expected[plainName(name)] = true
	}
	for i, field := range rec.fields {
		name := plainName(field)
		switch {
		case name != "" && expected[name]:
			delete(expected, name)
			if names++; len(name) > 1 {
				words++
			}
		case rec.numeric[i]:
			strays++
		}
	}
	return names, words, strays
}

// warnIfLikeHeader speaks up about a first row that is taken as data but may be meant as names.
func (s *Source) warnIfLikeHeader(first *record) {
	line := strings.Join(first.fields, string(s.separator))
	// pandas numbers the columns of a frame that has no names.
	if _, words, _ := s.countExpected(first); s.options.Header == AnyHeader && (words >= 2 || line == "0,1,2") {
		s.file.Warn("header", fmt.Sprintf("%s: the first row, %q, was taken as data; settle it with --csv-header yes or no",
			s.file.Path, scan.Shorten(line)))
	}
}

// standsOut reports whether row has text in two columns that hold only numbers below it, as "src,dst,2026" does.
func standsOut(row *record, below []*record) bool {
	columns := 0
	for i, field := range row.fields {
		if field != "" && !row.numeric[i] &&
			!slices.ContainsFunc(below, func(other *record) bool { return i >= len(other.fields) || !other.numeric[i] }) {
			columns++
		}
	}
	return columns >= 2 && len(below) > 0
}

func (s *Source) nameColumns(header *record, r *reading) error {
	names := slices.Clone(header.fields)
	if header.comment && names[0] != "#" {
		names[0] = strings.TrimLeft(names[0], "#% \t")
	}
	for len(names) > 1 && names[len(names)-1] == "" && !hasValues(r, header, len(names)-1) {
		names = names[:len(names)-1]
	}
	if len(names) > maxColumns {
		return s.file.Errorf("it has more than the limit of %d columns", maxColumns)
	}
	for i, name := range names {
		mended, err := s.mend(scan.TrimSpace([]byte(name)), header.line)
		if err != nil {
			return err
		}
		if names[i] = string(mended); len(mended) == 0 {
			names[i] = fmt.Sprint("column", i+1)
		}
	}
	s.columns = names
	return nil
}

func hasValues(r *reading, header *record, column int) bool {
	return slices.ContainsFunc(r.records, func(row record) bool {
		return row.start > header.start && column < len(row.fields) && row.fields[column] != ""
	})
}
