package spill

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestRecordsComeBackInOrderAtAnyLimit(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	for limit, spills := range map[int64]bool{1: true, 5000: true, 1 << 30: false} {
		random := rand.New(rand.NewPCG(1, 1))
		groups, want := NewGroups(20, limit), make([][]string, 20)
		for range 500 {
			group, record := random.Int32N(19), strings.Repeat(string(rune('a'+random.IntN(26))), random.IntN(200))
			want[group] = append(want[group], record)
			if err := groups.Add(group, []byte(record)); err != nil {
				t.Fatal(err)
			}
		}
		groups.Finish()
		for group := range int32(20) {
			var got []string
			err := groups.Each(group, func(record []byte) error { got = append(got, string(record)); return nil })
			if err != nil || !slices.Equal(got, want[group]) || groups.Count(group) != int64(len(got)) {
				t.Errorf("limit %d, group %d: %d records, want %d: %v", limit, group, len(got), len(want[group]), err)
			}
		}
		if groups.Spilled() != spills {
			t.Errorf("limit %d: spilled is %v", limit, !spills)
		}
		groups.Close()
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
