package result

import (
	"iter"
	"slices"
	"sort"

	"github.com/edgetol/edgetol/internal/words"
)

// Census knows the status and value of every pair of a run, without a pairs table. It lasts only as long as the run.
type Census interface {
	// Groups yields each pair once.
	Groups() iter.Seq[PairGroup]
	// AfterFailure is Groups with each pair as its worst failure leaves it.
	AfterFailure() iter.Seq[PairGroup]
	// Lost yields the pairs that have no route, though before gives their ends the same number, 0 or more.
	Lost(before func(node string) int32) iter.Seq[PairGroup]
	// Name names a group's example.
	Name(PairGroup) PairName
}

// PairGroup is some pairs with the same status and, if that is OK, the same value.
type PairGroup struct {
	Count  int64
	Status string
	Value  float64
	// Example means something only to the Census.
	Example [2]int
}

// PairName names a pair. Row is -1 if the pairs were not listed.
type PairName struct {
	Row int64  `json:"-"`
	ID  string `json:"pair_id,omitempty"`
	Src string `json:"src"`
	Dst string `json:"dst"`
}

// PairsRecord sums up the pairs of a result that has no table of them.
type PairsRecord struct {
	// Statuses counts the pairs that have each.
	Statuses map[string]int64 `json:"statuses"`
	// Unreachable is one such pair, if there is any.
	Unreachable *PairName `json:"unreachable,omitempty"`
	// Worst are the few worst values that pairs have, the worst first.
	Worst []ValueRecord `json:"worst"`
}

// ValueRecord counts the pairs that have a value. That is text, since it may be inf.
type ValueRecord struct {
	Value   string   `json:"value"`
	Pairs   int64    `json:"pairs"`
	Example PairName `json:"example"`
}

// Total counts all the pairs.
func (r *PairsRecord) Total() (total int64) {
	for _, count := range r.Statuses {
		total += count
	}
	return total
}

// RecordPairs sums up the Census in the manifest. better is 1 if a higher value is better, and else -1.
func (w *Writer) RecordPairs(better float64) *PairsRecord {
	const valuesKept = 10
	record := &PairsRecord{Statuses: map[string]int64{}, Worst: []ValueRecord{}}
	var worst []PairGroup
	var routed int64
	for group := range w.Census.Groups() {
		if group.Status != OK {
			if record.Statuses[group.Status] += group.Count; group.Status == Unreachable && record.Unreachable == nil {
				record.Unreachable = new(w.Census.Name(group))
			}
			continue
		}
		if routed += group.Count; len(worst) == valuesKept && group.Value*better > worst[valuesKept-1].Value*better {
			continue
		}
		at := sort.Search(len(worst), func(i int) bool { return worst[i].Value*better >= group.Value*better })
		if at < len(worst) && worst[at].Value == group.Value {
			worst[at].Count += group.Count
		} else {
			worst = slices.Insert(worst[:min(len(worst), valuesKept-1)], at, group)
		}
	}
	record.Statuses[OK] = routed
	record.Statuses[Unreachable] += 0 // a manifest says so if there are none
	for _, group := range worst {
		record.Worst = append(record.Worst, ValueRecord{words.Exact(group.Value + 0), group.Count, w.Census.Name(group)})
	}
	w.Manifest.Pairs = record
	return record
}
