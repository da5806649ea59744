package table

import (
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// binding says where one file has the wanted columns.
type binding struct {
	stored    []scan.Want
	places    []int // of the stored columns among the wants
	constants []constant
}

// constant is a wanted column whose value is in the file's path.
type constant struct {
	place int
	as    As
	value string
}

// gatherColumns lists the columns of all files, then their partition keys. Between files, letter case does not count.
func (t *Table) gatherColumns(parts []*part) {
	seen := map[string]bool{}
	add := func(names []string) {
		for _, name := range names {
			if !seen[strings.ToLower(name)] {
				t.columns = append(t.columns, name)
			}
		}
		for _, name := range names {
			seen[strings.ToLower(name)] = true
		}
	}
	for _, p := range parts {
		add(p.columns)
	}
	for _, p := range parts {
		for _, pair := range p.partitions {
			if !t.headerless { // whose columns go by position
				add([]string{pair.key})
			}
		}
	}
}

func (t *Table) bind(p *part, wants []Want) (*binding, error) {
	b := new(binding)
	for place, want := range wants {
		if want.As > AsStored {
			return nil, fault.Input("column %q is wanted in an unknown form", want.Name)
		}
		found := matches(p.columns, func(name string) bool { return name == want.Name })
		if len(found) == 0 {
			found = matches(p.columns, func(name string) bool { return strings.EqualFold(name, want.Name) })
		}
		value, inPath := p.partitions.value(want.Name)
		switch {
		case len(found) > 1:
			return nil, p.file.Errorf("%d columns are named %q; rename or remove all but one", len(found), want.Name)
		case len(found) == 1:
			b.stored, b.places = append(b.stored, scan.Want{Column: found[0], As: scan.As(want.As)}), append(b.places, place)
		case inPath:
			b.constants = append(b.constants, constant{place, want.As, value})
		case len(t.parts) > 1 && slices.Contains(t.columns, want.Name):
			return nil, p.file.Errorf("it has no column %q, unlike other files of the table; if it does not belong, "+
				"name the others with a glob", want.Name)
		default:
			return nil, p.file.Errorf("it has no column %q", want.Name)
		}
	}
	return b, nil
}

func matches(names []string, match func(string) bool) (found []int) {
	for i, name := range names {
		if match(name) {
			found = append(found, i)
		}
	}
	return found
}

func (c constant) fill(b *Batch) {
	v, text := &b.Columns[c.place], []byte(c.value)
	integer, isInteger := column.ParseInt(text)
	number, verdict := scan.ParseNumber(text, scan.Point)
	switch {
	case c.as == AsNumber:
		v.Reset(column.Float)
	case c.as == AsID && isInteger:
		v.Reset(column.Int)
	default:
		v.Reset(column.Text)
	}
	for row := range b.Rows {
		switch {
		case c.value == "" || c.value == lake.NullPartition:
			v.AppendNull()
		case v.Kind == column.Int:
			v.AppendInt(integer)
		case v.Kind == column.Text:
			v.AppendText(text)
		case verdict <= scan.Rounded:
			v.AppendFloat(number)
		default:
			v.AppendNull()
			b.Problems = append(b.Problems, Problem{row, c.place, c.value, verdict.Reason()})
		}
	}
}
