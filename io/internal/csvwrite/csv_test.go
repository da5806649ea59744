package csvwrite

import (
	"math"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

func TestText(t *testing.T) {
	for _, c := range []struct{ text, guarded, raw string }{
		{"plain a=b", "plain a=b", "plain a=b"},
		{"", `""`, `""`},
		{`say "hi", twice`, `"say ""hi"", twice"`, `"say ""hi"", twice"`},
		{"=1+1", "'=1+1", "=1+1"},
		{"+49", "'+49", "+49"},
		{"@SUM(A1)", "'@SUM(A1)", "@SUM(A1)"},
		{"-1+1", "'-1+1", "-1+1"},
		{"-", "'-", "-"},
		{"-12", "-12", "-12"},
		{"-1.5", "-1.5", "-1.5"},
		{"\t=1", "\"'\t=1\"", "\"\t=1\""},
		{"\r=1", "\"'\r=1\"", "\"\r=1\""},
		{"  =1", `"'  =1"`, `"  =1"`},
		{`=A("x",1)`, `"'=A(""x"",1)"`, `"=A(""x"",1)"`},
		{"a;=1", `"a;=1"`, `"a;=1"`},
	} {
		guarded, raw := New(nil, false).appendText(nil, []byte(c.text)), New(nil, true).appendText(nil, []byte(c.text))
		if string(guarded) != c.guarded || string(raw) != c.raw {
			t.Errorf("%q is written as %q and %q, want %q and %q", c.text, guarded, raw, c.guarded, c.raw)
		}
	}
}

func TestOnlyTextIsGuarded(t *testing.T) {
	lines, err := New(nil, false).Encode([]column.Vector{
		{Kind: column.Int, Ints: []int64{-1, 0, 2}, Nulls: []bool{false, true}},
		{Kind: column.Float, Floats: []float64{math.Inf(-1), math.Inf(-1), -1e-9}},
		{Kind: column.Bool, Bools: []bool{true, false, true}},
	})
	if want := "-1,-inf,true\n,-inf,false\n2,-1e-09,true\n"; string(lines) != want || err != nil {
		t.Errorf("got %q, %v; want %q", lines, err, want)
	}
}
