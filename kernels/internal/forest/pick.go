package forest

import (
	"math/rand/v2"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

const (
	pieceEdges = 1 << 16 // so that an index into a piece fits 16 bits
	sampleSize = 1 << 13
	bucketBits = 11
)

// picker hands out a network's edges in order, a round at a time, leaving out those that can no longer matter.
type picker struct {
	order   objective.Order
	workers int
	pieces  []kernels.Shard
	edges   int
	sample  []record   // in order
	done    sortKey    // edges up to here were handed out
	joined  components // an edge inside one of them is left out
	records []record
	picked  [][]uint16 // for each piece, its edges in this round
}

func newPicker(order objective.Order, workers int, shards []kernels.Shard) *picker {
	p := &picker{order: order, workers: workers, done: beforeAll}
	for _, shard := range shards {
		for from := 0; from < shard.Len(); from += pieceEdges {
			p.pieces = append(p.pieces, shard.Slice(from, min(from+pieceEdges, shard.Len())))
		}
		p.edges += shard.Len()
	}
	p.picked = make([][]uint16, len(p.pieces))

	// The sample only sizes the rounds. The forests do not depend on it.
	random, stride, next := rand.New(rand.NewPCG(1, 1)), p.stride(), 0
	for i := range p.pieces {
		for ; next < p.pieces[i].Len(); next += 1 + random.IntN(2*stride-1) {
			p.sample = append(p.sample, p.record(&p.pieces[i], next))
		}
		next -= p.pieces[i].Len()
	}
	new(sorter).sort(p.sample)
	return p
}

// stride is how many edges one of the sample stands for.
func (p *picker) stride() int { return p.edges/sampleSize + 1 }

func (p *picker) record(piece *kernels.Shard, i int) record {
	return record{sortKey{p.order.Key(piece.Weight[i]), piece.Row(i)}, piece.Src[i], piece.Dst[i]}
}

// next returns about quota more edges, in buckets. The buckets are in order, but each still needs sorting.
func (p *picker) next(quota int) (buckets [][]record) {
	p.sample = slices.DeleteFunc(p.sample, func(r record) bool {
		return !p.done.before(r.sortKey) || p.joined.joins(r.src, r.dst)
	})
	limit, share := afterAll, p.sample
	if taken := quota/p.stride() + 1; len(share) > taken+taken/4 {
		share = share[:taken]
		limit = share[taken-1].sortKey
	}
	spread := digitOver(0, 0, bucketBits)
	if len(share) > 0 {
		spread = digitOver(share[0].key, share[len(share)-1].key, bucketBits)
	}
	buckets = p.gather(limit, spread)
	p.done = limit
	return buckets
}

// bucket returns the digit of a key. A key outside the sampled span goes to the first or the last bucket.
func (d digit) bucket(key uint64) uint64 {
	return min((max(key, d.least)-d.least)>>(d.shift&63), uint64(d.values-1))
}

// gather counts the edges up to limit by bucket, then copies each straight to its place. A lane is a run of
// pieces, so a bucket keeps the order of the input and tied edges need no sorting.
func (p *picker) gather(limit sortKey, spread digit) [][]record {
	lanes := min(4*p.workers, len(p.pieces))
	lane := func(l int) (from, to int) { return l * len(p.pieces) / lanes, (l + 1) * len(p.pieces) / lanes }
	places := make([][]int, lanes)
	flat.Each(p.workers, lanes, func(_, l int) {
		counts := make([]int, spread.values)
		var scratch []uint16
		for i, end := lane(l); i < end; i++ {
			piece := &p.pieces[i]
			scratch = slices.Grow(scratch[:0], piece.Len())
			p.picked[i] = append(p.picked[i][:0], p.pick(piece, limit, scratch[:piece.Len()])...)
			for _, e := range p.picked[i] {
				counts[spread.bucket(p.order.Key(piece.Weight[e]))]++
			}
		}
		places[l] = counts
	})

	ends, total := make([]int, spread.values), 0
	for b := range ends {
		for _, counts := range places {
			counts[b], total = total, total+counts[b]
		}
		ends[b] = total
	}
	if total > len(p.records) {
		p.records = flat.Make[record](total)
	}
	flat.Each(p.workers, lanes, func(_, l int) {
		place, records := places[l], p.records
		for i, end := lane(l); i < end; i++ {
			for _, e := range p.picked[i] {
				r := p.record(&p.pieces[i], int(e))
				b := spread.bucket(r.key)
				records[place[b]] = r
				place[b]++
			}
		}
	})

	var buckets [][]record
	start := 0
	for _, end := range ends {
		if end > start {
			buckets = append(buckets, p.records[start:end])
		}
		start = end
	}
	return buckets
}

// pick lists the piece's edges that lie after done, up to limit, and still matter.
func (p *picker) pick(piece *kernels.Shard, limit sortKey, list []uint16) []uint16 {
	order, done, count := p.order, p.done, 0
	for e, weight := range piece.Weight {
		list[count] = uint16(e)
		count += oneIf(order.Key(weight)-done.key <= limit.key-done.key)
	}
	list, count = p.joined.keepApart(piece, list[:count]), 0
	for _, e := range list {
		// Only a tie with an end of the round depends on its row.
		if at := (sortKey{key: order.Key(piece.Weight[e])}); at.key == done.key || at.key == limit.key {
			if at.row = piece.Row(int(e)); !done.before(at) || limit.before(at) {
				continue
			}
		}
		list[count] = e
		count++
	}
	return list[:count]
}
