package load

import (
	"maps"
	"math"
	"sync"
	"sync/atomic"
)

const (
	mirrorSampleSize = 2048
	mirrorWarning    = "most rows of %s have a mirrored twin, and each would back the other up; if a twin is the same link, add %s"
)

// mirrorSample estimates how many rows have a twin in the other direction. It samples by a hash of the two ends,
// so twins are sampled together, and the sample does not depend on the order of the shards.
type mirrorSample struct {
	mu sync.Mutex
	mirrorCounts
}

// mirrorCounts is what a cluster's task hands on of its sample.
type mirrorCounts struct {
	Halvings uint32            // a hash is sampled if this many of its leading bits are 0; it is read without the lock
	Rows     map[uint64][2]int // by hash: the rows in each direction
}

func (m *mirrorSample) limit() uint64 { return math.MaxUint64 >> atomic.LoadUint32(&m.Halvings) }

// add samples the two-way edges of a batch.
func (m *mirrorSample) add(shard *EdgeBatch) {
	limit, dsts := m.limit(), shard.Dst[:len(shard.Src)]
	for e, src := range shard.Src {
		dst := dsts[e]
		if hash := (uint64(min(src, dst))<<32 | uint64(max(src, dst))) * 0x9e3779b97f4a7c15; hash <= limit && src != dst && (shard.oneWay == nil || !shard.oneWay[e]) {
			limit = m.count(hash, src < dst)
		}
	}
}

func (m *mirrorSample) count(hash uint64, forward bool) (limit uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.Rows == nil {
		m.Rows = map[uint64][2]int{}
	}
	if rows := m.Rows[hash]; hash <= m.limit() {
		if forward {
			rows[0]++
		} else {
			rows[1]++
		}
		m.Rows[hash] = rows
	}
	for len(m.Rows) > mirrorSampleSize {
		m.halve()
	}
	return m.limit()
}

func (m *mirrorSample) halve() {
	atomic.AddUint32(&m.Halvings, 1)
	maps.DeleteFunc(m.Rows, func(hash uint64, _ [2]int) bool { return hash > m.limit() })
}

// merge gives the sample that it would be had it seen the other's edges too.
func (m *mirrorSample) merge(other *mirrorCounts) {
	if m.Rows == nil {
		m.Rows = map[uint64][2]int{}
	}
	for hash, rows := range other.Rows {
		if mine := m.Rows[hash]; hash <= m.limit() {
			m.Rows[hash] = [2]int{mine[0] + rows[0], mine[1] + rows[1]}
		}
	}
	for len(m.Rows) > mirrorSampleSize || m.Halvings < other.Halvings {
		m.halve()
	}
}

func (m *mirrorSample) mostlyMirrored() bool {
	all, mirrored := 0, 0
	for _, rows := range m.Rows {
		all, mirrored = all+rows[0]+rows[1], mirrored+2*min(rows[0], rows[1])
	}
	return 2*mirrored > all
}
