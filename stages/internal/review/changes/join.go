package changes

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// joinBytesPerEdge is the memory that a join takes for each of the baseline's edges, with its match.
const joinBytesPerEdge = 192

// join is a hash table of some of the baseline's edges. It gathers today's edges that have their keys.
type join struct {
	// slots has, for each key, the index plus 1 of its first entry, below some bits of its hash.
	slots []uint64
	// sieve has a bit for each key. It fits the cache, and turns away most of the edges that are not listed.
	sieve   []uint64
	entries []entry
	// others has today's edges that came after the first of their key, by the index of its first entry.
	others map[int32][]edgeState
	// routed are those of the entries that are on a route, by place.
	routed []routeEdge
}

type entry struct {
	key      key
	old, now edgeState
	// next is the index plus 1 of another entry with the key. Only the first has a now.
	next    int32
	isFirst bool
}

func newJoin(edges int) *join {
	return &join{entries: flat.Make[entry](edges)[:0], others: map[int32][]edgeState{}}
}

// find returns the key's slot, or the empty one where it would go.
func (j *join) find(k key, hash uint64) *uint64 {
	for at := hash; ; at++ {
		slot := &j.slots[at&uint64(len(j.slots)-1)]
		if *slot == 0 || (*slot>>32 == hash>>32 && j.entries[uint32(*slot)-1].key == k) {
			return slot
		}
	}
}

func (j *join) add(k key, old edgeState) {
	j.entries = append(j.entries, entry{key: k, old: old, now: gone})
}

// index makes the table, once all entries are there.
func (j *join) index() {
	j.slots = flat.Make[uint64](1 << bits.Len(uint(len(j.entries)*3/2+1)))
	j.sieve = flat.Make[uint64](max(len(j.slots)/16, 1))
	for i := range j.entries {
		e := &j.entries[i]
		hash := e.key.hash()
		*j.sieveWord(hash) |= 1 << (hash % 64)
		if slot := j.find(e.key, hash); *slot == 0 {
			*slot, e.isFirst = hash>>32<<32|uint64(i+1), true
		} else {
			first := &j.entries[uint32(*slot)-1]
			e.next, first.next = first.next, int32(i+1)
		}
	}
}

func (j *join) sieveWord(hash uint64) *uint64 { return &j.sieve[hash/64&uint64(len(j.sieve)-1)] }

// mayHave is false for most keys that the table does not have, and for none that it has.
func (j *join) mayHave(k key) bool {
	hash := k.hash()
	return *j.sieveWord(hash)&(1<<(hash%64)) != 0
}

// found is one of today's edges, and the first entry with its key.
type found struct {
	entry int32
	now   edgeState
}

// lookUp appends an edge to a list if the table has its key. It may run on many goroutines, beside take.
func (j *join) lookUp(list []found, k key, now edgeState) []found {
	if slot := *j.find(k, k.hash()); slot != 0 {
		return append(list, found{int32(uint32(slot) - 1), now})
	}
	return list
}

func (j *join) take(list []found) {
	for _, f := range list {
		if first := &j.entries[f.entry]; first.now.place < 0 {
			first.now = f.now
		} else {
			j.others[f.entry] = append(j.others[f.entry], f.now)
		}
	}
}

func (j *join) routeEdge(place int64) (routeEdge, bool) {
	at, found := slices.BinarySearchFunc(j.routed, place, func(r routeEdge, place int64) int { return cmp.Compare(r.place, place) })
	if !found {
		return routeEdge{}, false
	}
	return j.routed[at], true
}

// resolve calls differs with each of the baseline's edges that is not as it was. It returns how many of those shared
// their key with another edge.
func (j *join) resolve(differs func(old, now edgeState)) (guessed int64) {
	var before, after []edgeState
	for i := range j.entries {
		first := &j.entries[i]
		if !first.isFirst {
			continue
		}
		before, after = append(before[:0], first.old), append(after[:0], j.others[int32(i)]...)
		for next := first.next; next > 0; next = j.entries[next-1].next {
			before = append(before, j.entries[next-1].old)
		}
		if first.now.place >= 0 {
			after = append(after, first.now)
		}
		if len(before) > 1 || len(after) > 1 {
			if r, routed := j.routeEdge(first.old.place); routed && len(before) == 1 {
				after = r.among(after, first.old.weight)
			}
			matchParallel(before, after, func(old, now edgeState) { guessed++; differs(old, now) })
		} else if byState(first.old, first.now) != 0 {
			differs(first.old, first.now)
		}
	}
	return guessed
}

// probeNetwork looks up all of today's edges.
func (c *comparison) probeNetwork(ctx context.Context, j *join) error {
	names := c.network.Nodes.Names()
	keyOf := flat.Make[uint64](names.Len())
	for node := range keyOf {
		keyOf[node] = word(names, node, 0)
	}
	chunks, _ := c.network.Chunks(ctx)
	return pipeline.Stages[load.Chunk, []found]{
		Source: chunks, Workers: c.Workers, Backlog: c.Backlog(),
		Work: func(ctx context.Context, _ int, chunk load.Chunk, emit func([]found) error) error {
			var keys []key
			return chunk(ctx, func(batch *load.EdgeBatch) error {
				// The keys come first, so that the cache misses of each loop overlap.
				keys = keys[:0]
				for e := range batch.Len() {
					keys = append(keys, c.keys.ofEdge(keyOf[batch.Src[e]], keyOf[batch.Dst[e]], batch.IDs, e))
				}
				var list []found
				for e, k := range keys {
					if j.mayHave(k) {
						list = j.lookUp(list, k, edgeState{place: batch.Row(e), weight: batch.Weight[e]})
					}
				}
				return emit(list)
			})
		},
		Sink: func(list []found) error { j.take(list); return nil },
	}.Run(ctx)
}

// probeResult looks up the edges that today's result lists.
func (c *comparison) probeResult(ctx context.Context, j *join) error {
	var list []found
	return c.scanStates(ctx, c.after, nil, func(e edgeRow, now edgeState) error {
		now.place = e.number()
		list = j.lookUp(list[:0], c.keys.of(e), now)
		j.take(list)
		return nil
	})
}

// scanStates calls each with a result's edges in order, and their places in its table. The columns that are asked
// for come first among an edge's further ones.
func (c *comparison) scanStates(ctx context.Context, r analysis.Result, columns []stored.Column, each func(edgeRow, edgeState) error) error {
	weight := len(columns)
	columns = append(columns, stored.Float("weight"))
	if !c.hasPairs() {
		columns = append(columns, c.problem.Tables.Use, stored.Float(c.problem.Tables.Lower), stored.Float(c.problem.Tables.Upper))
	}
	state := edgeState{place: -1}
	return scanEdges(ctx, r, c.problem.Tables.Edges, 1, columns, func(_ int, e edgeRow) error {
		state.place, state.weight = state.place+1, e.more(weight)
		if !c.hasPairs() {
			state.use, state.mayGain, state.mayLose = e.more(weight+1), e.more(weight+2) == 0, e.more(weight+3) == 0
			// A length of 0 cannot fall, so its tolerance does not show a tie.
			state.mayGain = state.mayGain || (c.problem.Tables.Distances && state.weight == 0)
			if !c.problem.Objective.LessIsBetter {
				state.mayGain, state.mayLose = state.mayLose, state.mayGain
			}
		}
		return each(e, state)
	})
}
