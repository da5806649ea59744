package arrowread

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/edgetol/edgetol/io/internal/scan"
)

type codec int

const (
	uncompressed codec = iota
	lz4Frame
	zstandard
)

const (
	localWindow   = 32 << 10
	remoteWindow  = 8 << 20
	maxZstdWindow = 256 << 20
	smallBuffer   = 1 << 20
)

var errShort = errors.New("a buffer ends before its values do")

// body is where a message's buffers are read from.
type body struct {
	file *scan.File
	from io.ReaderAt
	*message
}

// buffer streams one of a message's buffers, unpacked. It keeps its decoders from use to use.
type buffer struct {
	io.Reader
	stored            *bufio.Reader
	zstd              *zstd.Decoder
	lz4               *lz4.Reader
	scratch, unpacked []byte
}

func (b *buffer) open(from body, index int) (err error) {
	offset, size := word(from.buffers, 2*index), word(from.buffers, 2*index+1)
	if offset < 0 || size < 0 || offset > from.end-from.body-size {
		return errors.New("a buffer lies outside its batch")
	}
	window := localWindow
	if from.file.Remote {
		window = int(min(size, remoteWindow))
	}
	if b.stored == nil || b.stored.Size() < window {
		b.stored = bufio.NewReaderSize(nil, window)
	}
	b.stored.Reset(io.NewSectionReader(from.from, from.body+offset, size))
	if from.file.Remote && size > 0 { // fetch now, while the other columns do
		if _, err := b.stored.Peek(1); err != nil {
			return err
		}
	}
	if b.Reader = b.stored; from.codec == uncompressed || size == 0 {
		return nil
	}
	prefix, err := b.next(8)
	switch {
	case err != nil:
	case int64(binary.LittleEndian.Uint64(prefix)) == -1: // left as it was
	case from.codec == lz4Frame:
		if b.lz4 == nil {
			b.lz4 = lz4.NewReader(nil)
		}
		b.lz4.Reset(b.stored)
		b.Reader = b.lz4
	case from.codec == zstandard:
		err = b.openZstd(size-8, binary.LittleEndian.Uint64(prefix))
	default:
		err = errors.New("its compression is unknown")
	}
	return err
}

// openZstd unpacks a small buffer at once, which needs no window, however large a one its frame asks for.
func (b *buffer) openZstd(stored int64, plain uint64) (err error) {
	if b.zstd == nil {
		b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return err
		}
	}
	if max(uint64(stored), plain) > smallBuffer {
		b.Reader = b.zstd
		return b.zstd.Reset(b.stored)
	}
	packed, err := b.next(int(stored))
	if err == nil {
		// A stream that was not read to its end still holds the one block decoder, and DecodeAll would wait for it.
		_ = b.zstd.Reset(nil)
		b.unpacked, err = b.zstd.DecodeAll(packed, slices.Grow(b.unpacked[:0], int(plain)))
		b.Reader = bytes.NewReader(b.unpacked)
	}
	return err
}

// next returns the next n bytes, which last until the next call.
func (b *buffer) next(n int) ([]byte, error) {
	b.scratch = b.scratch[:0]
	data := scan.Extend(&b.scratch, n)
	return data, b.fill(data)
}

func (b *buffer) fill(data []byte) error {
	_, err := io.ReadFull(b.Reader, data)
	if err == io.EOF || err == io.ErrUnexpectedEOF { // not errors.Is: a storage error may wrap these
		return errShort
	}
	return err
}
