package stored

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// TableNames lists the result's tables, in the order that they were written.
func (r Result) TableNames() (names []string) {
	for _, table := range r.Manifest.Tables {
		names = append(names, table.Name)
	}
	return names
}

// Fields returns the columns of a table as they were written, whatever the format has kept of that.
func (r Result) Fields(ctx context.Context, name string) ([]column.Field, error) {
	if _, found := r.Rows(name); !found {
		return nil, fault.Input("%s has no table %.60q; it has %s", storage.Redact(r.Location), name, strings.Join(r.TableNames(), ", "))
	}
	if fields := result.ParseColumns(r.Manifest.Columns[name]); fields != nil {
		return fields, nil
	}
	return r.unrecordedFields(ctx, name)
}

// ScanFields calls each with the rows of a table, in order, as vectors of exactly the kinds of its Fields.
func (r Result) ScanFields(ctx context.Context, name string, fields []column.Field, each func(columns []column.Vector) error) error {
	wanted := make([]Column, len(fields))
	for c, field := range fields {
		wanted[c] = Column{Name: field.Name, Kind: field.Kind}
	}
	columns := make([]column.Vector, len(fields))
	return r.Scan(ctx, name, 1, wanted, func(_ int, b *Batch) error {
		for c, v := range b.Columns {
			if fields[c].Kind == column.Text {
				v.ToText()
			}
			columns[c] = *v
		}
		return each(columns)
	})
}

// The columns of the releases whose manifests did not record them. All others held numbers.
var (
	earlierIDs   = strings.Fields("src dst node edge_id pair_id scenario")
	earlierKinds = map[column.Kind][]string{
		column.Int: strings.Fields("edge pair step hops routes degrades cuts backup_edge bottleneck_edge parent_edge swap_edge " +
			"lower_swap_edge upper_swap_edge changes degraded improved cut rerouted row"),
		column.Text: strings.Fields("status kind change before_text after_text table location column reason"),
		column.Bool: strings.Fields("in_tree route_optimal"),
	}
)

// unrecordedFields goes by the first rows of a typed file. In CSV it goes by the columns' names, and takes ids for
// integers if all of them are.
func (r Result) unrecordedFields(ctx context.Context, name string) ([]column.Field, error) {
	at := slices.IndexFunc(r.Manifest.Files, func(file string) bool { return isPartOf(name, file) })
	if at < 0 {
		return nil, r.damaged("its %s table has no file", name)
	}
	t, file, err := r.openFile(ctx, r.Manifest.Files[at], nil)
	if err != nil {
		return nil, err
	}
	fields := result.Nullable(result.Floats(t.Columns()...))
	var open []Column // whose kind only the rows can tell
	var kinds []*column.Kind
	for i := range fields {
		field := &fields[i]
		for kind, names := range earlierKinds {
			if slices.Contains(names, field.Name) {
				field.Kind = kind
			}
		}
		isID := slices.Contains(earlierIDs, field.Name)
		if isID || (name == "rejected" && field.Name == "value") {
			field.Kind = column.Text
		}
		if !file.csv || (isID && name != "changes") {
			open, kinds = append(open, Text(field.Name)), append(kinds, &field.Kind)
		}
	}
	if rows, _ := r.Rows(name); rows == 0 || len(open) == 0 {
		return fields, nil
	}
	if file.csv {
		return fields, r.findIntegers(ctx, name, open, kinds)
	}
	enough := errors.New("one batch is enough")
	err = r.Scan(ctx, name, 1, open, func(_ int, b *Batch) error {
		for c, v := range b.Columns {
			*kinds[c] = v.Kind
		}
		return enough
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return fields, err
}

// findIntegers sets the kinds of the columns of ids that hold only integers. src and dst are of one kind.
func (r Result) findIntegers(ctx context.Context, name string, ids []Column, kinds []*column.Kind) error {
	hasText := map[string]bool{}
	err := r.Scan(ctx, name, 1, ids, func(_ int, b *Batch) error {
		for c, v := range b.Columns {
			for i := 0; i < b.Rows && !hasText[ids[c].Name]; i++ {
				_, isInteger := column.ParseInt(v.Text(i))
				hasText[ids[c].Name] = !isInteger && !v.IsNull(i)
			}
		}
		return nil
	})
	hasText["src"], hasText["dst"] = hasText["src"] || hasText["dst"], hasText["src"] || hasText["dst"]
	for c, id := range ids {
		if !hasText[id.Name] {
			*kinds[c] = column.Int
		}
	}
	return err
}
