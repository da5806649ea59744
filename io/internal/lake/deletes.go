package lake

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// EqualityDeletes are files that delete rows by their values in the same columns. Null equals null.
type EqualityDeletes struct {
	Columns []int
	Files   []*File

	once   sync.Once
	err    error
	latest map[string]int64 // the last sequence number at which each key was deleted
	bytes  int64
}

func (d *EqualityDeletes) load(ctx context.Context, schema *Schema) error {
	const bytesPerKey = 64
	d.once.Do(func() {
		d.latest = map[string]int64{}
		var lock sync.Mutex
		d.err = Each(ctx, len(d.Files), func(i int) error {
			var key []byte
			return schema.Scan(ctx, d.Files[i], asText(d.Columns), func(b *scan.Batch) error {
				lock.Lock()
				defer lock.Unlock()
				for row := range b.Rows {
					key = appendKey(key[:0], b.Columns, row)
					earlier, known := d.latest[string(key)]
					if d.latest[string(key)] = max(earlier, d.Files[i].Sequence); !known {
						d.bytes += int64(len(key)) + bytesPerKey
					}
				}
				return nil
			})
		})
	})
	return d.err
}

func appendKey(key []byte, columns []column.Vector, row int) []byte {
	for i := range columns {
		if v := &columns[i]; v.IsNull(row) {
			key = append(key, 0)
		} else {
			key = append(binary.AppendUvarint(key, uint64(len(v.Text(row)))+1), v.Text(row)...)
		}
	}
	return key
}

// CountHeld tells the sources of a table how much memory their deletes take together.
func CountHeld(sources []*Source) {
	var held int64
	counted := map[*EqualityDeletes]bool{}
	for _, s := range sources {
		held += int64(s.deleted.GetSizeInBytes())
		for _, deletes := range s.data.Equal {
			if !counted[deletes] {
				counted[deletes], held = true, held+deletes.bytes
			}
		}
	}
	for _, s := range sources {
		s.Held = held
	}
}

// deadRows lists the rows of the workspace's batch that are not live, in order. keys are the columns that decide it.
func (s *Source) deadRows(w *workspace, keys []column.Vector) []int {
	first, rows := w.all.First-1, w.all.Rows
	w.dead = w.dead[:0]
	if first <= math.MaxUint32 {
		deleted := s.deleted.Iterator()
		deleted.AdvanceIfNeeded(uint32(first))
		for deleted.HasNext() && int64(deleted.PeekNext()) < first+int64(rows) {
			w.dead = append(w.dead, int(int64(deleted.Next())-first))
		}
	}
	if len(keys) == 0 {
		return w.dead
	}
	for _, deletes := range s.data.Equal {
		for row := range rows {
			w.key = appendKey(w.key[:0], keys[:len(deletes.Columns)], row)
			if deletes.latest[string(w.key)] > s.data.Sequence {
				w.dead = append(w.dead, row)
			}
		}
		keys = keys[len(deletes.Columns):]
	}
	for i, choice := range s.data.chosen {
		for row := range rows {
			if !choice.values[Value{string(keys[i].Text(row)), !keys[i].IsNull(row)}] {
				w.dead = append(w.dead, row)
			}
		}
	}
	slices.Sort(w.dead)
	return slices.Compact(w.dead)
}

// dropRows takes some rows, given in order, out of a batch. The others keep their places in the file, for messages.
func dropRows(b *scan.Batch, dead []int) {
	if len(dead) == 0 {
		return
	}
	for i := range b.Columns {
		v := &b.Columns[i]
		if v.Kind == column.Text {
			dropText(v, dead)
		}
		v.Ints, v.Floats, v.Bools, v.Nulls = without(v.Ints, dead), without(v.Floats, dead), without(v.Bools, dead), without(v.Nulls, dead)
	}
	problems := b.Problems[:0]
	for _, p := range b.Problems {
		if before, isDead := slices.BinarySearch(dead, p.Row); !isDead {
			p.Row -= before
			problems = append(problems, p)
		}
	}
	b.Problems, b.Rows = problems, b.Rows-len(dead)
	for i, row := range dead {
		if i+1 == len(dead) || dead[i+1] > row+1 {
			b.Jumps = append(b.Jumps, scan.Jump{Row: row - i, Line: b.First + int64(row) + 1})
		}
	}
}

// without closes up values over the dead ones, which may lie past their end.
func without[T any](values []T, dead []int) []T {
	kept := min(dead[0], len(values))
	for i := 0; i < len(dead) && dead[i] < len(values); i++ {
		end := len(values)
		if i+1 < len(dead) {
			end = min(end, dead[i+1])
		}
		kept += copy(values[kept:], values[dead[i]+1:end])
	}
	return values[:kept]
}

func dropText(v *column.Vector, dead []int) {
	start, kept, size := 0, 0, 0
	for row, end := range v.Ends {
		if len(dead) > 0 && dead[0] == row {
			dead = dead[1:]
		} else {
			size += copy(v.Bytes[size:], v.Bytes[start:end])
			v.Ends[kept] = size
			kept++
		}
		start = end
	}
	v.Bytes, v.Ends = v.Bytes[:size], v.Ends[:kept]
}
