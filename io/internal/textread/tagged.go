package textread

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// tagged describes the lines of a DIMACS file that make one table.
type tagged struct {
	tag      byte
	declared int64 // rows that the problem line promises
	problem  string
}

// problems gives the columns of the "a" lines, and of the "n" lines where they are a table, by the kind of problem.
var problems = map[string]struct{ main, companion []string }{
	"sp":  {main: []string{"src", "dst", "weight"}},
	"max": {main: []string{"src", "dst", "capacity"}},
	"min": {[]string{"src", "dst", "min_flow", "capacity", "cost"}, []string{"node", "supply"}},
}

// problemLine returns the fields of a line such as "p sp 4 5", if only "c" lines come before it.
func problemLine(sample []byte) []string {
	for line := range bytes.Lines(sample) {
		if line = scan.TrimSpace(line); len(line) == 0 || line[0] == 'c' {
			continue
		}
		fields := strings.Fields(string(line))
		if len(fields) == 4 && fields[0] == "p" && len(fields[1]) > 1 && strings.Trim(fields[2]+fields[3], "0123456789") == "" {
			return fields
		}
		break
	}
	return nil
}

func (s *Source) detectProblem(sample []byte) error {
	fields := problemLine(sample)
	if fields == nil {
		return s.file.Errorf(`a DIMACS file starts with a line such as "p sp NODES ARCS", and this has none`)
	}
	declared, err := strconv.ParseInt(fields[3], 10, 64)
	if s.columns = problems[fields[1]].main; s.columns == nil || err != nil {
		return s.file.Errorf("the DIMACS problem %q is not supported; sp, min and max are", scan.Shorten(strings.Join(fields[1:], " ")))
	}
	s.separator, s.tagged = ' ', tagged{'a', declared, fields[1]}
	return nil
}

// Companion returns the second table that the file holds, if it has one.
func (s *Source) Companion() (*Source, bool) {
	columns := problems[s.problem].companion
	if columns == nil || s.tag != 'a' {
		return nil, false
	}
	other := *s
	other.columns, other.tag, other.declared = columns, 'n', 0
	return &other, true
}

// countTagged notices a file that was cut at the end of a line.
func (c *cutter) countTagged(block []byte) error {
	for line := range bytes.Lines(block) {
		if bytes.TrimLeft(line, " \t")[0] == c.tag {
			c.rows++
		}
	}
	switch {
	case !c.ended || c.tag != 'a':
	case c.rows < c.declared:
		return c.file.Errorf(`its "p" line promises %d "a" lines, but it has %d; it may be cut short`, c.declared, c.rows)
	case c.rows > c.declared:
		c.file.Warn("declared", fmt.Sprintf(`%s: its "p" line promises %d "a" lines, but it has %d; all were read`, c.file.Path, c.declared, c.rows))
	}
	return nil
}

func (p *parser) taggedRow() bool {
	p.next()
	switch tag := p.value(p.cells[0]); {
	case len(tag) == 0 || tag[0] == 'c':
		return false
	case len(tag) == 1 && tag[0] != p.tag && strings.IndexByte("anp", tag[0]) >= 0:
		return false
	case len(tag) > 1 || tag[0] != p.tag:
		if p.tag != 'a' {
			return false // the main table reports it
		}
		p.rejectRow("does not start with a, c, n or p and a space")
	case len(p.cells) != len(p.columns)+1:
		p.rejectRow(fmt.Sprintf("has %d values, not %d (%s)", len(p.cells)-1, len(p.columns), strings.Join(p.columns, ", ")))
	default:
		p.addCells(p.cells[1:])
	}
	return true
}
