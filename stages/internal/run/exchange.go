package run

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/spill"
)

const (
	// parcelBytes is the size at which a task starts another file of records.
	parcelBytes = 8 << 20
	// gapBytes is how much it pays to read for nothing, to save a request.
	gapBytes = 256 << 10
)

// Exchange carries records, by group, from one step to later ones. On one machine it is just its Groups. On a cluster,
// each task's records go to storage, and Each sees only the groups of the last Fetch, so no worker holds them all.
type Exchange struct {
	*spill.Groups
	run    *Run
	groups int
	limit  int64

	counts  []int64 // by group, over all tasks; nil on one machine
	parcels []parcel
}

// parcel is a file of records, each behind its length, sorted by group.
type parcel struct {
	location string
	segments []segment
}

// segment is some records of one group in one of a task's parcels.
type segment struct {
	Group, Parcel   int32
	From, To, Count int64
}

// NewExchange returns an exchange of groups 0 to groups-1 that takes about limit bytes of memory at most.
// Name it in the Sends of the step that adds to it, and close it after use.
func (r *Run) NewExchange(groups int, limit int64) *Exchange {
	return &Exchange{Groups: spill.NewGroups(groups, limit), run: r, groups: groups, limit: limit}
}

// Close frees the disk space.
func (x *Exchange) Close() { x.Groups.Close() }

// Count returns the number of records in a group, fetched or not.
func (x *Exchange) Count(group int32) int64 {
	if x.counts == nil {
		return x.Groups.Count(group)
	}
	return x.counts[group]
}

func (x *Exchange) clear() {
	x.Groups.Close()
	x.Groups = spill.NewGroups(x.groups, x.limit)
}

func (x *Exchange) location(step string, task int, parcel int32) string {
	return x.run.scratch(taskName(taskName(step+" records", task), int(parcel)))
}

// send stores the records that a task has added.
func (x *Exchange) send(ctx context.Context, step string, task int) (sent []segment, err error) {
	var data []byte
	var number int32
	flush := func() error {
		err := storage.WriteFile(ctx, x.location(step, task, number), data)
		data, number = data[:0], number+1
		return err
	}
	x.Finish()
	for group := range int32(x.groups) {
		err := x.Each(group, func(record []byte) error {
			if len(data) == 0 || sent[len(sent)-1].Group != group {
				sent = append(sent, segment{Group: group, Parcel: number, From: int64(len(data))})
			}
			data = append(binary.AppendUvarint(data, uint64(len(record))), record...)
			last := &sent[len(sent)-1]
			last.To, last.Count = int64(len(data)), last.Count+1
			if len(data) < parcelBytes {
				return nil
			}
			return flush()
		})
		if err != nil {
			return nil, err
		}
	}
	if len(data) > 0 {
		err = flush()
	}
	return sent, err
}

// expect notes what a task has sent. Tasks come in order.
func (x *Exchange) expect(step string, task int, sent []segment) {
	if x.counts == nil {
		x.counts = make([]int64, x.groups)
	}
	start := 0
	for i, s := range sent {
		x.counts[s.Group] += s.Count
		if i+1 == len(sent) || sent[i+1].Parcel != s.Parcel {
			x.parcels = append(x.parcels, parcel{x.location(step, task, s.Parcel), sent[start : i+1]})
			start = i + 1
		}
	}
}

// Fetch makes some groups, and no others, ready for Each. They may repeat and come in any order.
func (x *Exchange) Fetch(ctx context.Context, groups []int32) error {
	x.clear()
	defer x.Finish()
	type fetched struct {
		parcel
		data []byte
	}
	return pipeline.Stages[parcel, fetched]{
		Source:  x.requests(slices.Compact(slices.Sorted(slices.Values(groups)))),
		Workers: int(max(1, min(requestsAtOnce, x.run.MemoryLimit/32/parcelBytes))), Backlog: 1,
		Work: func(ctx context.Context, _ int, request parcel, emit func(fetched) error) error {
			data, err := request.read(ctx)
			if err != nil {
				return lost(err)
			}
			return emit(fetched{request, data})
		},
		Sink: func(got fetched) error {
			start := got.segments[0].From
			for _, s := range got.segments {
				if err := x.addAll(s.Group, got.data[s.From-start:s.To-start]); err != nil {
					return err
				}
			}
			return nil
		},
	}.Run(ctx)
}

// Span lists the groups from to to-1.
func Span(from, to int) []int32 {
	groups := make([]int32, to-from)
	for i := range groups {
		groups[i] = int32(from + i)
	}
	return groups
}

// requests yields runs of the segments of some groups, which are sorted, that lie close enough to be read at once.
func (x *Exchange) requests(groups []int32) iter.Seq2[parcel, error] {
	return func(yield func(parcel, error) bool) {
		for _, p := range x.parcels {
			var near []segment
			first, _ := slices.BinarySearch(groups, p.segments[0].Group)
			last, _ := slices.BinarySearch(groups, p.segments[len(p.segments)-1].Group+1)
			for _, group := range groups[first:last] {
				at, found := slices.BinarySearchFunc(p.segments, group, func(s segment, group int32) int { return cmp.Compare(s.Group, group) })
				if !found {
					continue
				}
				if near != nil && p.segments[at].From-near[len(near)-1].To > gapBytes {
					if !yield(parcel{p.location, near}, nil) {
						return
					}
					near = nil
				}
				near = append(near, p.segments[at])
			}
			if near != nil && !yield(parcel{p.location, near}, nil) {
				return
			}
		}
	}
}

// read returns the bytes from the first segment to the last.
func (p parcel) read(ctx context.Context) ([]byte, error) {
	from, to := p.segments[0].From, p.segments[len(p.segments)-1].To
	file, err := storage.Open(ctx, storage.Object{Path: p.location, Size: to})
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, to-from)
	_, err = io.ReadFull(io.NewSectionReader(file, from, to-from), data)
	return data, err
}

func (x *Exchange) addAll(group int32, records []byte) error {
	for len(records) > 0 {
		size, header := binary.Uvarint(records)
		if header <= 0 || size > uint64(len(records)-header) {
			return lost(errors.New("its records are damaged"))
		}
		if err := x.Add(group, records[header:header+int(size)]); err != nil {
			return err
		}
		records = records[header+int(size):]
	}
	return nil
}
