package run

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/spec"
)

// The records fill several parcels a task, groups straddle parcels, and some gaps are too wide to read through.
func TestExchangeDeliversEachGroupInOrder(t *testing.T) {
	const groups, tasks = 40, 3
	staging, err := storage.Begin(t.Context(), filepath.Join(t.TempDir(), "result"), false)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Start(spec.Job{}, new(Cache))
	if err == nil {
		err = r.Join(t.Context(), staging.Ref(), 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()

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

	x := r.NewExchange(groups, 1<<20)
	defer x.Close()
	stage := func(ctx context.Context, r *Run) error {
		return r.Spread(ctx, Step{Name: "send", Tasks: tasks, Sends: x, Do: func(_ context.Context, task int) (err error) {
			recordsOf(task, func(group int32, record string) { err = cmp.Or(err, x.Add(group, []byte(record))) })
			return err
		}})
	}
	for step, err := range r.Steps(t.Context(), stage) {
		for _, task := range []int{2, 0, 1, 2} {
			if err == nil {
				err = step.Do(t.Context(), task)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(x.parcels) < 3 {
		t.Errorf("there are only %d parcels", len(x.parcels))
	}

	for _, fetched := range [][]int32{Span(0, groups), {30, 2, 3, 30, 39}, nil} {
		if err := x.Fetch(t.Context(), fetched); err != nil {
			t.Fatal(err)
		}
		for group := range int32(groups) {
			var got, expected []string
			err := x.Each(group, func(record []byte) error { got = append(got, string(record)); return nil })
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

func TestPartsOfTasksSortInOrder(t *testing.T) {
	var names []string
	for _, task := range []int{0, 9, 10, MostTasks - 1} {
		for _, part := range []int{0, 1, 10} {
			names = append(names, taskPartName("t", task, part, "csv"))
		}
	}
	if !slices.IsSorted(names) || names[0] != "t/part-00000.csv" {
		t.Errorf("got %v", names)
	}
}
