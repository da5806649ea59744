package changes

import (
	"fmt"
	"strings"
	"testing"
)

func TestParallelEdgesAreMatchedByWeight(t *testing.T) {
	states := func(weights []float64) (list []edgeState) {
		for place, weight := range weights {
			list = append(list, edgeState{place: int64(place), weight: weight})
		}
		return list
	}
	for _, c := range []struct {
		before, after []float64
		want          string
	}{
		{[]float64{3, 10}, []float64{10, 3}, ""},
		{[]float64{10}, []float64{3, 10, 12}, ""},
		{[]float64{10, 10}, []float64{4, 10}, "10>4"},
		{[]float64{10, 10}, []float64{10}, "10>NaN"},
		{[]float64{10}, []float64{3, 9, 20}, "10>9"},
		{[]float64{5, 10}, []float64{10, 15}, "5>15"},
		{[]float64{1, 10, 20}, []float64{9}, "1>NaN 10>9 20>NaN"},
		{[]float64{1, 2}, []float64{8, 7}, "1>7 2>8"},
		{[]float64{1, 2}, nil, "1>NaN 2>NaN"},
	} {
		var got []string
		matchParallel(states(c.before), states(c.after), func(old, now edgeState) { got = append(got, fmt.Sprintf("%v>%v", old.weight, now.weight)) })
		if strings.Join(got, " ") != c.want {
			t.Errorf("%v and %v: got %q, want %q", c.before, c.after, got, c.want)
		}
	}
}
