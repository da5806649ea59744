package sweep

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
)

func TestListsOfChanges(t *testing.T) {
	e, err := newEach(anEdge, "FAIL, scale=0.5, 2,add=-1,set=inf")
	want := []edit{{verb: fail}, {verb: scale, value: 0.5}, {verb: scale, value: 2}, {verb: add, value: -1}, {verb: set, value: math.Inf(1)}}
	if err != nil || !slices.Equal(e.tries, want) {
		t.Errorf("got %v, %v; want %v", e, err, want)
	}
	for list, want := range map[string]string{
		"fail=1": "takes no value", "scale": "needs a value", "add=": "needs a value", "halve": "is not a change", "2": "is not a change",
		"fail,2": "is not a change", "set=1,mul=2": "is not a change", "scale=x": "is not a number", "set=nan": "is not a number",
		"scale=1,": "is not a number",
	} {
		if _, err := newEach(anEdge, list); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", list, err, want)
		}
	}
}

// FuzzListsOfChanges wants either a change for each item, or one line that blames the input.
func FuzzListsOfChanges(f *testing.F) {
	f.Add("fail,scale=0.5,2")
	f.Add("set==,\n")
	f.Fuzz(func(t *testing.T, list string) {
		e, err := newEach(anEdge, list)
		if err != nil {
			if !fault.IsInput(err) || strings.Contains(err.Error(), "\n") {
				t.Fatalf("%q gives the error %q", list, err)
			}
			return
		}
		if len(e.tries) != strings.Count(list, ",")+1 || slices.ContainsFunc(e.tries, func(o edit) bool { return math.IsNaN(o.value) }) {
			t.Fatalf("%q gives %v", list, e.tries)
		}
	})
}
