package spill

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

type value struct {
	Edge   int32
	Weight float64
}

func TestRecordsComeBackInOrderAtAnyLimit(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	for limit, spills := range map[int64]bool{1: true, 5000: true, 8 << 20: true, 1 << 30: false} {
		random := rand.New(rand.NewPCG(1, 1))
		groups, want := NewGroups[value](20, limit), make([][]string, 20)
		for range 500 {
			// A few records are larger than the buffer that reads them back.
			group, text := random.Int32N(19), strings.Repeat(string(rune('a'+random.IntN(26))), random.IntN([]int{200, 9000, 90_000}[random.IntN(3)]))
			values := slices.Repeat([]value{{random.Int32(), random.Float64()}}, random.IntN(4))
			want[group] = append(want[group], fmt.Sprint(values, text))
			if err := groups.Add(group, values, []byte(text)); err != nil {
				t.Fatal(err)
			}
		}
		groups.FinishOn(3)
		for group := range int32(20) {
			var got []string
			err := groups.Each(group, func(values []value, text []byte) error {
				got = append(got, fmt.Sprint(values, string(text)))
				return nil
			})
			if err != nil || !slices.Equal(got, want[group]) || groups.Count(group) != int64(len(got)) {
				t.Errorf("limit %d, group %d: %d records, want %d: %v", limit, group, len(got), len(want[group]), err)
			}
		}
		if (groups.file != nil) != spills {
			t.Errorf("limit %d: spilled is %v", limit, !spills)
		}
		groups.Close()
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Append(Append(nil, []int64{1, 2}, []byte("id")), []int64{}, nil))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		var again []byte
		err := Decode(encoded, func(values []int64, text []byte) error { again = Append(again, values, text); return nil })
		if err == nil && len(again) > len(encoded) {
			t.Errorf("%d bytes of records came from %d", len(again), len(encoded))
		}
	})
}
