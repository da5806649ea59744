package stored

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// layout says how the columns that were asked for are read from one file.
type layout struct {
	columns      []Column
	csv, guarded bool
	wants        []table.Want
	places       []int // of each want among the columns
}

func (l *layout) want(place int) {
	c, as := l.columns[place], table.AsStored
	switch {
	case l.csv && c.Kind == column.Int:
		as = table.AsID
	case c.Kind == column.Float:
		as = table.AsNumber
	}
	l.wants, l.places = append(l.wants, table.Want{Name: c.Name, As: as}), append(l.places, place)
}

func (l *layout) convert(read *table.Batch, batch *Batch) error {
	if len(read.Problems) > 0 {
		p := read.Problems[0]
		return fmt.Errorf("%s: %q %s", read.Origin.Where(p.Row), p.Value, p.Reason)
	}
	batch.Rows = read.Rows
	for i, place := range l.places {
		v, c := &read.Columns[i], l.columns[place]
		switch {
		case c.Kind == column.Text:
			if l.guarded {
				unguard(v)
			}
		case c.Kind == column.Bool && v.Kind == column.Text:
			toBools(v)
		case c.Kind != v.Kind:
			return fmt.Errorf("%s: column %s is not of its usual type", read.Origin.Where(0), c.Name)
		}
		batch.Columns[place] = v
	}
	return nil
}

func toBools(v *column.Vector) {
	v.Bools = v.Bools[:0]
	for i := range v.Ends {
		v.Bools = append(v.Bools, string(v.Text(i)) == "true")
	}
	v.Kind, v.Bytes, v.Ends = column.Bool, v.Bytes[:0], v.Ends[:0]
}

var (
	guardedText = regexp.MustCompile(`^' *[-=+@\t\r\n]`)
	// A negative number is never guarded, so an apostrophe before one is the user's.
	quotedNumber = regexp.MustCompile(`^' *-[0-9]+\.?[0-9]*$`)
)

// unguard removes the apostrophe that CSV puts before text that a spreadsheet would run as a formula.
func unguard(v *column.Vector) {
	if bytes.IndexByte(v.Bytes, '\'') < 0 {
		return
	}
	start, kept := 0, 0
	for i, end := range v.Ends {
		text := v.Bytes[start:end]
		if guardedText.Match(text) && !quotedNumber.Match(text) {
			text = text[1:]
		}
		kept += copy(v.Bytes[kept:], text)
		start, v.Ends[i] = end, kept
	}
	v.Bytes = v.Bytes[:kept]
}
