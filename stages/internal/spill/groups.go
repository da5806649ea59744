// Package spill holds records in memory up to a limit, and on disk beyond it.
package spill

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/edgetol/edgetol/kernels/flat"
)

// Groups gathers records by group, keeping their order within each. Add them all, call Finish, then read from any
// number of goroutines.
type Groups struct {
	limit  int64
	counts []int64

	// Records wait in pages, each behind its group and length, until they are sorted into a run.
	pages   [][]byte
	waiting int64 // bytes

	file     *os.File
	fileSize int64
	onDisk   []int64 // where each run starts in the file: its table of offsets, then its records
	last     run
}

const (
	groupBytes  = 4
	largestPage = 8 << 20
)

// run is records sorted by group. Those of group g are records[offsets[g]:offsets[g+1]].
type run struct {
	offsets []int64
	records []byte
}

// NewGroups returns a store of groups 0 to groups-1 whose records take about limit bytes of memory at most.
func NewGroups(groups int, limit int64) *Groups {
	return &Groups{limit: limit, counts: flat.Make[int64](groups)}
}

// Add appends a copy of a record to a group.
func (g *Groups) Add(group int32, record []byte) error {
	size := groupBytes + binary.MaxVarintLen64 + len(record)
	if n := len(g.pages); n == 0 || len(g.pages[n-1])+size > cap(g.pages[n-1]) {
		g.pages = append(g.pages, flat.Make[byte](max(size, int(min(g.waiting, g.limit/16, largestPage))))[:0])
	}
	page := &g.pages[len(g.pages)-1]
	before := len(*page)
	*page = append(binary.AppendUvarint(binary.LittleEndian.AppendUint32(*page, uint32(group)), uint64(len(record))), record...)
	g.waiting += int64(len(*page) - before)
	g.counts[group]++
	// Sorting needs another copy, and the last run's may not have been collected yet.
	if 3*g.waiting < g.limit {
		return nil
	}
	if err := g.writeRun(g.sortRun()); err != nil {
		return fmt.Errorf("spilling to disk: %w; free space there, or set TMPDIR to a larger disk", err)
	}
	return nil
}

// Finish ends the adding. Calling it again does nothing.
func (g *Groups) Finish() {
	if g.last.offsets == nil {
		g.last = g.sortRun()
	}
}

// Count returns the number of records in a group.
func (g *Groups) Count(group int32) int64 { return g.counts[group] }

// Spilled reports whether any record went to disk.
func (g *Groups) Spilled() bool { return g.file != nil }

// next splits off the first record, with its length and without.
func next(records []byte) (framed, record []byte) {
	size, header := binary.Uvarint(records)
	return records[:header+int(size)], records[header : header+int(size)]
}

func (g *Groups) eachWaiting(visit func(group uint32, framed []byte)) {
	for _, rest := range g.pages {
		for len(rest) > 0 {
			framed, _ := next(rest[groupBytes:])
			visit(binary.LittleEndian.Uint32(rest), framed)
			rest = rest[groupBytes+len(framed):]
		}
	}
}

func (g *Groups) sortRun() run {
	// Counting two places up leaves the starts one place up; copying moves each to its end, the next group's start.
	offsets := flat.Make[int64](len(g.counts) + 2)
	g.eachWaiting(func(group uint32, framed []byte) { offsets[group+2] += int64(len(framed)) })
	for i := 1; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	records := flat.Make[byte](int(offsets[len(offsets)-1]))
	g.eachWaiting(func(group uint32, framed []byte) { offsets[group+1] += int64(copy(records[offsets[group+1]:], framed)) })
	g.pages, g.waiting = nil, 0
	return run{offsets[:len(g.counts)+1], records}
}

func (g *Groups) writeRun(r run) (err error) {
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
func (g *Groups) Each(group int32, visit func(record []byte) error) error {
	if g.counts[group] == 0 {
		return nil
	}
	for _, start := range g.onDisk {
		if err := g.eachOnDisk(start, group, visit); err != nil {
			return err
		}
	}
	for rest := g.last.records[g.last.offsets[group]:g.last.offsets[group+1]]; len(rest) > 0; {
		framed, record := next(rest)
		if err := visit(record); err != nil {
			return err
		}
		rest = rest[len(framed):]
	}
	return nil
}

func (g *Groups) eachOnDisk(start int64, group int32, visit func(record []byte) error) error {
	var span [2]int64
	if err := binary.Read(io.NewSectionReader(g.file, start+8*int64(group), 16), binary.LittleEndian, span[:]); err != nil {
		return err
	}
	size := span[1] - span[0]
	reader := bufio.NewReaderSize(io.NewSectionReader(g.file, start+8*int64(len(g.counts)+1)+span[0], size), int(min(size, 1<<16)))
	var record []byte
	for {
		length, err := binary.ReadUvarint(reader)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			record = slices.Grow(record[:0], int(length))[:length]
			_, err = io.ReadFull(reader, record)
		}
		if err == nil {
			err = visit(record)
		}
		if err != nil {
			return err
		}
	}
}

// Close frees the disk space.
func (g *Groups) Close() {
	if g.file != nil {
		g.file.Close()
		os.Remove(g.file.Name())
	}
}
