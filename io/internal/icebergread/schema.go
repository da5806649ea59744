//go:build !lite

package icebergread

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/apache/iceberg-go"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const day = 24 * time.Hour

// readSchema gives the snapshot its columns, and the partition keys of all the table's layouts.
func (p *plan) readSchema(schema *iceberg.Schema) error {
	p.ByID, p.Visible = true, schema.NumFields()
	for _, field := range schema.Fields() {
		if err := p.addColumn(field); err != nil {
			return err
		}
	}
	for _, spec := range slices.Backward(p.table.meta.Specs) {
		for i := range spec.NumFields() {
			field := spec.Field(i)
			keys := []lake.Key{{Name: field.Name, Column: p.repeatedBy(field)}}
			if at := keys[0].Column; at >= 0 { // which may have been renamed since
				keys = append(keys, lake.Key{Name: p.Columns[at].Name, Column: at})
			}
			for _, key := range keys {
				if field.Transform.String() != "void" && !slices.Contains(p.Keys, key) {
					p.Keys = append(p.Keys, key)
				}
			}
		}
	}
	return nil
}

func (p *plan) addColumn(field iceberg.NestedField) (err error) {
	typeName := field.Type.String()
	if _, nested := field.Type.(iceberg.NestedType); nested {
		typeName = "struct"
	}
	c := lake.NewColumn(field.Name, typeName)
	c.ID = field.ID
	for _, mapped := range p.table.meta.mapping {
		if mapped.FieldID != nil && *mapped.FieldID == c.ID {
			c.Names = append(c.Names, mapped.Names...)
		}
	}
	if c.Default, err = defaultOf(c, p.table.meta.defaults[c.ID]); err != nil {
		return fault.Input("%s: the default of column %q is not of its type; mend the table's schema", p.table.name, c.Name)
	}
	p.Columns = append(p.Columns, c)
	return nil
}

func defaultOf(c lake.Column, written json.RawMessage) (lake.Value, error) {
	text := string(written)
	if text == "" || text == "null" {
		return lake.Value{}, nil
	}
	_ = json.Unmarshal(written, &text) // a number or a boolean stays as it is written
	switch {
	case c.Meaning == scan.Binary:
		data, err := hex.DecodeString(text)
		return lake.Value{Text: string(data), Valid: true}, err
	case c.Instant:
		for _, full := range []string{text, text + "Z", "1970-01-01T" + text + "Z"} {
			if at, err := time.Parse(time.RFC3339Nano, full); err == nil {
				text = at.UTC().Format(time.RFC3339Nano)
			}
		}
	}
	return lake.Value{Text: text, Valid: true}, nil
}

func (p *plan) placeOf(id int) int {
	return slices.IndexFunc(p.Columns, func(c lake.Column) bool { return c.ID == id })
}

// repeatedBy returns the place of the column whose very value a partition field has, or -1.
func (p *plan) repeatedBy(field iceberg.PartitionField) int {
	if field.Transform.String() != "identity" || len(field.SourceIDs) != 1 {
		return -1
	}
	// Deletes may refer to the column even if it has been dropped. One that is nested has no place.
	places, err := p.placesOf(field.SourceIDs)
	if err != nil {
		return -1
	}
	return places[0]
}

// placesOf finds top-level columns by their ids, and adds those that the table no longer has.
func (p *plan) placesOf(ids []int) (places []int, err error) {
	for _, id := range slices.Sorted(slices.Values(ids)) {
		for _, schema := range slices.Backward(p.table.meta.schemas) {
			for i := 0; p.placeOf(id) < 0 && i < schema.NumFields() && err == nil; i++ {
				if field := schema.Field(i); field.ID == id {
					err = p.addColumn(field)
				}
			}
		}
		places = append(places, p.placeOf(id))
	}
	if len(ids) == 0 || slices.Contains(places, -1) {
		return nil, p.table.unsupported("equality deletes by a nested or unknown field")
	}
	return places, err
}

// valueOf returns a partition's value as text.
func valueOf(value any) lake.Value {
	text := fmt.Sprint(value)
	switch v := value.(type) {
	case nil:
		return lake.Value{}
	case float32:
		text = fmt.Sprint(float64(v))
	case []byte:
		text = string(v)
	case iceberg.Date:
		text = dateText(int64(v))
	case iceberg.Time:
		text = lake.InstantText(int64(v), time.Microsecond)
	case iceberg.Timestamp:
		text = lake.InstantText(int64(v), time.Microsecond)
	case iceberg.TimestampNano:
		text = lake.InstantText(int64(v), time.Nanosecond)
	case iceberg.DecimalLiteral:
		text = decimalText(v.Val.BigInt(), v.Scale)
	}
	return lake.Value{Text: text, Valid: true}
}

func dateText(days int64) string {
	return time.Unix(days*int64(day/time.Second), 0).UTC().Format(time.DateOnly)
}

func decimalText(unscaled *big.Int, scale int) string {
	return new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(scale)
}

// derivedValue spells a count of years, months, days or hours since 1970 as the table's directories do.
func derivedValue(transform string, value lake.Value) lake.Value {
	count, err := strconv.Atoi(value.Text)
	switch epoch := time.Unix(0, 0).UTC(); {
	case err != nil:
	case transform == "year":
		value.Text = strconv.Itoa(1970 + count)
	case transform == "month":
		value.Text = epoch.AddDate(0, count, 0).Format("2006-01")
	case transform == "day":
		value.Text = dateText(int64(count))
	case transform == "hour":
		value.Text = time.Unix(int64(count)*3600, 0).UTC().Format("2006-01-02-15")
	}
	return value
}

func (p *plan) rangeOf(lower, upper map[int][]byte) func(int) (string, string, bool) {
	return func(at int) (low, high string, known bool) {
		c := &p.Columns[at]
		low, high = boundText(c, lower[c.ID]), boundText(c, upper[c.ID])
		return low, high, low != "" && high != ""
	}
}

// boundText decodes a bound, or returns "". Its length tells whether it was written before the column was widened.
func boundText(c *lake.Column, data []byte) string {
	switch order := binary.LittleEndian; {
	case len(data) == 0:
	case c.Meaning == scan.Decimal:
		unscaled := new(big.Int).SetBytes(data)
		if data[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
		return decimalText(unscaled, c.Scale)
	case c.Meaning == scan.Date && len(data) == 4:
		return dateText(int64(int32(order.Uint32(data))))
	case c.Kind == column.Int && len(data) == 4:
		return fmt.Sprint(int32(order.Uint32(data)))
	case c.Kind == column.Int && len(data) == 8:
		return fmt.Sprint(int64(order.Uint64(data)))
	case c.Kind == column.Float && len(data) == 4:
		return fmt.Sprint(float64(math.Float32frombits(order.Uint32(data))))
	case c.Kind == column.Float && len(data) == 8:
		return fmt.Sprint(math.Float64frombits(order.Uint64(data)))
	case c.Kind == column.Text && c.Meaning == scan.Plain:
		return string(data)
	}
	return ""
}
