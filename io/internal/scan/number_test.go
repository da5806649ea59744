package scan

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestParseNumber(t *testing.T) {
	const no, doubt = "is not a number", "may have a decimal mark or a thousands mark"
	// By Mark: Unknown, PointAssumed, Point, Comma.
	for text, want := range map[string][4]string{
		"12":           {"12", "12", "12", "12"},
		"-.5":          {"-0.5", "-0.5", "-0.5", no},
		"1,5":          {"1.5", "1.5", no, "1.5"},
		"0,234":        {"0.234", "0.234", no, "0.234"},
		"0.234":        {"0.234", "0.234", "0.234", no},
		"1.234":        {doubt, "1.234", "1.234", "1234"},
		"1,234":        {doubt, doubt, "1234", "1.234"},
		"1234,567":     {"1234.567", "1234.567", no, "1234.567"},
		"1,234,567":    {"1234567", "1234567", "1234567", no},
		"1.234,5":      {"1234.5", "1234.5", no, "1234.5"},
		"1'234.5":      {"1234.5", "1234.5", "1234.5", no},
		"1\u202f234":   {"1234", "1234", "1234", "1234"},
		"\u22121,5E+2": {"-150", "-150", no, "-150"},
		"-INF":         {"-Inf", "-Inf", "-Inf", "-Inf"},
	} {
		for mark, want := range want {
			x, verdict := ParseNumber([]byte(text), Mark(mark))
			got := strconv.FormatFloat(x, 'f', -1, 64)
			if verdict != Exact {
				got = verdict.Reason()
			}
			if got != want {
				t.Errorf("%q with mark %d: got %s, want %s", text, mark, got, want)
			}
		}
	}
	for _, text := range []string{"", "-", ".", "--1", "+-1", "1e", "e5", "0x10", "1_000", "1 2", "1,23,4", "1.2.3", "5%", "1-2", "12345678:"} {
		for mark := range Comma + 1 {
			if x, verdict := ParseNumber([]byte(text), mark); verdict != NotNumber {
				t.Errorf("%q with mark %d: got %v", text, mark, x)
			}
		}
	}
}

func agreeWithStrconv(t *testing.T, text string) {
	x, verdict := ParseNumber([]byte(text), Point)
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return
	}
	want, err := strconv.ParseFloat(text, 64)
	if (err == nil) != (verdict <= Rounded) || (err == nil && math.Float64bits(x) != math.Float64bits(want)) {
		t.Fatalf("%q: got %v with verdict %d, want %v, %v", text, x, verdict, want, err)
	}
}

func TestParseNumberRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(16), 10)
		point := random.IntN(len(digits) + 1)
		agreeWithStrconv(t, digits[:point]+"."+digits[point:])
		agreeWithStrconv(t, "-0."+digits)
		// Halfway between two floats.
		agreeWithStrconv(t, strconv.FormatUint(1<<52+random.Uint64N(1<<52), 10)+".5")
	}
}

func FuzzParseNumber(f *testing.F) {
	for _, text := range []string{"0.8444218515250481", "-1,234.5e-7", "9007199254740993", "00000000000000000000.1", "0."} {
		f.Add(text)
	}
	f.Fuzz(agreeWithStrconv)
}
