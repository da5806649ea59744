package widest

import (
	"math/bits"

	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// intervalTable maps intervals that are not empty to gates, by open addressing.
type intervalTable struct {
	entries []intervalEntry
	used    int
}

type intervalEntry struct {
	key  forest.Interval
	gate int32
}

// find returns the key's entry, or the empty one where it belongs.
func (t *intervalTable) find(key forest.Interval) *intervalEntry {
	hash := (uint64(key.From)<<32 | uint64(key.To)) * 0x9e3779b97f4a7c15
	at, _ := bits.Mul64(hash, uint64(len(t.entries)))
	for t.entries[at].key != key && t.entries[at].gate != forest.None {
		at = (at + 1) & uint64(len(t.entries)-1)
	}
	return &t.entries[at]
}

func (t *intervalTable) get(key forest.Interval) int32 {
	if t.used == 0 {
		return forest.None
	}
	return t.find(key).gate
}

// slot returns where the key's gate is stored. If that holds None, the caller must set it.
func (t *intervalTable) slot(key forest.Interval) *int32 {
	if 2*t.used >= len(t.entries) {
		old := t.entries
		t.entries = flat.Filled(max(2*len(old), 16), intervalEntry{gate: forest.None})
		for _, entry := range old {
			if entry.gate != forest.None {
				*t.find(entry.key) = entry
			}
		}
	}
	entry := t.find(key)
	if entry.gate == forest.None {
		entry.key = key
		t.used++
	}
	return &entry.gate
}
