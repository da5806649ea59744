package textread

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// parser turns one block into batches.
type parser struct {
	*Source
	splitter
	targets  []target
	batch    *scan.Batch
	start    int   // of the current record
	rowLine  int64 // of the current record
	nextLine int64 // where the next row starts unless a Jump says otherwise
	valid    bool  // the whole block is UTF-8
	members  []member
	accents  bool // the block may have combining accents
	warned   map[string]bool
	err      error
}

func newParser(s *Source, plan []target, block []byte, line int64) *parser {
	return &parser{
		Source: s, splitter: s.split(block, line), targets: plan, valid: utf8.Valid(block), warned: map[string]bool{},
		accents: bytes.IndexByte(block, 0xcc) >= 0,
	}
}

func (l *layout) split(text []byte, line int64) splitter {
	return splitter{text: text, separator: l.separator, quote: l.quote, multiline: l.multiline(), line: line}
}

func (p *parser) run(b *scan.Batch, emit func() error) error {
	p.batch = b
	for p.at < len(p.text) {
		if err := p.fill(); err != nil {
			return err
		}
		if b.Rows > 0 {
			if err := emit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) fill() (err error) {
	defer p.file.Explain("text", &err)
	b := p.batch
	b.Start(p.line)
	p.nextLine = p.line
	for i, t := range p.targets {
		b.Columns[i].Reset([...]column.Kind{scan.ID: column.Int, scan.Number: column.Float, scan.Text: column.Text, scan.Stored: column.Text}[t.As])
	}
	for b.Rows < scan.BatchRows && p.at < len(p.text) && p.err == nil {
		p.start, p.rowLine = p.at, p.line
		var isRow bool
		switch p.syntax {
		case JSONLines:
			isRow = p.jsonRow()
		case Tagged:
			isRow = p.taggedRow()
		default:
			isRow = p.delimitedRow()
		}
		if isRow {
			if p.rowLine != p.nextLine {
				b.Jumps = append(b.Jumps, scan.Jump{Row: b.Rows, Line: p.rowLine})
			}
			b.Rows, p.nextLine = b.Rows+1, p.rowLine+1
		}
	}
	return p.err
}

func (p *parser) record() []byte { return scan.TrimSpace(p.text[p.start : p.at-1]) }

func (p *parser) delimitedRow() bool {
	p.next()
	if p.runaway {
		p.fail("a quote is not closed where its field ends; inside quotes, write a quote twice")
		return false
	}
	// Only a row that starts with a digit is sure to be data.
	if p.text[p.start]-'0' > 9 && p.ignorable() {
		return false
	}
	if len(p.cells) != len(p.columns) && !p.tolerateWidth() {
		return true
	}
	p.addCells(p.cells)
	return true
}

// ignorable reports whether the record is blank, a comment or the header again.
func (p *parser) ignorable() bool {
	first := p.value(p.cells[0])
	switch {
	case len(first) == 0:
		return p.blankFrom(1)
	case p.cells[0].quoting != bare || (!isComment(first) && first[0] != '`' && first[0] != 0x1a):
		return len(p.header) > 0 && bytes.HasPrefix(p.text[p.start:], p.header) && bytes.Equal(p.record(), p.header)
	case !isComment(first): // a Markdown fence or DOS's end mark
		return len(p.cells) == 1 && (bytes.HasPrefix(first, []byte("```")) || first[0] == 0x1a)
	}
	likeRow := len(p.cells) == len(p.columns) && len(first) > 1 && first[1] != ' '
	switch {
	case !likeRow:
		return p.comments || len(p.cells) != len(p.columns) || (len(first) > 1 && first[1] == ' ')
	case bytes.Equal(p.record(), p.header):
	case p.comments:
		p.warn("comment", "lines such as %q were taken as comments; if they are rows, put their first field in quotes", p.record())
	default:
		p.warn("comment", "lines such as %q were taken as rows; if they are comments, put a space after the mark", p.record())
		return false
	}
	return true
}

// tolerateWidth decides on a record with too many or too few cells, and rejects the row if it must.
func (p *parser) tolerateWidth() bool {
	got, width := len(p.cells), len(p.columns)
	if got > width && p.separator == ' ' && p.text[p.cells[width].start] == '#' {
		return true
	}
	if got > width && p.blankFrom(width) {
		// If the row's last column is filled, a stray separator may have pushed the values along.
		if got != p.width && !p.blankFrom(width-1) {
			p.warn("long rows", "some rows, such as %q, have more fields than the others; the empty ones at the end were dropped", p.record())
		}
		return true
	}
	missing := got > width
	for _, t := range p.targets {
		missing = missing || t.Column >= got
	}
	if !missing {
		p.warn("short rows", "some rows, such as %q, have fewer fields than there are columns; the last columns were taken as empty", p.record())
		return true
	}
	reason := fmt.Sprintf("has %d fields, not %d", got, width)
	if got > width && p.separator == ',' {
		reason += " (a value with a comma needs quotes)"
		if p.quote == '"' && bytes.Contains(p.record(), []byte(",'")) {
			reason += `; if apostrophes are its quotes, say --csv-quote "'"`
		}
	}
	p.rejectRow(reason)
	return false
}

func (p *parser) rejectRow(reason string) {
	for i := range p.targets {
		p.batch.Columns[i].AppendNull()
	}
	if len(p.targets) > 0 {
		p.batch.Reject(p.batch.Rows, 0, string(bytes.ToValidUTF8(p.record(), []byte("\ufffd"))), "is a row that "+reason)
	}
}

func (p *parser) reject(i int, value []byte, reason string) {
	p.batch.Columns[i].AppendNull()
	p.batch.Reject(p.batch.Rows, i, string(bytes.ToValidUTF8(value, []byte("\ufffd"))), reason)
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = p.errAt(p.rowLine, format, args...)
	}
}

func (p *parser) warn(topic, format string, example []byte) {
	if !p.warned[topic] {
		p.warned[topic] = true
		p.file.Warn(topic, p.file.Path+": "+fmt.Sprintf(format, scan.Shorten(string(example))))
	}
}

func (p *parser) addCells(cells []cell) {
	for i := range p.targets {
		t := &p.targets[i]
		c, v := cells[t.Column], &p.batch.Columns[i]
		if v.Kind == column.Int {
			if x, ok := shortInt(p.text[c.start:c.end]); ok && c.quoting <= quoted {
				v.Ints = append(v.Ints, x)
				continue
			}
		}
		switch value := p.value(c); {
		case c.quoting == broken:
			p.reject(i, value, "has a stray quote (inside quotes, write a quote twice)")
		case t.As == scan.Number:
			p.addNumber(i, scan.TrimSpace(value), t.mark)
		case t.floatIDs:
			p.addText(i, trimZeroFraction(value))
		default:
			p.addText(i, value)
		}
	}
}

// addText adds an id or text. Ids stay integers for as long as they all are.
func (p *parser) addText(i int, value []byte) {
	v := &p.batch.Columns[i]
	if len(value) == 0 {
		v.AppendNull()
		return
	}
	if v.Kind == column.Int {
		if x, ok := column.ParseInt(value); ok {
			v.AppendInt(x)
			return
		}
		v.ToText()
	}
	if len(value) > scan.MaxValue {
		p.fail("column %q: %v; use a column of shorter ids", p.columns[p.targets[i].Column], scan.ErrLongValue)
		return
	}
	if !p.valid {
		var err error
		if value, err = p.mend(value, p.rowLine); err != nil {
			p.err = err
		}
	}
	if p.accents && p.targets[i].As == scan.ID && !p.warned["accents"] && !norm.NFC.IsNormal(value) {
		p.warn("accents", "ids such as %+q have accents as separate characters (NFD); within a table, they differ from ids that look the same", value)
	}
	v.Bytes = scan.AppendShort(v.Bytes, value)
	v.Ends = append(v.Ends, len(v.Bytes))
}

func (p *parser) addNumber(i int, value []byte, mark scan.Mark) {
	v := &p.batch.Columns[i]
	if len(value) == 0 {
		v.AppendNull()
		return
	}
	x, verdict := scan.ParseNumber(value, mark)
	if verdict == scan.NotNumber && !p.valid {
		x, verdict = scan.ParseNumber(fromWindows1252(value), mark)
	}
	switch verdict {
	case scan.Exact:
	case scan.Rounded:
		if name := p.columns[p.targets[i].Column]; !p.warned["rounded "+name] {
			p.warned["rounded "+name] = true
			p.file.WarnRounded(name, string(value))
		}
	case scan.Ambiguous:
		p.fail("column %q: %q %s; say which mark is the decimal one with --csv-decimal point or --csv-decimal comma",
			p.columns[p.targets[i].Column], value, verdict.Reason())
	default:
		reason := verdict.Reason()
		if other := scan.MarkOf(value); verdict == scan.NotNumber && other != scan.Unknown {
			reason = "has another decimal mark than its column (see --csv-decimal)"
		}
		p.reject(i, value, reason)
		return
	}
	v.Floats = append(v.Floats, x)
}
