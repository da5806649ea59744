package textread

import (
	"bytes"
	"fmt"
	"slices"
	"unicode"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// belowPreamble looks for a table under so many other lines that they decided the reading. Its header must be mostly
// expected names, and its shape must differ from theirs, or they might be its rows: by its width, or by having
// numbers where they have none. Failing that, above stands.
func (s *Source) belowPreamble(sample []byte, above reading, separator byte) reading {
	expected := map[string]bool{}
	for _, name := range s.options.Expect {
		expected[plainName(name)] = true
	}
	start := 0
	for line := range bytes.Lines(sample) {
		at := start
		start += len(line)
		if at == 0 || len(line) > 4<<10 || isComment(scan.TrimSpace(line)) || !bytes.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		words := bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' || r == '|' })
		all := len(words)
		words = slices.DeleteFunc(words, func(word []byte) bool { return len(word) < 2 || !expected[plainName(string(word))] })
		if len(words) < 2 || 2*len(words) <= all {
			continue
		}
		r := chooseReading(sample, at, separator, above.quote)
		header := s.expectedHeader(&r)
		if header == nil || header.start != at || r.fitting < 2 || len(header.fields) != r.width ||
			(r.separator == above.separator && r.width == above.width && (r.width < 3 || above.numbers > 0 || r.numbers < r.fitting-1)) {
			return above
		}
		s.file.Warn("title", fmt.Sprintf("%s: the lines above the header on line %d were skipped as titles", s.file.Path, header.line))
		return r
	}
	return above
}
