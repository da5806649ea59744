package distribute

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// The records fill several files a task, groups straddle files, and some gaps are too wide to read through.
func TestShuffleDeliversEachGroupInOrder(t *testing.T) {
	const groups, tasks = 40, 3

	recordsOf := func(task int, each func(group int32, record string)) {
		random := rand.New(rand.NewPCG(uint64(task), 0))
		for i := range [tasks]int{0, 1200, 100}[task] {
			each(random.Int32N(groups-1), fmt.Sprint(task, i, strings.Repeat("x", random.IntN(20_000))))
		}
	}
	want := make([][]string, groups)
	for task := range tasks {
		recordsOf(task, func(group int32, record string) { want[group] = append(want[group], record) })
	}

	x := NewShuffle[int](groups, 1<<20)
	defer x.Close()
	c := newCrew(t, func(ctx context.Context, m *Member) error {
		return m.Run(ctx, Step{Name: "send", Tasks: tasks, Outputs: []Output{x}, Do: func(_ context.Context, task int) (err error) {
			recordsOf(task, func(group int32, record string) { err = cmp.Or(err, x.Add(group, []int{len(record)}, []byte(record))) })
			return err
		}})
	})
	w := c.hire()
	step := c.plan(w, StepRef{})
	for _, task := range []int{2, 0, 1, 2} {
		check(t, w.Do(t.Context(), c.ref, step, task))
	}
	c.plan(w, step)
	if len(x.files) < 3 {
		t.Errorf("there are only %d files", len(x.files))
	}

	for _, fetched := range [][]int32{Span(0, groups), {30, 2, 3, 30, 39}, nil} {
		if err := x.Fetch(t.Context(), fetched); err != nil {
			t.Fatal(err)
		}
		for group := range int32(groups) {
			var got, expected []string
			err := x.Each(group, func(size []int, text []byte) error { got = append(got, string(text[:size[0]])); return nil })
			if slices.Contains(fetched, group) {
				expected = want[group]
			}
			if err != nil || !slices.Equal(got, expected) || x.Count(group) != int64(len(want[group])) {
				t.Errorf("after fetching %v, group %d has %d records of %d, want %d of %d (%v)",
					fetched, group, len(got), x.Count(group), len(expected), len(want[group]), err)
			}
		}
	}
}
