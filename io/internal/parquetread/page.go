package parquetread

import (
	"errors"
	"hash/crc32"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	skimWindow   = 1 << 10
	localWindow  = 32 << 10
	remoteWindow = 16 << 20
	// padding is spare room after every buffer: bit unpacking reads a little past its input.
	padding = 64
)

// pageReader yields the pages of one column chunk, still compressed.
type pageReader struct {
	file      *scan.File
	from      io.ReaderAt
	next, end int64  // what is not yet in the buffer
	buffer    []byte // backs unread
	unread    []byte
	header    format.PageHeader
	skimming  bool // only headers are read
}

func (p *pageReader) window() int {
	switch {
	case p.skimming:
		return skimWindow
	case p.file.Remote:
		return p.file.ReadSize(remoteWindow)
	}
	return localWindow
}

// fill reads on until n bytes are unread or the chunk ends, and a window beyond.
func (p *pageReader) fill(n int) error {
	kept := len(p.unread)
	more := int(min(int64(max(n-kept, 0)+p.window()), p.end-p.next))
	p.buffer = sized(p.buffer, kept+more)
	copy(p.buffer, p.unread)
	p.unread = p.buffer
	_, err := p.from.ReadAt(p.buffer[kept:], p.next)
	p.next += int64(more)
	return err
}

// sized returns n bytes with padding after them, in buffer if it has room.
func sized(buffer []byte, n int) []byte {
	if cap(buffer) < n+padding {
		scan.MakeRoom(int64(roomFor(n)))
		return huge.Make[byte](roomFor(n))[:n]
	}
	return buffer[:n]
}

// roomFor leaves room for the next page to be a little larger.
func roomFor(n int) int { return n + n/8 + padding }

// readHeader moves to the next page's body, and leaves its header in p.header.
func (p *pageReader) readHeader() error {
	size, err := structSize(p.unread)
	for errors.Is(err, io.ErrUnexpectedEOF) && p.next < p.end {
		if len(p.unread) >= maxPageHeader {
			return scan.Limit("a page's header is over the limit of 16 MiB; write the file without statistics")
		}
		if err := p.fill(2 * len(p.unread)); err != nil {
			return err
		}
		size, err = structSize(p.unread)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("its pages end before its rows do")
	}
	if err != nil {
		return err
	}
	p.header = format.PageHeader{}
	if err := decodeStruct(p.unread[:size], &p.header); err != nil {
		return err
	}
	p.unread = p.unread[size:]
	stored, plain := int(p.header.CompressedPageSize), int(p.header.UncompressedPageSize)
	switch {
	case stored < 0 || plain < 0 || int64(stored-len(p.unread)) > p.end-p.next:
		return errors.New("a page has an impossible size")
	case max(stored, plain) > maxPage:
		return p.file.Errorf("a page is over the limit of %d MiB; write the file with smaller pages", maxPage>>20)
	}
	return nil
}

// skipBody passes over the page whose header was read.
func (p *pageReader) skipBody() {
	stored := int(p.header.CompressedPageSize)
	held := min(stored, len(p.unread))
	p.unread, p.next = p.unread[held:], p.next+int64(stored-held)
}

// read returns the next page's body and leaves its header in p.header. Both last until the next call.
func (p *pageReader) read() ([]byte, error) {
	if err := p.readHeader(); err != nil {
		return nil, err
	}
	stored := int(p.header.CompressedPageSize)
	if stored > len(p.unread) {
		if err := p.fill(stored); err != nil {
			return nil, err
		}
	}
	body := p.unread[:stored]
	p.unread = p.unread[stored:]
	if p.header.CRC != 0 && crc32.ChecksumIEEE(body) != uint32(p.header.CRC) {
		return nil, errors.New("a page fails its checksum")
	}
	return body, nil
}
