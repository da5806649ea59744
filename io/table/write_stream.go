package table

import (
	"io"
	"math"

	"github.com/edgetol/edgetol/io/internal/arrowwrite"
)

// NewStream returns a writer that sends a whole table to out as one file, however large. Arrow is written as an IPC
// stream, which can be read from a pipe. Close ends the table, and leaves out open.
func (e *Encoder) NewStream(out io.Writer) *Writer {
	w := e.NewWriter(func(int) (io.WriteCloser, error) { return leftOpen{out}, nil })
	w.maxBytes, w.maxRows = math.MaxInt64, math.MaxInt64
	if arrow, isArrow := e.format.(anyFormat[arrowwrite.Block]); isArrow {
		w.format = anyFormat[arrowwrite.Block]{arrowwrite.Stream{Encoder: arrow.format.(*arrowwrite.Encoder)}}
	}
	return w
}

type leftOpen struct{ io.Writer }

func (leftOpen) Close() error { return nil }
