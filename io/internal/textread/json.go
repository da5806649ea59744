package textread

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"slices"

	"github.com/buger/jsonparser"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

var (
	jsonObject = regexp.MustCompile(`^\{\s*["}]`)
	// Python writes these words bare, which JSON does not allow.
	bareWord = regexp.MustCompile(`("\s*:\s*)(-?Infinity|NaN)(\s*[,}])`)
)

// validObject returns the line if it is one JSON object, and otherwise nil. The field scanner alone would pass over
// whatever follows the first object.
func validObject(line []byte) []byte {
	if line[0] != '{' {
		return nil
	}
	if json.Valid(line) {
		return line
	}
	if line = bareWord.ReplaceAll(line, []byte(`$1"$2"$3`)); json.Valid(line) {
		return line
	}
	return nil
}

// detectKeys takes the keys in the sample as the columns.
func (s *Source) detectKeys(sample []byte) error {
	known, number := map[string]bool{}, int64(0)
	for line := range bytes.Lines(sample) {
		number++
		if line = scan.TrimSpace(line); len(line) == 0 {
			continue
		}
		if line = validObject(line); line == nil && len(known) == 0 {
			return s.errAt(number, "this is not one whole JSON object; write JSON Lines, with one object on each line")
		}
		// A later line that is not an object becomes a bad row.
		_ = jsonparser.ObjectEach(line, func(key, _ []byte, _ jsonparser.ValueType, _ int) error {
			if !known[string(key)] {
				known[string(key)] = true
				s.columns = append(s.columns, string(key))
			}
			return nil
		})
		if len(known) > maxColumns {
			return s.file.Errorf("it has more than the limit of %d columns", maxColumns)
		}
	}
	return nil
}

// member is a wanted key's value in the current object.
type member struct {
	value []byte
	kind  jsonparser.ValueType
}

func (p *parser) jsonRow() bool {
	p.at += bytes.IndexByte(p.text[p.at:], '\n') + 1
	p.line++
	line := p.record()
	if len(line) == 0 {
		return false
	}
	p.members = slices.Grow(p.members[:0], len(p.targets))[:len(p.targets)]
	if clear(p.members); !eachPlainMember(line, p.keepMember) {
		clear(p.members)
		if line = validObject(line); line == nil || jsonparser.ObjectEach(line, p.keepMember) != nil {
			p.rejectRow("is not one whole JSON object")
			return true
		}
	}
	for i, m := range p.members {
		p.addMember(i, m)
	}
	return true
}

func (p *parser) keepMember(key, value []byte, kind jsonparser.ValueType, _ int) error {
	for i, t := range p.targets {
		if string(key) == p.columns[t.Column] {
			p.members[i] = member{value, kind}
		}
	}
	return nil
}

func (p *parser) addMember(i int, m member) {
	as, value := p.targets[i].As, m.value
	if m.kind == jsonparser.String {
		var err error
		if value, err = jsonparser.Unescape(value, nil); err != nil {
			p.reject(i, m.value, "has a malformed escape")
			return
		}
	}
	switch {
	case m.kind == jsonparser.NotExist, m.kind == jsonparser.Null:
		p.batch.Columns[i].AppendNull()
	case m.kind == jsonparser.Object, m.kind == jsonparser.Array:
		p.reject(i, value, "is not a plain value")
	case as == scan.Number && m.kind == jsonparser.Number:
		p.addNumber(i, value, scan.Point)
	case as == scan.Number:
		p.addNumber(i, scan.TrimSpace(value), p.targets[i].mark)
	case as == scan.ID && m.kind == jsonparser.Boolean:
		p.reject(i, value, "is not an id")
	case as == scan.ID && m.kind == jsonparser.Number && bytes.ContainsAny(value, ".eE"):
		if x, verdict := scan.ParseNumber(value, scan.Point); verdict == scan.Exact && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			p.addText(i, column.FormatFloat(nil, x))
		} else {
			p.reject(i, value, "is not an exact whole number, so it cannot be an id")
		}
	default:
		p.addText(i, value)
	}
}
