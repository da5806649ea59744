package result

import (
	"slices"
	"testing"

	"github.com/edgetol/edgetol/stages/internal/distribute"
)

func TestPartsOfTasksSortInOrder(t *testing.T) {
	var names []string
	for _, task := range []int{0, 9, 10, distribute.MostTasks - 1} {
		for _, part := range []int{0, 1, 10} {
			names = append(names, taskPartName("t", task, part, "csv"))
		}
	}
	if !slices.IsSorted(names) || names[0] != "t/part-00000.csv" {
		t.Errorf("got %v", names)
	}
}
