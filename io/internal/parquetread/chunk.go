package parquetread

import (
	"context"
	"iter"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/internal/scan"
)

var spareReaders = sync.Pool{New: func() any { return new(columnReader) }}

// Chunks yields the row groups. It reads nothing.
func (s *Source) Chunks(_ context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	return func(yield func(scan.Chunk, error) bool) {
		for _, want := range wants {
			if err := s.file.Check(&s.fields[want.Column].Field, want.As); err != nil {
				yield(scan.Chunk{}, err)
				return
			}
		}
		upTo := func(row int64) int64 { return int64(float64(row) / float64(s.rows) * float64(s.file.Size)) }
		for i := range s.groups {
			group := &s.groups[i]
			read := func(ctx context.Context, b *scan.Batch, emit func() error) error {
				return s.readGroup(ctx, group, wants, b, emit)
			}
			if !yield(scan.Chunk{Bytes: upTo(group.first+group.rows) - upTo(group.first), Read: read}, nil) {
				return
			}
		}
	}
}

func (s *Source) readGroup(ctx context.Context, group *rowGroup, wants []scan.Want, b *scan.Batch, emit func() error) error {
	handle, err := s.file.Open(ctx)
	if err != nil {
		return err
	}
	defer handle.Close()
	readers := make([]*columnReader, len(wants))
	for i, want := range wants {
		readers[i] = spareReaders.Get().(*columnReader)
		defer readers[i].release()
		readers[i].reset(s.file, handle, &s.fields[want.Column], group.chunks[want.Column])
	}
	if s.file.Remote {
		var requests errgroup.Group
		for _, r := range readers {
			requests.Go(func() error { return r.pages.fill(0) })
		}
		if err := requests.Wait(); err != nil {
			return err
		}
	}
	fill := func(b *scan.Batch) error { return s.fill(b, readers) }
	if s.gainsByReadingAhead(group, readers) {
		var stop func()
		fill, stop = s.readAhead(ctx, readers, group.rows)
		defer stop()
	}
	for done := int64(0); done < group.rows; done += int64(b.Rows) {
		b.Start(group.first + done + 1)
		b.Rows = int(min(scan.BatchRows, group.rows-done))
		if err := fill(b); err != nil {
			return err
		}
		if err := s.convert(b, wants); err != nil {
			return err
		}
		if err := emit(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) fill(b *scan.Batch, readers []*columnReader) (err error) {
	defer s.file.Explain("Parquet", &err)
	for i, r := range readers {
		b.Columns[i].Reset(r.field.Kind)
	}
	return b.Fill(b.Rows, func(i, rows int) error {
		return s.file.InColumn(readers[i].field.Name, readers[i].read(&b.Columns[i], rows))
	})
}

func (s *Source) convert(b *scan.Batch, wants []scan.Want) (err error) {
	defer s.file.Explain("Parquet", &err)
	for i, want := range wants {
		s.file.Convert(b, i, &s.fields[want.Column].Field, want.As)
	}
	return nil
}
