// Package arrowread decodes the flat columns of an Arrow IPC file or stream straight into vectors.
//
// The Arrow library's readers load every column of a record batch whole, and allocate whatever sizes a file claims.
// This one finds the wanted columns' buffers and streams just those, so neither a giant batch nor a damaged file
// takes much memory.
package arrowread

import (
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	magic       = "ARROW1"
	maxMetadata = 64 << 20
	version5    = 4

	schemaMessage     = 1
	dictionaryMessage = 2
	batchMessage      = 3
)

// Source is an Arrow file or stream whose metadata has been read.
type Source struct {
	file     *scan.File
	fields   []field
	messages []message
	rows     int64
}

// message is a record batch, or a batch of dictionary values.
type message struct {
	body, end             int64 // in the file
	first, rows           int64
	nodes, buffers, views []byte // vectors of int64
	codec                 codec

	isDictionary, isDelta bool
	dictionary            int64
}

// Open reads the schema and each batch's metadata.
func Open(ctx context.Context, file *scan.File) (_ *Source, err error) {
	defer file.Explain("Arrow", &err)
	defer catchStrayPosition(&err)
	handle, err := file.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer handle.Close()
	s, w := &Source{file: file}, &window{from: handle, size: file.Size}
	head, err := w.bytes(0, 8)
	if err != nil {
		return nil, err
	}
	if string(head[:len(magic)]) == magic {
		return s, s.readFile(w)
	}
	return s, s.readStream(w)
}

func (s *Source) readFile(w *window) error {
	tail, err := w.bytes(w.size-10, 10)
	if err != nil {
		return err
	}
	if string(tail[4:]) != magic {
		return errors.New("its footer is missing")
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	data, err := w.bytes(w.size-10-size, size)
	if err != nil {
		return err
	}
	footer := root(data)
	schema, _ := footer.child(1)
	if err := s.readSchema(schema, footer.int16(0)); err != nil {
		return err
	}
	// In a file, all dictionaries apply to all batches.
	for _, blocks := range [][]byte{footer.structs(2, 24), footer.structs(3, 24)} {
		for i, last := 0, int64(0); i < len(blocks)/24; i++ {
			offset := word(blocks, 3*i)
			if offset < last {
				return errors.New("its batches overlap")
			}
			if last, err = s.readMessage(w, offset); err != nil {
				return err
			}
			if last == 0 {
				return errors.New("a batch is missing")
			}
		}
	}
	return nil
}

func (s *Source) readStream(w *window) error {
	for offset := int64(0); offset < w.size; {
		next, err := s.readMessage(w, offset)
		if err != nil {
			return err
		}
		if next == 0 {
			if w.size-offset > 8 {
				return s.file.Errorf("more data follows the end of this Arrow stream; keep each stream in a file of its own")
			}
			return nil
		}
		offset = next
	}
	s.file.Warn("arrow end", s.file.Path+": this Arrow stream has no end mark, so it may be cut short")
	return nil
}

// readMessage returns where the message at offset ends, or 0 for the end mark.
func (s *Source) readMessage(w *window, offset int64) (int64, error) {
	start, size := offset, int64(0xffffffff)
	for range 2 { // writers before 0.15 left out the first word
		if size == 0xffffffff {
			prefix, err := w.bytes(offset, 4)
			if err != nil {
				return 0, err
			}
			offset, size = offset+4, int64(binary.LittleEndian.Uint32(prefix))
		}
	}
	if size == 0 {
		return 0, nil
	}
	data, err := w.bytes(offset, size)
	if err != nil {
		return 0, err
	}
	meta := root(data)
	m := message{body: offset + size}
	if m.end = m.body + meta.int64(3); m.end < m.body || m.end > w.size {
		return 0, io.ErrUnexpectedEOF
	}
	w.dense = m.end-start < denseMessage
	header, _ := meta.child(2)
	switch kind := meta.byte(1); {
	case (kind == schemaMessage) != (start == 0):
		return 0, errors.New("its schema is misplaced")
	case kind == schemaMessage:
		return m.end, s.readSchema(header, meta.int16(0))
	case kind == dictionaryMessage:
		m.isDictionary, m.dictionary, m.isDelta = true, header.int64(0), header.byte(2) != 0
		header, _ = header.child(1)
	case kind != batchMessage:
		return 0, errors.New("it has a message that is not a batch")
	}
	return m.end, s.addBatch(m, header)
}

func (s *Source) addBatch(m message, batch table) error {
	m.first, m.rows = s.rows, batch.int64(0)
	if m.rows < 0 || s.rows+m.rows < 0 {
		return errors.New("a batch has an impossible number of rows")
	}
	own := func(field, size int) []byte { return append([]byte(nil), batch.structs(field, size)...) }
	m.nodes, m.buffers, m.views = own(1, 16), own(2, 16), own(4, 8)
	if len(m.nodes) > 0 && word(m.nodes, 0) != m.rows {
		return errors.New("a column does not match its batch")
	}
	if compression, ok := batch.child(3); ok {
		m.codec = lz4Frame + codec(compression.byte(0))
	}
	if !m.isDictionary {
		s.rows += m.rows
	}
	s.messages = append(s.messages, m)
	return nil
}

// Columns returns the names of the top-level columns.
func (s *Source) Columns() []string {
	names := make([]string, len(s.fields))
	for i := range s.fields {
		names[i] = s.fields[i].Name
	}
	return names
}

// Rows returns the number of rows in all batches.
func (s *Source) Rows() (int64, bool) { return s.rows, true }

// denseMessage is the size below which messages are so close that one read should fetch several.
const denseMessage = 64 << 10

// window reads metadata, with some of what follows it.
type window struct {
	from        io.ReaderAt
	size, start int64
	data        []byte
	dense       bool
}

// bytes returns a part of the file, which stays valid.
func (w *window) bytes(offset, n int64) ([]byte, error) {
	if offset < 0 || offset > w.size-n {
		return nil, io.ErrUnexpectedEOF
	}
	if n > maxMetadata {
		return nil, scan.Limit("its metadata is over the limit of 64 MiB; write it as several files, or with fewer columns")
	}
	if offset < w.start || offset+n > w.start+int64(len(w.data)) {
		ahead := int64(4 << 10)
		if w.dense {
			ahead = 1 << 20
		}
		w.start, w.data = offset, make([]byte, min(n+ahead, w.size-offset))
		if _, err := w.from.ReadAt(w.data, offset); err != nil {
			return nil, err
		}
	}
	return w.data[offset-w.start:][:n], nil
}
