package distribute

import (
	"cmp"
	"context"
	"io"
	"iter"
	"slices"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/spill"
)

const (
	// fileBytes is the size at which a task starts another file of records.
	fileBytes = 8 << 20
	// gapBytes is the most unwanted bytes that are read to save a request.
	gapBytes = 256 << 10
)

// Shuffle is an Output that carries records, by group, from one step to later ones. On one machine it is just its
// Groups. On a cluster, each task's records go to storage, and Each sees only the groups of the last Fetch, so no
// worker holds them all.
type Shuffle[T any] struct {
	*spill.Groups[T]
	groups int
	limit  int64

	counts []int64 // by group, over all tasks; nil on one machine
	files  []recordFile
}

// recordFile is some segments of one file of encoded records, in order of group.
type recordFile struct {
	location string
	segments []segment
}

// segment is the records of one group that lie in one of a task's files, from byte From to To-1.
type segment struct {
	Group, File     int32
	From, To, Count int64
}

// NewShuffle returns a shuffle of the groups 0 to groups-1 that takes about limit bytes of memory at most.
// Close it after use.
func NewShuffle[T any](groups int, limit int64) *Shuffle[T] {
	return &Shuffle[T]{Groups: spill.NewGroups[T](groups, limit), groups: groups, limit: limit}
}

// Close frees the disk space. Unlike the method of Groups, it is safe to defer, since Fetch replaces those.
func (s *Shuffle[T]) Close() { s.Groups.Close() }

// Count returns the number of records in a group, fetched or not.
func (s *Shuffle[T]) Count(group int32) int64 {
	if s.counts == nil {
		return s.Groups.Count(group)
	}
	return s.counts[group]
}

func (s *Shuffle[T]) forget() {
	s.Groups.Close()
	s.Groups = spill.NewGroups[T](s.groups, s.limit)
}

// take writes the records to files, and returns where each group lies.
func (s *Shuffle[T]) take(ctx context.Context, from origin) ([]byte, error) {
	var segments []segment
	var data []byte
	var file int32
	flush := func() error {
		err := storage.WriteFile(ctx, from.file(file), data)
		data, file = data[:0], file+1
		return err
	}
	s.Finish()
	for group := range int32(s.groups) {
		err := s.Each(group, func(values []T, text []byte) error {
			if len(data) == 0 || segments[len(segments)-1].Group != group {
				segments = append(segments, segment{Group: group, File: file, From: int64(len(data))})
			}
			data = spill.Append(data, values, text)
			last := &segments[len(segments)-1]
			last.To, last.Count = int64(len(data)), last.Count+1
			if len(data) < fileBytes {
				return nil
			}
			return flush()
		})
		if err != nil {
			return nil, err
		}
	}
	if len(data) > 0 {
		if err := flush(); err != nil {
			return nil, err
		}
	}
	return encode(segments)
}

// merge notes where a task's records lie, without reading them.
func (s *Shuffle[T]) merge(from origin, taken []byte) error {
	var segments []segment
	if err := decode(taken, &segments); err != nil {
		return err
	}
	if s.counts == nil {
		s.counts = make([]int64, s.groups)
	}
	start := 0
	for i, one := range segments {
		s.counts[one.Group] += one.Count
		if i+1 == len(segments) || segments[i+1].File != one.File {
			s.files = append(s.files, recordFile{from.file(one.File), segments[start : i+1]})
			start = i + 1
		}
	}
	return nil
}

// Fetch makes some groups, and no others, ready for Each. They may repeat and come in any order.
// It is for the tasks of a cluster.
func (s *Shuffle[T]) Fetch(ctx context.Context, groups []int32) error {
	s.forget()
	defer s.Finish()
	type fetched struct {
		recordFile
		data []byte
	}
	return pipeline.Stages[recordFile, fetched]{
		Source:  s.requests(slices.Compact(slices.Sorted(slices.Values(groups)))),
		Workers: int(max(1, min(requestsAtOnce, s.limit/4/fileBytes))), Backlog: 1,
		Work: func(ctx context.Context, _ int, request recordFile, emit func(fetched) error) error {
			data, err := request.read(ctx)
			if err != nil {
				return unreadable(err)
			}
			return emit(fetched{request, data})
		},
		Sink: func(got fetched) error {
			start := got.segments[0].From
			for _, one := range got.segments {
				add := func(values []T, text []byte) error { return s.Add(one.Group, values, text) }
				if err := spill.Decode(got.data[one.From-start:one.To-start], add); err != nil {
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

// requests yields the segments of some groups, which are sorted. Those that lie close together come as one request.
func (s *Shuffle[T]) requests(groups []int32) iter.Seq2[recordFile, error] {
	return func(yield func(recordFile, error) bool) {
		for _, f := range s.files {
			var near []segment
			first, _ := slices.BinarySearch(groups, f.segments[0].Group)
			last, _ := slices.BinarySearch(groups, f.segments[len(f.segments)-1].Group+1)
			for _, group := range groups[first:last] {
				at, found := slices.BinarySearchFunc(f.segments, group, func(s segment, group int32) int { return cmp.Compare(s.Group, group) })
				if !found {
					continue
				}
				if near != nil && f.segments[at].From-near[len(near)-1].To > gapBytes {
					if !yield(recordFile{f.location, near}, nil) {
						return
					}
					near = nil
				}
				near = append(near, f.segments[at])
			}
			if near != nil && !yield(recordFile{f.location, near}, nil) {
				return
			}
		}
	}
}

// read returns the bytes from the first segment to the last.
func (f recordFile) read(ctx context.Context) ([]byte, error) {
	from, to := f.segments[0].From, f.segments[len(f.segments)-1].To
	file, err := storage.Open(ctx, storage.Object{Path: f.location, Size: to})
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, to-from)
	_, err = io.ReadFull(io.NewSectionReader(file, from, to-from), data)
	return data, err
}
