package ids

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

// An empty place of a bucket holds the id 0, and consecutive ids may wrap round from the largest to the least.
func TestExtremeIDsInAnyOrder(t *testing.T) {
	all := []int64{math.MaxInt64 - 1, math.MaxInt64, math.MinInt64, -1, 0, 1, 1<<22 - 1, 1 << 22, 1 << 32, -1 << 32}
	for start := range all {
		order := slices.Concat(all[start:], all[:start])
		d, want, found := New(), slices.Repeat([]int32{Unknown}, len(all)), make([]int32, len(all))
		for i := range order {
			d.Add(&column.Vector{Ints: order[i : i+1]}, found)
			want[i] = int32(i)
			asText := column.Vector{Ints: slices.Clone(order)}
			asText.ToText()
			for _, asked := range []*column.Vector{{Ints: order}, &asText} {
				if allKnown := d.Find(asked, found); allKnown != (i == len(all)-1) || !slices.Equal(found, want) {
					t.Fatalf("with the first %d of %v: found %v, all known %v", i+1, order, found, allKnown)
				}
			}
		}
	}
}

func TestAnIDStaysSparseWhenTheDirectTableGrowsOverIt(t *testing.T) {
	const early, late = 5 << 20, 4 << 20
	values := column.Vector{Ints: []int64{-1, early}}
	for id := range int64(late / 8) {
		values.AppendInt(id + 1)
	}
	values.Ints = append(values.Ints, late, early)
	d, added, found := New(), make([]int32, values.Len()), make([]int32, values.Len())
	d.Add(&values, added)
	if len(d.direct) <= early {
		t.Fatalf("the direct table has only %d places", len(d.direct))
	}
	if !d.Find(&values, found) || !slices.Equal(found, added) || added[len(added)-1] != 1 {
		t.Errorf("the id has the number 1, but was added again as %d and found as %d", added[len(added)-1], found[1])
	}
}

func TestFullBucketsOverflowRoundTheTable(t *testing.T) {
	table := sparseTable{buckets: make([]bucket, 8)}
	var crowd []int64
	for id := int64(0); len(crowd) < 4*bucketIDs+1; id++ {
		if table.home(id) == len(table.buckets)-1 {
			crowd = append(crowd, id)
		}
	}
	want, found := slices.Repeat([]int32{Unknown}, len(crowd)), make([]int32, len(crowd))
	for i, id := range crowd {
		table.insert(id, int32(i)+1)
		want[i] = int32(i)
		if table.findRun(crowd, found); !slices.Equal(found, want) || table.find(id) != int32(i)+1 {
			t.Fatalf("with %d ids, found %v", i+1, found)
		}
	}
}

func TestSparseIDsAreFoundWhileOthersAreAdded(t *testing.T) {
	var values column.Vector
	for id := range int64(5000) {
		values.AppendInt(id << 40)
	}
	d, found := New(), make([]int32, values.Len())
	var adding sync.WaitGroup
	defer adding.Wait()
	adding.Go(func() {
		for run := range slices.Chunk(values.Ints, 100) {
			d.Add(&column.Vector{Ints: run}, make([]int32, len(run)))
		}
	})
	for allKnown := false; !allKnown; {
		allKnown = d.Find(&values, found)
		for i, number := range found {
			if number != int32(i) && (allKnown || number != Unknown) {
				t.Fatalf("id %d was found as %d", i, number)
			}
		}
	}
}
