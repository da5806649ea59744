package lake

import (
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

var decimalType = regexp.MustCompile(`^decimal\(\s*\d+\s*,\s*(\d{1,2})\s*\)$`)

// NewColumn returns a column whose type has a name from Delta or Iceberg.
func NewColumn(name, typeName string) Column {
	c := Column{Field: scan.Field{Name: name, Kind: column.Text}}
	switch base, _, _ := strings.Cut(strings.ReplaceAll(typeName, "[", "("), "("); base {
	case "byte", "short", "integer", "int", "long":
		c.Kind = column.Int
	case "float":
		c.Kind, c.Meaning = column.Float, scan.Single
	case "double":
		c.Kind = column.Float
	case "boolean":
		c.Kind, c.Holds = column.Bool, "booleans"
	case "string", "varchar", "char", "void", "unknown":
	case "binary", "fixed":
		c.Meaning = scan.Binary
	case "date":
		c.Meaning, c.Holds = scan.Date, "dates"
	case "uuid":
		c.Meaning, c.Holds = scan.UUID, "UUIDs"
	case "time", "timestamp", "timestamp_ntz", "timestamptz", "timestamp_ns", "timestamptz_ns":
		c.Meaning, c.Holds, c.Instant = scan.Refused, "timestamps", true
	case "struct", "array", "list", "map":
		c.Meaning, c.Holds = scan.Refused, "nested values"
	default:
		c.Meaning, c.Holds = scan.Refused, "values of the type "+typeName
		if match := decimalType.FindStringSubmatch(typeName); match != nil {
			c.Kind, c.Meaning = column.Int, scan.Decimal
			c.Scale, _ = strconv.Atoi(match[1])
		}
	}
	return c
}

// InstantText is the text of a timestamp, or of a time of day as one on 1 January 1970.
func InstantText(ticks int64, unit time.Duration) string {
	perSecond := int64(time.Second / unit)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(unit)).UTC().Format(time.RFC3339Nano)
}

var plainDecimal = regexp.MustCompile(`^[-+]?\d*\.?\d*(?:[eE][-+]?\d{1,2})?$`)

// cell returns a value as a batch of one row, just as if it were read from a file.
func (c *Column) cell(file *scan.File, value Value, as scan.As) (*scan.Batch, error) {
	b, field := &scan.Batch{Rows: 1, Columns: make([]column.Vector, 1)}, c.Field
	v := &b.Columns[0]
	if field.Kind == column.Text && field.Meaning != scan.Binary {
		field.Meaning = scan.Plain // it is text already
	}
	v.Reset(field.Kind)
	var err error
	switch {
	case !value.Valid:
		v.AppendNull()
	case field.Meaning == scan.Decimal:
		err = appendDecimal(v, value.Text, field.Scale)
	case field.Kind == column.Int:
		v.AppendInt(0)
		v.Ints[0], err = strconv.ParseInt(value.Text, 10, 64)
	case field.Kind == column.Float:
		bits := 64
		if field.Meaning == scan.Single {
			bits = 32
		}
		v.AppendFloat(0)
		v.Floats[0], err = strconv.ParseFloat(value.Text, bits)
	case field.Kind == column.Bool:
		v.AppendBool(false)
		v.Bools[0], err = strconv.ParseBool(value.Text)
	default:
		v.AppendString(value.Text)
	}
	if err != nil {
		return nil, file.Errorf("the table's metadata gives column %q the value %.60q, which is not of its type", c.Name, value.Text)
	}
	file.Convert(b, 0, &field, as)
	return b, nil
}

// appendDecimal stores a number as Parquet does a wide decimal: times 10^scale, in big-endian two's complement.
func appendDecimal(v *column.Vector, text string, scale int) error {
	const width = 32
	number, ok := new(big.Rat), plainDecimal.MatchString(text)
	if ok {
		_, ok = number.SetString(text)
	}
	if ok {
		number.Mul(number, new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)))
	}
	if !ok || !number.IsInt() || number.Num().BitLen() >= 8*width {
		return errors.ErrUnsupported
	}
	v.Reset(column.Text)
	v.AppendText(new(big.Int).Mod(number.Num(), new(big.Int).Lsh(big.NewInt(1), 8*width)).FillBytes(make([]byte, width)))
	return nil
}

// canonical returns a value as reading it as text gives it, if it is of the column's type, and else as it is.
func (c *Column) canonical(value Value) Value {
	if b, err := c.cell(new(scan.File), value, scan.Text); err == nil && value.Valid {
		value.Text = b.Columns[0].String(0)
	}
	return value
}

// repeat fills a column of a batch with a cell.
func repeat(b *scan.Batch, col int, cell *scan.Batch) {
	v, from := &b.Columns[col], &cell.Columns[0]
	v.Reset(from.Kind)
	for row := range b.Rows {
		v.AppendFrom(from, 0)
		for _, p := range cell.Problems {
			b.Reject(row, col, p.Value, p.Reason)
		}
	}
}
