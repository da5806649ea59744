package parquetread

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	maxListLength = 1 << 20
	maxNesting    = 32
)

var errThrift = errors.New("its structure is malformed")

// decodeStruct decodes data that has passed structSize.
func decodeStruct(data []byte, into any) error {
	if thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(data)).Decode(into) != nil {
		return errThrift // the decoder's own message is a long path of field numbers
	}
	return nil
}

// structSize returns the length of the Thrift compact struct at the start of data, or io.ErrUnexpectedEOF if it goes
// on past the end. The decoder allocates whatever a list claims to need, so nothing reaches it unchecked.
func structSize(data []byte) (int, error) {
	w := walker{rest: data}
	w.value(thrift.STRUCT, 0)
	return len(data) - len(w.rest), w.err
}

type walker struct {
	rest []byte
	err  error
}

func (w *walker) fail(err error) {
	if w.err == nil {
		w.rest, w.err = nil, err
	}
}

func (w *walker) skip(n uint64) {
	if n > uint64(len(w.rest)) {
		w.fail(io.ErrUnexpectedEOF)
		return
	}
	w.rest = w.rest[n:]
}

func (w *walker) byte() (b byte) {
	if len(w.rest) > 0 {
		b = w.rest[0]
	}
	w.skip(1)
	return b
}

func (w *walker) varint() uint64 {
	x, n := binary.Uvarint(w.rest)
	switch {
	case n == 0:
		w.fail(io.ErrUnexpectedEOF)
	case n < 0:
		w.fail(errThrift)
	default:
		w.rest = w.rest[n:]
	}
	return x
}

func (w *walker) value(kind thrift.Type, depth int) {
	if depth > maxNesting {
		w.fail(errThrift)
		return
	}
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		w.skip(1)
	case thrift.I16, thrift.I32, thrift.I64:
		w.varint()
	case thrift.DOUBLE:
		w.skip(8)
	case thrift.BINARY:
		w.skip(w.varint())
	case thrift.LIST, thrift.SET:
		head := w.byte()
		n := uint64(head >> 4)
		if n == 15 {
			n = w.varint()
		}
		if n > uint64(len(w.rest)) {
			w.fail(io.ErrUnexpectedEOF)
		} else if n > maxListLength {
			w.fail(scan.Limit("it lists more than the limit of 1,048,576 row groups or columns; write it as several files"))
		}
		for ; n > 0 && w.err == nil; n-- {
			w.value(thrift.Type(head&15), depth+1)
		}
	case thrift.STRUCT:
		for head := w.byte(); head != 0; head = w.byte() {
			if head>>4 == 0 {
				w.varint()
			}
			// A field's header holds a boolean's value.
			if kind := thrift.Type(head & 15); kind != thrift.TRUE && kind != thrift.FALSE {
				w.value(kind, depth+1)
			}
		}
	default: // Parquet has no maps
		w.fail(errThrift)
	}
}
