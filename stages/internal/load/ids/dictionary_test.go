package ids

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

func TestNumbersMatchAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	integers := []func() int64{
		func() int64 { return random.Int64N(3000) },
		func() int64 { return random.Int64N(3000) << 40 },
		func() int64 { return math.MinInt64 + random.Int64N(50) },
	}
	d, want := New(), map[string]int32{}
	for round := range 40 {
		values := column.Vector{Kind: column.Int}
		if round > 10 && round%2 == 0 {
			values.Kind = column.Text
		}
		for range 700 {
			id := integers[random.IntN(1+min(round/3, 2))]()
			if values.Kind == column.Int {
				values.AppendInt(id)
			} else {
				values.AppendString(fmt.Sprint([]string{"", "0", "bus ", "\x00", "twenty-two bytes long "}[random.IntN(5)], id))
			}
		}
		found, added := make([]int32, 700), make([]int32, 700)
		known := int32(d.Len())
		allKnown := d.Find(&values, found)
		d.Add(&values, added)
		if allKnown != (d.Len() == int(known)) {
			t.Fatalf("round %d: all known is %v", round, allKnown)
		}
		for i := range added {
			name := values.String(i)
			if _, seen := want[name]; !seen {
				want[name] = int32(len(want))
			}
			before := want[name]
			if before >= known {
				before = Unknown
			}
			if added[i] != want[name] || found[i] != before || d.Names().String(int(added[i])) != name || d.Number(name) != added[i] {
				t.Fatalf("%q: found %d, added %d, want %d", name, found[i], added[i], want[name])
			}
		}
	}
}

func TestConsecutiveIDsAreFoundLikeAnyOthers(t *testing.T) {
	d, asked, found := New(), column.Vector{Ints: []int64{4, 5, 7, 8, 9, 5 + 1<<32, math.MinInt64}}, make([]int32, 7)
	d.Add(&column.Vector{Ints: []int64{5, 6, 5, 7}}, found)
	if first, ok := d.Consecutive(); !ok || first != 5 || d.Find(&asked, found) || !slices.Equal(found, []int32{-1, 0, 2, -1, -1, -1, -1}) {
		t.Errorf("found %v", found)
	}
	d.Add(&column.Vector{Ints: []int64{9, 8}}, found)
	if _, ok := d.Consecutive(); ok || d.Find(&asked, found) || !slices.Equal(found, []int32{-1, 0, 2, 4, 3, -1, -1}) {
		t.Errorf("after a gap, found %v", found)
	}
}
