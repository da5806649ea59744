// Package spill holds records in memory up to a limit, and on disk beyond it.
package spill

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Groups gathers records by group, keeping their order within each. A record is some values of type T, which must hold
// no pointers, and perhaps some text. Add them all, call Finish, then read from any number of goroutines.
type Groups[T any] struct {
	limit  int64
	totals []total // by group

	// Records wait in pages, each behind its group, until they are sorted into a run.
	pages   [][]byte
	waiting int64 // bytes

	file     *os.File
	fileSize int64
	onDisk   []int64 // where each run starts in the file: its table of offsets, then its records
	last     sortedRun
	decoded  sync.Pool // of *[]T
}

const (
	groupBytes  = 4
	largestPage = 8 << 20
)

// total is the records of a group, and the bytes of those that wait.
type total struct{ records, waiting int64 }

// sortedRun is records sorted by group. Those of group g are records[offsets[g]:offsets[g+1]].
type sortedRun struct {
	offsets []int64
	records []byte
}

// NewGroups returns a store of groups 0 to groups-1 whose records take about limit bytes of memory at most.
func NewGroups[T any](groups int, limit int64) *Groups[T] {
	return &Groups[T]{limit: limit, totals: flat.Make[total](groups), decoded: sync.Pool{New: func() any { return new([]T) }}}
}

// Add appends a copy of a record to a group.
func (g *Groups[T]) Add(group int32, values []T, text []byte) error {
	size := groupBytes + 2*binary.MaxVarintLen64 + len(bytesOf(values)) + len(text)
	if n := len(g.pages); n == 0 || len(g.pages[n-1])+size > cap(g.pages[n-1]) {
		g.pages = append(g.pages, flat.Make[byte](max(size, int(min(g.waiting, g.limit/16, largestPage))))[:0])
	}
	page := &g.pages[len(g.pages)-1]
	before := len(*page)
	*page = Append(binary.LittleEndian.AppendUint32(*page, uint32(group)), values, text)
	g.waiting += int64(len(*page) - before)
	g.totals[group].records++
	g.totals[group].waiting += int64(len(*page) - before - groupBytes)
	// Sorting needs another copy, and the last run's may not have been collected yet.
	if 3*g.waiting < g.limit {
		return nil
	}
	if err := g.writeRun(g.sortRun(1)); err != nil {
		return fmt.Errorf("spilling to disk: %w; free space there, or set TMPDIR to a larger disk", err)
	}
	return nil
}

// Finish ends the adding. Calling it again does nothing.
func (g *Groups[T]) Finish() { g.FinishOn(1) }

// FinishOn is Finish on several workers.
func (g *Groups[T]) FinishOn(workers int) {
	if g.last.offsets == nil {
		g.last = g.sortRun(workers)
	}
}

// Count returns the number of records in a group.
func (g *Groups[T]) Count(group int32) int64 { return g.totals[group].records }

// sortRun is a counting sort by bytes. Each worker reads all records and copies those of its own groups, so few pay.
func (g *Groups[T]) sortRun(workers int) sortedRun {
	offsets := flat.Make[int64](len(g.totals) + 1)
	for group := range g.totals {
		offsets[group+1] = offsets[group] + g.totals[group].waiting
	}
	records, shares := flat.Make[byte](int(offsets[len(g.totals)])), min(workers, 4)
	firstOf := func(share int) uint32 {
		group, _ := slices.BinarySearch(offsets, int64(len(records))*int64(share)/int64(shares))
		return uint32(group)
	}
	flat.Each(shares, shares, func(_, share int) {
		from, to := firstOf(share), firstOf(share+1)
		for _, rest := range g.pages {
			for len(rest) > 0 {
				group, record := binary.LittleEndian.Uint32(rest), first(rest[groupBytes:])
				if rest = rest[groupBytes+len(record):]; from <= group && group < to {
					left := &g.totals[group].waiting
					*left -= int64(copy(records[offsets[group+1]-*left:], record))
				}
			}
		}
	})
	g.pages, g.waiting = nil, 0
	return sortedRun{offsets, records}
}

func (g *Groups[T]) writeRun(r sortedRun) (err error) {
	if g.file == nil {
		if g.file, err = os.CreateTemp("", "edgetol-spill-"); err != nil {
			return err
		}
		// Where an open file can be removed, not even a kill leaves it behind. Elsewhere Close removes it.
		_ = os.Remove(g.file.Name())
	}
	if err := binary.Write(g.file, binary.LittleEndian, r.offsets); err != nil {
		return err
	}
	_, err = g.file.Write(r.records)
	g.onDisk = append(g.onDisk, g.fileSize)
	g.fileSize += int64(8*len(r.offsets) + len(r.records))
	return err
}

// Each calls visit with the records of a group, in the order that they were added. A record is valid during the call.
func (g *Groups[T]) Each(group int32, visit func(values []T, text []byte) error) error {
	if g.Count(group) == 0 {
		return nil
	}
	for _, start := range g.onDisk {
		if err := g.eachOnDisk(start, group, visit); err != nil {
			return err
		}
	}
	memory := g.decoded.Get().(*[]T)
	defer g.decoded.Put(memory)
	return decode(g.last.records[g.last.offsets[group]:g.last.offsets[group+1]], memory, visit)
}

func (g *Groups[T]) eachOnDisk(start int64, group int32, visit func(values []T, text []byte) error) error {
	var span [2]int64
	if err := binary.Read(io.NewSectionReader(g.file, start+8*int64(group), 16), binary.LittleEndian, span[:]); err != nil {
		return err
	}
	// A group may be too large for memory, so it is read a buffer at a time, and each is decoded up to its last whole record.
	const bufferBytes = 1 << 16
	section := io.NewSectionReader(g.file, start+8*int64(len(g.totals)+1)+span[0], span[1]-span[0])
	var buffer []byte
	for left := section.Size(); left > 0; {
		kept, more := len(buffer), int(min(left, int64(max(len(buffer), bufferBytes))))
		buffer, left = slices.Grow(buffer, more)[:kept+more], left-int64(more)
		if _, err := io.ReadFull(section, buffer[kept:]); err != nil {
			return err
		}
		whole := wholeRecords(buffer)
		if err := Decode(buffer[:whole], visit); err != nil {
			return err
		}
		buffer = buffer[:copy(buffer, buffer[whole:])]
	}
	return nil
}

// Close frees the disk space.
func (g *Groups[T]) Close() {
	if g.file != nil {
		g.file.Close()
		os.Remove(g.file.Name())
	}
}
