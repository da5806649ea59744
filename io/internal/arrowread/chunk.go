package arrowread

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	chunkBytes = 4 << 20
	// maxHeld limits what must be in memory at once: a dictionary, or the text behind a batch's views.
	maxHeld = 1 << 30
)

var spareReaders = sync.Pool{New: func() any { return new(arrayReader) }}

// Chunks yields runs of record batches. It reads only the wanted columns' dictionaries.
func (s *Source) Chunks(ctx context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	return func(yield func(scan.Chunk, error) bool) {
		for _, want := range wants {
			if err := s.file.Check(&s.fields[want.Column].Field, want.As); err != nil {
				yield(scan.Chunk{}, err)
				return
			}
		}
		dictionaries, counted := make([]column.Vector, len(wants)), int64(0)
		for rest := s.messages; len(rest) > 0; {
			if rest[0].isDictionary {
				dictionaries = slices.Clone(dictionaries) // earlier chunks keep theirs
				if err := s.readDictionary(ctx, &rest[0], wants, dictionaries); err != nil {
					yield(scan.Chunk{}, err)
					return
				}
				rest = rest[1:]
				continue
			}
			n := 1
			for n < len(rest) && !rest[n].isDictionary && rest[n].end-rest[0].body <= chunkBytes {
				n++
			}
			run := batchRun{s, rest[:n], wants, dictionaries}
			end := rest[n-1].end
			if rest = rest[n:]; len(rest) == 0 {
				end = s.file.Size
			}
			if !yield(scan.Chunk{Bytes: end - counted, Read: run.read}, nil) {
				return
			}
			counted = end
		}
	}
}

// readDictionary replaces or extends the dictionaries that m is for. Appending leaves what others see unchanged.
func (s *Source) readDictionary(ctx context.Context, m *message, wants []scan.Want, dictionaries []column.Vector) (err error) {
	defer s.file.Explain("Arrow", &err)
	handle, err := s.file.Open(ctx)
	if err != nil {
		return err
	}
	defer handle.Close()
	r := spareReaders.Get().(*arrayReader)
	defer r.release()
	for i, want := range wants {
		f, v := &s.fields[want.Column], &dictionaries[i]
		if f.indexes == nil || f.dictionary != m.dictionary {
			continue
		}
		if !m.isDelta || v.Len() == 0 {
			*v = column.Vector{Kind: f.Kind}
		}
		err := r.reset(body{s.file, handle, m}, position{}, f.values)
		if err == nil && v.Len() == 0 {
			r.reserve(v, m.rows)
		}
		for left := m.rows; err == nil && left > 0; left -= scan.BatchRows {
			if err = r.read(v, int(min(left, scan.BatchRows))); len(v.Bytes)+8*v.Len() > maxHeld {
				return s.file.Errorf("column %q: its dictionary is over the limit of 1 GiB; write it without one", f.Name)
			}
		}
		if err != nil {
			return s.file.InColumn(f.Name, err)
		}
	}
	return nil
}

// batchRun is a chunk.
type batchRun struct {
	*Source
	batches      []message
	wants        []scan.Want
	dictionaries []column.Vector
}

// fetched is a part of a file that is in memory.
type fetched struct {
	start int64
	data  []byte
}

func (f fetched) ReadAt(p []byte, offset int64) (int, error) {
	return copy(p, f.data[offset-f.start:][:len(p)]), nil
}

func (c batchRun) read(ctx context.Context, b *scan.Batch, emit func() error) error {
	handle, err := c.file.Open(ctx)
	if err != nil {
		return err
	}
	defer handle.Close()
	var from io.ReaderAt = handle
	remote := c.file.Remote
	if remote && len(c.batches) > 8 { // one request beats several for each small batch
		start := c.batches[0].body
		all := fetched{start, make([]byte, c.batches[len(c.batches)-1].end-start)}
		if _, err := handle.ReadAt(all.data, start); err != nil {
			return err
		}
		from, remote = all, false
	}
	readers := make([]*arrayReader, len(c.wants))
	for i := range readers {
		readers[i] = spareReaders.Get().(*arrayReader)
		defer readers[i].release()
	}
	for i := range c.batches {
		m := &c.batches[i]
		if err := c.start(readers, body{c.file, from, m}, remote); err != nil {
			return err
		}
		for done := int64(0); done < m.rows; done += int64(b.Rows) {
			b.Start(m.first + done + 1)
			b.Rows = int(min(scan.BatchRows, m.rows-done))
			if err := c.fill(b, readers); err != nil {
				return err
			}
			if err := emit(); err != nil {
				return err
			}
		}
	}
	return nil
}

// start points the readers at a batch. If that takes requests, they are made together.
func (c batchRun) start(readers []*arrayReader, from body, remote bool) error {
	var requests errgroup.Group
	for i, r := range readers {
		f := &c.fields[c.wants[i].Column]
		reset := func() (err error) {
			defer c.file.Explain("Arrow", &err)
			if f.indexes != nil {
				return c.file.InColumn(f.Name, r.reset(from, f.at, *f.indexes))
			}
			return c.file.InColumn(f.Name, r.reset(from, f.at, f.values))
		}
		if remote {
			requests.Go(reset)
		} else if err := reset(); err != nil {
			return err
		}
	}
	return requests.Wait()
}

func (c batchRun) fill(b *scan.Batch, readers []*arrayReader) (err error) {
	defer c.file.Explain("Arrow", &err)
	for i, want := range c.wants {
		b.Columns[i].Reset(c.fields[want.Column].Kind)
	}
	err = b.Fill(b.Rows, func(i, rows int) error {
		f, v := &c.fields[c.wants[i].Column], &b.Columns[i]
		if f.indexes != nil {
			return c.file.InColumn(f.Name, readers[i].lookUp(v, rows, &c.dictionaries[i]))
		}
		return c.file.InColumn(f.Name, readers[i].read(v, rows))
	})
	if err != nil {
		return err
	}
	for i, want := range c.wants {
		f, v := &c.fields[want.Column], &b.Columns[i]
		if f.Meaning == scan.Decimal {
			for row := range b.Rows {
				slices.Reverse(v.Text(row)) // to big-endian
			}
		}
		c.file.Convert(b, i, &f.Field, c.wants[i].As)
	}
	return nil
}

// lookUp reads n indexes and appends their values.
func (r *arrayReader) lookUp(v *column.Vector, n int, dictionary *column.Vector) error {
	indexes := &r.indexes
	indexes.Reset(column.Int)
	if err := r.read(indexes, n); err != nil {
		return err
	}
	if len(indexes.Nulls) == 0 && len(dictionary.Nulls) == 0 {
		return scan.Gather(v, dictionary, indexes.Ints)
	}
	for i, index := range indexes.Ints {
		switch {
		case indexes.IsNull(i):
			v.AppendNull()
		case index < 0 || index >= int64(dictionary.Len()):
			return errors.New("an index is outside its dictionary")
		default:
			v.AppendFrom(dictionary, int(index))
		}
	}
	return nil
}
