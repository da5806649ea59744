package table

import (
	"bufio"
	"errors"
	"io"

	"github.com/edgetol/edgetol/io/internal/encoded"
)

const (
	partBytes = 512 << 20
	// partRows keeps the footer small where billions of rows compress to almost nothing.
	partRows = 1 << 30
)

var errWriterClosed = errors.New("the table writer is closed")

// Writer writes a table's blocks to part files. It is not safe for concurrent use. After an error, every call
// returns that error and the open part has been closed unfinished.
type Writer struct {
	encoder           *Encoder
	create            func(part int) (io.WriteCloser, error)
	format            encoded.Format[any]
	maxBytes, maxRows int64
	parts             int
	part              *openPart
	err               error
}

// openPart counts and buffers what a format writes to one file.
type openPart struct {
	out         io.WriteCloser
	buffered    *bufio.Writer
	file        encoded.File[any]
	rows, bytes int64
}

func (p *openPart) Write(data []byte) (int, error) {
	p.bytes += int64(len(data))
	return p.buffered.Write(data)
}

// NewWriter returns a writer that calls create for part 0, 1, 2 and so on, starting a new part near 512 MiB.
// It holds back at most one Parquet row group, of up to about a million rows and 16 MiB.
func (e *Encoder) NewWriter(create func(part int) (io.WriteCloser, error)) *Writer {
	return &Writer{encoder: e, format: e.format, create: create, maxBytes: partBytes, maxRows: partRows, err: e.err}
}

// Write adds a block's rows to the table. The block must not be used again.
func (w *Writer) Write(block Block) error {
	if w.err != nil || block.rows == 0 {
		return w.err
	}
	return w.check(w.write(block))
}

func (w *Writer) write(block Block) error {
	if block.encoder != w.encoder {
		return errors.New("the block was made by another encoder")
	}
	if w.part == nil {
		if err := w.startPart(); err != nil {
			return err
		}
	}
	if err := w.part.file.Write(block.data); err != nil {
		return err
	}
	if w.part.rows += int64(block.rows); w.part.bytes >= w.maxBytes || w.part.rows >= w.maxRows {
		return w.finishPart()
	}
	return nil
}

// Close finishes the last part. A table with no rows gets one file that has only the columns.
func (w *Writer) Close() error {
	if w.err == nil && w.parts == 0 {
		_ = w.check(w.startPart())
	}
	if w.err == nil && w.part != nil {
		_ = w.check(w.finishPart())
	}
	err := w.err
	w.Abort()
	return err
}

// Abort gives up the open part without finishing it: through its Abort method if it has one, as the files of a
// storage.Staging do, and otherwise by closing it. It does nothing after Close.
func (w *Writer) Abort() {
	if w.err == nil {
		w.err = errWriterClosed
	}
	if w.part == nil {
		return
	}
	if out, ok := w.part.out.(interface{ Abort() }); ok {
		out.Abort()
	} else {
		_ = w.part.out.Close()
	}
	w.part = nil
}

func (w *Writer) check(err error) error {
	if err != nil {
		// The file's own error names it and says what went wrong; a format's wrapping adds only noise.
		if w.part != nil {
			if _, failure := w.part.buffered.Write(nil); failure != nil {
				err = failure
			}
		}
		w.err = err
		w.Abort()
	}
	return err
}

func (w *Writer) startPart() error {
	out, err := w.create(w.parts)
	if err != nil {
		return err
	}
	w.parts++
	w.part = &openPart{out: out, buffered: bufio.NewWriterSize(out, 64<<10)}
	w.part.file, err = w.format.NewFile(w.part)
	return err
}

func (w *Writer) finishPart() error {
	if err := w.part.file.Finish(); err != nil {
		return err
	}
	if err := w.part.buffered.Flush(); err != nil {
		return err
	}
	out := w.part.out
	w.part = nil
	return out.Close()
}
