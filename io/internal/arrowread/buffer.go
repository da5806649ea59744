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
	localWindow  = 32 << 10
	remoteWindow = 8 << 20
	smallBuffer  = 1 << 20
)

var (
	errShort    = errors.New("a buffer ends before its values do")
	errMismatch = errors.New("it does not match its batch")
)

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
	size, storedSize  int64 // the first is only a claim
	large             bool  // the zstd decoder has held a large window
}

// locate returns where a buffer is stored in the body.
func (m *message) locate(index int) (offset, size int64, err error) {
	if index < 0 || index >= len(m.buffers)/16 {
		return 0, 0, errMismatch
	}
	offset, size = word(m.buffers, 2*index), word(m.buffers, 2*index+1)
	if offset < 0 || size < 0 || offset > m.end-m.body-size {
		return 0, 0, errors.New("a buffer lies outside its batch")
	}
	return offset, size, nil
}

// span returns the index of an array's first buffer, and how many buffers of viewed text follow its first two.
func (m *message) span(at position, stored storage) (first, viewed int, err error) {
	arrays := at.views
	if stored.isView() {
		arrays++
	}
	if at.nodes >= len(m.nodes)/16 || word(m.nodes, 2*at.nodes) != m.rows || arrays > len(m.views)/8 {
		return 0, 0, errMismatch
	}
	first = at.buffers
	for i := range arrays {
		switch count := word(m.views, i); {
		case count < 0 || count > int64(len(m.buffers)/16):
			return 0, 0, errMismatch
		case i < at.views:
			first += int(count)
		default:
			viewed = int(count)
		}
	}
	return first, viewed, nil
}

func (b *buffer) open(from body, index int) error {
	offset, size, err := from.locate(index)
	if err != nil {
		return err
	}
	b.size, b.storedSize = size, size
	window := localWindow
	if from.file.Remote {
		window = int(min(size, int64(from.file.ReadSize(remoteWindow))))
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
	if err != nil {
		return err
	}
	switch b.size = int64(binary.LittleEndian.Uint64(prefix)); {
	case b.size == -1: // left as it was
		b.size = size - 8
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
		b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(scan.MaxZstdWindow), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return err
		}
	}
	if max(uint64(stored), plain) > smallBuffer {
		head, _ := b.stored.Peek(zstd.HeaderMaxSize) // the decoder meets any error again
		if window := scan.ZstdMemory(head); window > 2*scan.LargeBuffer && !b.large {
			b.large = true
			scan.MakeRoom(window)
		}
		b.Reader = scan.ZstdStream{From: b.zstd}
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

// likelySize is the size that the buffer claims, as far as its stored bytes bear that out.
func (b *buffer) likelySize() int64 { return max(0, min(b.size, 1<<15*b.storedSize, maxHeld)) }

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
