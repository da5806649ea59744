// Package units reads and shows amounts such as "10 Gbit/s", "2.5km" and "99.95%".
package units

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// The base units, to which all others are converted.
const (
	Rate          = "bit/s"
	Length        = "m"
	Time          = "s"
	Power         = "W"
	ApparentPower = "VA"
	Fraction      = "fraction"
)

// Unit is times × 10^exponent of a base unit. The zero Unit is that of a bare number.
type Unit struct {
	Base     string
	times    float64
	exponent int
}

// cased has the units in which a capital matters, and folded all others, in lower case.
var cased, folded = map[string]Unit{}, map[string]Unit{}

func init() {
	add := func(to map[string]Unit, unit Unit, names string) {
		for name := range strings.FieldsSeq(names) {
			to[name] = unit
		}
	}
	for i, prefix := range []string{"", "k", "m", "g", "t"} {
		for _, rate := range strings.Fields("bps bit/s bits/s b/s bit/sec bits/sec bit") {
			folded[prefix+rate] = Unit{Rate, 1, 3 * i}
		}
		for _, prefix := range []string{prefix, strings.ToUpper(prefix)} {
			add(cased, Unit{Rate, 8, 3 * i}, prefix+"B/s "+prefix+"Bps")
		}
		folded[prefix+"w"], folded[prefix+"va"] = Unit{Power, 1, 3 * i}, Unit{ApparentPower, 1, 3 * i}
	}
	// Network engineers write a link's speed with the prefix alone.
	add(folded, Unit{Rate, 1, 3}, "k")
	add(cased, Unit{Rate, 1, 6}, "M Mb")
	add(cased, Unit{Rate, 1, 9}, "Gb")
	add(folded, Unit{Rate, 1, 9}, "g ge gbe gig gige")
	add(cased, Unit{Rate, 1, 12}, "T Tb")
	add(cased, Unit{Power, 1, -3}, "mW")
	add(folded, Unit{Length, 1, -3}, "mm")
	add(folded, Unit{Length, 1, -2}, "cm")
	add(folded, Unit{Length, 1, 0}, "m metre metres meter meters")
	add(folded, Unit{Length, 1, 3}, "km kilometre kilometres kilometer kilometers")
	add(folded, Unit{Length, 3048, -4}, "ft foot feet")
	add(folded, Unit{Length, 9144, -4}, "yd yard yards")
	add(folded, Unit{Length, 1609344, -3}, "mi mile miles")
	add(folded, Unit{Length, 1852, 0}, "nmi")
	add(folded, Unit{Time, 1, -9}, "ns")
	add(folded, Unit{Time, 1, -6}, "us µs μs usec")
	add(folded, Unit{Time, 1, -3}, "ms msec millisecond milliseconds")
	add(folded, Unit{Time, 1, 0}, "s sec secs second seconds")
	add(folded, Unit{Time, 60, 0}, "min mins minute minutes")
	add(folded, Unit{Time, 3600, 0}, "h hr hrs hour hours")
	add(folded, Unit{Time, 86400, 0}, "d day days")
	add(folded, Unit{Time, 7 * 86400, 0}, "wk week weeks")
	add(folded, Unit{Time, 365 * 86400 / 12, 0}, "month months")
	add(folded, Unit{Time, 365 * 86400, 0}, "y yr yrs year years")
	add(folded, Unit{Fraction, 1, -2}, "% ％ percent pct")
}

// Named finds a unit by its symbol or name.
func Named(name string) (unit Unit, known bool) {
	name = strings.TrimSpace(name)
	if unit, known = cased[name]; !known {
		unit, known = folded[strings.ToLower(name)]
	}
	return unit, known
}

// Convert returns so many of the unit in its base unit. It moves the decimal point of the number as it is written, so
// 99.95% is exactly what 0.9995 would be.
func (u Unit) Convert(x float64) float64 {
	if u.Base == "" || math.IsInf(x, 0) || math.IsNaN(x) || u.times == 1 && u.exponent == 0 {
		return x
	}
	var room [32]byte
	text := strconv.AppendFloat(room[:0], x, 'e', -1, 64)
	at := strings.IndexByte(string(text), 'e')
	exponent, _ := strconv.Atoi(string(text[at+1:]))
	whole := text[:0]
	for i, c := range text[:at] {
		if c == '.' {
			exponent -= at - i - 1
		} else {
			whole = append(whole, c)
		}
	}
	if digits, _ := strconv.ParseInt(string(whole), 10, 64); math.Abs(float64(digits))*u.times < 1<<62 {
		whole, u.times = strconv.AppendInt(whole[:0], digits*int64(u.times), 10), 1
	}
	x, _ = strconv.ParseFloat(string(strconv.AppendInt(append(whole, 'e'), int64(exponent+u.exponent), 10)), 64)
	return x * u.times
}

// Amount is a number with its unit, if it has one.
type Amount struct {
	Number float64
	Unit   Unit
}

// Value returns the amount in its base unit.
func (a Amount) Value() float64 { return a.Unit.Convert(a.Number) }

// Parse reads a number and the unit after it, if any. decimal is the mark or its name, "point" or "comma". If it is
// empty, either will do where only one reading is possible.
func Parse(text, decimal string) (amount Amount, ok bool) {
	if text = strings.TrimSpace(text); decimal == "comma" {
		decimal = ","
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && (decimal != "," || !strings.Contains(text, ".")) {
		return Amount{Number: x}, !math.IsNaN(x)
	}
	end := strings.LastIndexFunc(text, unicode.IsDigit) + 1
	if end < len(text) {
		if amount.Unit, ok = Named(text[end:]); !ok {
			return Amount{}, false
		}
	}
	amount.Number, ok = parseNumber(text[:end], decimal)
	return amount, ok
}

func parseNumber(text, decimal string) (float64, bool) {
	if comma := strings.LastIndexByte(text, ','); decimal == "" && comma >= 0 {
		switch point := strings.LastIndexByte(text, '.'); {
		case point > comma || strings.Count(text, ",") > 1:
		case point < 0 && len(text)-comma == 4 && comma <= 3 && text[0] != '0':
			return 0, false // 1,500 may be either
		default:
			decimal = ","
		}
	}
	mark, gap := ".", ","
	if decimal == "," {
		mark, gap = gap, mark
	}
	whole, fraction, hasFraction := strings.Cut(text, mark)
	groups := strings.Split(strings.NewReplacer(" ", gap, "\u00a0", gap, "\u202f", gap).Replace(whole), gap)
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return 0, false
		}
	}
	if text = strings.Join(groups, ""); hasFraction {
		text += "." + fraction
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// scale returns an amount of a base unit in the multiple that people would use, such as 10 and "Gbit/s".
// Any other unit comes back as it is.
func scale(x float64, base string) (scaled float64, symbol string) {
	var symbols []string
	switch base {
	case Rate, Power, ApparentPower:
		symbols = []string{base, "k" + base, "M" + base, "G" + base, "T" + base}
	case Length:
		symbols = []string{"mm", "m", "km"}
	case Time:
		symbols = []string{"µs", "ms", "s", "min", "h"}
	}
	scaled, symbol = x, base
	for i, name := range symbols {
		if unit, _ := Named(name); x != 0 && !math.IsInf(x, 0) && (i == 0 || math.Abs(x) >= unit.Convert(1)) {
			scaled, symbol = Unit{base, 1, -unit.exponent}.Convert(x)/unit.times, name
		}
	}
	return scaled, symbol
}

// Show writes an amount of a base unit, such as "10 Gbit/s", with the number as format writes it.
// base is empty for a bare number.
func Show(x float64, base string, format func(float64) string) string {
	if base == "" || math.IsInf(x, 0) || math.IsNaN(x) {
		return format(x)
	}
	if base == Fraction {
		// It is rounded as a fraction, since format knows to keep a reliability apart from 1.
		rounded, _ := strconv.ParseFloat(strings.ReplaceAll(format(x), ",", ""), 64)
		return strconv.FormatFloat(Unit{base, 1, 2}.Convert(rounded), 'g', -1, 64) + "%"
	}
	x, symbol := scale(x, base)
	return format(x) + " " + symbol
}
