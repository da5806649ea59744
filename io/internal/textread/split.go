package textread

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// cell is a field's place in the text, without its quotes.
type cell struct {
	start, end int32
	quoting    quoting
}

type quoting uint8

const (
	bare    quoting = iota
	quoted          // the text is the value
	escaped         // the text has doubled quotes
	broken          // the quote is not closed, or text follows it
)

// splitter cuts padded text that ends in a line feed into records and cells.
type splitter struct {
	text      []byte
	separator byte
	quote     byte
	multiline bool

	at    int   // start of the next record
	line  int64 // of the next record
	cells []cell
	// runaway says that the last record had a broken quote and ran over several lines, so rows may be lost in it.
	runaway bool
}

// next splits one record. It keeps at most one cell over maxColumns.
func (s *splitter) next() {
	s.cells, s.runaway = s.cells[:0], false
	if s.separator == ' ' {
		s.nextSpaced()
		return
	}
	const ones = 0x0101010101010101
	text, room, cells := s.text, s.text[:cap(s.text)], s.cells
	separators := ones * uint64(s.separator)
	for at := s.at; ; at++ {
		c := cell{start: int32(at)}
		if first := text[at]; first == s.quote || first == ' ' {
			c, at = s.quotedCell(at)
		}
		rest := at
		for {
			word := binary.LittleEndian.Uint64(room[at : at+8])
			a, b := word^separators, word^(ones*'\n')
			if found := ((a-ones)&^a | (b-ones)&^b) & (ones << 7); found != 0 {
				at += bits.TrailingZeros64(found) / 8
				break
			}
			at += 8
		}
		if c.quoting == bare {
			c.end = int32(at)
		} else if at > rest && len(scan.TrimSpace(text[rest:at])) > 0 {
			c = s.breakCell(c, at)
		}
		if len(cells) <= maxColumns {
			cells = append(cells, c)
		}
		if text[at] == '\n' {
			s.cells, s.at = cells, at+1
			s.line++
			return
		}
	}
}

// quotedCell reads the cell at start if it is quoted, and returns where to look on for its end.
func (s *splitter) quotedCell(start int) (cell, int) {
	at := start
	for s.text[at] == ' ' {
		at++
	}
	if s.text[at] != s.quote {
		return cell{start: int32(start)}, start
	}
	at++
	text := s.text
	if !s.multiline {
		text = text[:at+bytes.IndexByte(text[at:], '\n')+1]
	}
	closing, how := closingQuote(text, at, s.quote)
	if closing < 0 {
		return s.breakCell(cell{start: int32(at)}, len(text)-1), len(text) - 1
	}
	s.line += int64(bytes.Count(text[at:closing], []byte{'\n'}))
	return cell{int32(at), int32(closing), how}, closing + 1
}

func (s *splitter) breakCell(c cell, end int) cell {
	s.runaway = s.runaway || bytes.IndexByte(bytes.TrimRight(s.text[c.start:end], "\r\n"), '\n') >= 0
	return cell{c.start - 1, int32(end), broken}
}

// closingQuote finds the end of a quoted value that starts at at, or returns -1. The text ends in a line feed.
func closingQuote(text []byte, at int, quote byte) (int, quoting) {
	for how := quoted; ; how = escaped {
		gap := bytes.IndexByte(text[at:], quote)
		if gap < 0 {
			return -1, broken
		}
		if at += gap; text[at+1] != quote {
			return at, how
		}
		at += 2
	}
}

// nextSpaced splits a line at runs of spaces and tabs. A lone # starts a comment.
func (s *splitter) nextSpaced() {
	text, at := s.text, s.at
	for {
		for text[at] == ' ' || text[at] == '\t' || text[at] == '\r' {
			at++
		}
		if text[at] == '#' && text[at+1] <= ' ' && len(s.cells) > 0 {
			at += bytes.IndexByte(text[at:], '\n')
		}
		if text[at] == '\n' {
			break
		}
		c := cell{start: int32(at)}
		if text[at] == s.quote {
			c, at = s.quotedCell(at)
		}
		rest := at
		for b := text[at]; b > ' ' || (b != ' ' && b != '\n' && b != '\t' && b != '\r'); b = text[at] {
			at++
		}
		if c.quoting == bare {
			c.end = int32(at)
		} else if at > rest {
			c = s.breakCell(c, at)
		}
		if len(s.cells) <= maxColumns {
			s.cells = append(s.cells, c)
		}
	}
	if len(s.cells) == 0 {
		s.cells = append(s.cells, cell{start: int32(at), end: int32(at)})
	}
	s.at = at + 1
	s.line++
}

// value returns a cell's text. Padding counts only inside quotes.
func (s *splitter) value(c cell) []byte {
	text := s.text[c.start:c.end]
	switch c.quoting {
	case quoted:
		return text
	case escaped:
		return bytes.ReplaceAll(text, []byte{s.quote, s.quote}, []byte{s.quote})
	}
	if n := len(text); n > 0 && text[n-1] == '\r' {
		text = text[:n-1]
	}
	return scan.TrimSpace(text)
}

// blankFrom reports whether the last record's cells from i on are all empty.
func (s *splitter) blankFrom(i int) bool {
	for _, c := range s.cells[i:] {
		if len(s.value(c)) > 0 {
			return false
		}
	}
	return true
}
