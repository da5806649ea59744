package textread

import (
	"regexp"
	"slices"
	"strconv"
)

// NoQuote is the quote of text that has none: a control character that no table holds.
const NoQuote = 2

// chooseQuote reads the sample with the user's quote, or else with the one that fits. Names such as 's-Hertogenbosch
// start with an apostrophe too, so apostrophes are quotes only if every one that opens a field also closes it.
func (s *Source) chooseQuote(sample []byte, start int, separator byte) reading {
	if s.options.Quote != 0 {
		return chooseReading(sample, start, separator, s.options.Quote)
	}
	double := chooseReading(sample, start, separator, '"')
	if !slices.Contains(sample, '\'') {
		return double
	}
	single := chooseReading(sample, start, separator, '\'')
	if single.quoted == 0 || single.broken > 0 || single.misfits() > double.misfits() ||
		(double.quoted > 0 && single.misfits() == double.misfits()) || (single.separator == ' ' && double.separator != ' ' && double.fitting > 0 && double.misfits() == 0) {
		return double
	}
	s.file.Warn("quote", s.file.Path+": apostrophes were read as quotes; --csv-quote none keeps them as text")
	return single
}

// misfits counts the lines that are not a row of the usual width, or its start.
func (r *reading) misfits() (n int) {
	for _, row := range r.rows() {
		if n += int(row.nextLine-row.line) - 1; len(row.fields) != r.width {
			n++
		}
	}
	return n
}

// numberThenName is what spaces leave of "Room 1,Room 2".
var numberThenName = regexp.MustCompile(`^\d+,\pL`)

// hasCommasInNames reports whether text that commas seem to cut is an edge list such as "Portland,OR Austin,TX 5".
func hasCommasInNames(commas, spaced *reading) bool {
	rows := spaced.rows()
	if commas.separator != ',' || spaced.fitting < len(rows) || spaced.broken > 0 || spaced.fitting < commas.fitting || len(rows) == 0 {
		return false
	}
	if first := commas.rows(); commas.broken > 0 || (len(first) > 1 && len(first[0].fields) == 1 && spaced.numbers >= commas.numbers) {
		return true // its quotes need spaces, or its first line has no comma
	}
	return spaced.width >= 3 && spaced.numbers > commas.numbers && !slices.ContainsFunc(rows, func(row *record) bool {
		return !row.numeric[spaced.width-1] || slices.ContainsFunc(row.fields, numberThenName.MatchString)
	})
}

// rowNamesHeader returns the header of a table from R's write.table, which has no name for its first column, or nil.
// A decimal comma or a forgotten name makes rows longer too, so the first column must look like R's.
func (r *reading) rowNamesHeader() *record {
	rows := r.rows()
	if len(rows) < 2 || rows[0].numbers > 0 || rows[0].filled < 2 || rows[0].filled != len(rows[0].fields) {
		return nil
	}
	header, width := rows[0], len(rows[0].fields)+1
	seen, quoted, numbered, counting, lastFilled := map[string]bool{}, header.startsQuoted, true, true, false
	for i, row := range rows[1:] {
		if len(row.fields) != width || seen[row.fields[0]] {
			return nil
		}
		seen[row.fields[0]], lastFilled = true, lastFilled || row.fields[width-1] != ""
		quoted, numbered, counting = quoted && row.startsQuoted, numbered && row.numeric[0], counting && row.fields[0] == strconv.Itoa(i+1)
	}
	if lastFilled && ((quoted && numbered) || (r.separator != ',' && (quoted || counting))) {
		return header
	}
	return nil
}
