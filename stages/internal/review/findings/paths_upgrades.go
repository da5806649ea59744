package findings

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/top"
)

const upgradeRows = 100

// upgrades counts, for each edge, the pairs that get wider if that edge alone does.
//
// A pair gets wider in two ways. Another route may overtake its own, which is just what a finite upper limit says.
// Or its own route gets wider, which needs the edge to be the route's only narrowest: one of several widens nothing.
// For minimax, read "lower" for "wider".
type upgrades struct {
	better float64
	// Only edges in the edges table can count. listed has a bit for each row number, and before counts the bits of the
	// words before each, so that an edge's tally is found in constant time and the other edges cost little.
	listed  []uint64
	before  []int
	tallies []tally

	best   []upgrade
	useful int64 // edges that widen some pair
}

type tally struct {
	pairs int32
	// widest is the index of the widest of those pairs; of equals, the first.
	widest int32
}

// upgrade says that an edge widens so many pairs once it is wider than the widest of them.
type upgrade struct {
	edge   int64
	pairs  int32
	widest *pair
}

// newUpgrades returns nil if the tallies would not fit in memory.
func newUpgrades(ctx context.Context, m run.Machine, a *source) (*upgrades, error) {
	rows, _ := a.Rows("edges")
	_, numbers := a.Network().Edges()
	size := numbers/64 + 1
	if size < 1 || rows > 64*size || m.Spare(16*size+8*rows) < 0 {
		return nil, nil
	}
	u := &upgrades{better: a.better, listed: make([]uint64, size), before: make([]int, size+1)}
	err := a.Scan(ctx, "edges", 1, []stored.Column{stored.Int("edge")}, func(_ int, b *stored.Batch) error {
		for _, row := range b.Columns[0].Ints {
			if row < 0 || row/64 >= size {
				return a.mismatch("edges")
			}
			u.listed[row/64] |= 1 << (row % 64)
		}
		return nil
	})
	for i, word := range u.listed {
		u.before[i+1] = u.before[i] + bits.OnesCount64(word)
	}
	u.tallies = make([]tally, u.before[size])
	return u, err
}

// beatsRoute reports whether an edge with this range makes another route the best once it is good enough.
func (u *upgrades) beatsRoute(r kernels.Range) bool {
	if u.better > 0 {
		return !math.IsInf(r.Max, 1)
	}
	return !math.IsInf(r.Min, -1)
}

// place returns where an edge's tally is, or -1 if a damaged result does not list the edge.
func (u *upgrades) place(edge int64) int {
	word, bit := uint64(edge)/64, uint64(1)<<(uint64(edge)%64)
	if word >= uint64(len(u.listed)) || u.listed[word]&bit == 0 {
		return -1
	}
	return u.before[word] + bits.OnesCount64(u.listed[word]&(bit-1))
}

// count notes that the edges at some places can each widen one of the pairs.
func (u *upgrades) count(places []int, pairs []pair, index int) {
	// The first loop has no branch on a tally, so its cache misses overlap.
	for _, place := range places {
		if place >= 0 {
			u.tallies[place].pairs++
		}
	}
	for _, place := range places {
		if place < 0 {
			continue
		}
		t := &u.tallies[place]
		if t.pairs == 1 || cmp.Or(cmp.Compare(pairs[index].value*u.better, pairs[t.widest].value*u.better), int(t.widest)-index) > 0 {
			t.widest = int32(index)
		}
	}
}

// finish adds the routes' own bottlenecks, and returns the best upgrades.
func (u *upgrades) finish(pairs []pair) []upgrade {
	for i := range pairs {
		if p := &pairs[i]; p.isRouted() && p.ties == 1 && !p.bottleneckCounted && !math.IsInf(p.value*u.better, 1) {
			u.count([]int{u.place(p.bottleneck)}, pairs, i)
		}
	}
	top := top.New(upgradeRows, func(a, b upgrade) int { return cmp.Or(cmp.Compare(b.pairs, a.pairs), cmp.Compare(a.edge, b.edge)) })
	for i, word := range u.listed {
		for place := u.before[i]; word != 0; place, word = place+1, word&(word-1) {
			if t := &u.tallies[place]; t.pairs > 0 {
				u.useful++
				top.Offer(upgrade{int64(64*i + bits.TrailingZeros64(word)), t.pairs, &pairs[t.widest]})
			}
		}
	}
	u.best = top.Items()
	return u.best
}
