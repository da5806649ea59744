package textread

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"fmt"
	"io"
	"sync"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// largeWindow is held while a file with a large zstd window is sampled, since many files are opened at once.
var largeWindow sync.Mutex

// packing is what lies between a file's bytes and UTF-8 text with line feeds.
type packing struct {
	compression string
	mark        int64             // bytes of byte-order mark
	encoding    encoding.Encoding // nil for UTF-8
	returns     bool              // lines end in a bare carriage return
	zip         bool              // it is no text, but may be a workbook
}

var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// detectPacking peels the layers one by one, looking at the start of each.
func (s *Source) detectPacking(ctx context.Context) error {
	var head []byte
	peek := func() error {
		text, err := s.openStream(ctx, false)
		if err != nil {
			return err
		}
		defer text.Close()
		head, err = io.ReadAll(io.LimitReader(text, 16<<10))
		return err
	}
	if err := peek(); err != nil {
		return err
	}
	if s.packing.compression = compressionOf(head); s.packing.compression != "" {
		s.window = scan.ZstdMemory(head)
		if err := peek(); err != nil {
			return err
		}
		if bytes.HasPrefix(head, []byte("PAR1")) || bytes.HasPrefix(head, []byte("ARROW1")) || bytes.HasPrefix(head, []byte("\xff\xff\xff\xff")) {
			return s.file.Errorf("this is a Parquet or Arrow file inside %s; unpack it first", s.packing.compression)
		}
		if len(head) > 262 && string(head[257:262]) == "ustar" {
			return s.file.Errorf("this is a tar archive; unpack it first")
		}
	}
	if s.packing.zip = bytes.HasPrefix(head, []byte("PK\x03\x04")); s.packing.zip {
		return nil
	}
	if s.packing.mark, s.packing.encoding = s.encodingOf(head); s.packing.encoding != nil {
		if err := peek(); err != nil {
			return err
		}
	}
	// Such a file may still have line feeds, in quotes or at its end.
	head = bytes.TrimRight(head, "\r\n")
	firstLine, _, _ := bytes.Cut(head, []byte{'\n'})
	s.packing.returns = bytes.ContainsRune(bytes.TrimRight(firstLine, "\r"), '\r') &&
		bytes.Count(head, []byte{'\r'}) > 2*bytes.Count(head, []byte{'\n'})
	return nil
}

func compressionOf(head []byte) string {
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return "gzip"
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), len(head) > 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18":
		return "zstd"
	case len(head) >= 10 && string(head[:3]) == "BZh" && (string(head[4:10]) == "1AY&SY" || string(head[4:8]) == "\x17rE8"):
		return "bzip2"
	}
	return ""
}

// encodingOf trusts a byte-order mark, then the user, then the zero bytes of UTF-16.
func (s *Source) encodingOf(head []byte) (mark int64, _ encoding.Encoding) {
	for _, known := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(known.mark)) {
			return int64(len(known.mark)), known.encoding
		}
	}
	switch s.options.Encoding {
	case nil:
	case unicode.UTF8:
		return 0, nil
	default:
		return 0, s.options.Encoding
	}
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > len(head)/8 && zeros[1-side] <= zeros[side]/16 {
			return 0, unicode.UTF16(order, unicode.IgnoreBOM)
		}
	}
	return 0, nil
}

// stream is a file's text from its start.
type stream struct {
	io.Reader
	stored  *storedReader
	closers []func()
}

func (t *stream) Close() {
	for i := len(t.closers) - 1; i >= 0; i-- {
		t.closers[i]()
	}
}

// openStream starts reading. A caller that wants the whole file says so, and a remote file is then fetched ahead.
func (s *Source) openStream(ctx context.Context, whole bool) (*stream, error) {
	stored, err := openStored(ctx, s.file, whole)
	if err != nil {
		return nil, err
	}
	t := &stream{Reader: stored, stored: stored, closers: []func(){stored.Close}}
	if s.packing.compression != "" || s.packing.encoding != nil {
		t.Reader = bufio.NewReaderSize(stored, sampleSize)
	}
	switch s.packing.compression {
	case "gzip":
		t.Reader, err = gzip.NewReader(t.Reader)
	case "bzip2":
		t.Reader = bzip2.NewReader(t.Reader)
	case "zstd":
		if s.window > 4*scan.LargeBuffer && !whole {
			largeWindow.Lock()
			t.closers = append(t.closers, largeWindow.Unlock)
		}
		scan.MakeRoom(s.window)
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(t.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(scan.MaxZstdWindow)); err == nil {
			t.Reader, t.closers = scan.ZstdStream{From: decoder}, append(t.closers, decoder.Close)
		}
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, t.Reader, s.packing.mark)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	if s.packing.encoding != nil {
		t.Reader = s.packing.encoding.NewDecoder().Reader(t.Reader)
	}
	if s.packing.returns {
		t.Reader = returnsToFeeds{t.Reader}
	}
	return t, nil
}

type returnsToFeeds struct{ io.Reader }

func (r returnsToFeeds) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// mend returns a value that is not UTF-8 as read in Windows-1252, the usual alternative, with a warning.
func (s *Source) mend(value []byte, line int64) ([]byte, error) {
	if utf8.Valid(value) {
		return value, nil
	}
	if s.options.Encoding != nil {
		return nil, s.errAt(line, "%q is not UTF-8; name the file's encoding with --csv-encoding", scan.Shorten(string(value)))
	}
	mended := fromWindows1252(value)
	s.file.Warn("encoding", fmt.Sprintf("%s: text that is not UTF-8, such as %q, was read as Windows-1252; "+
		"if that is wrong, name the encoding with --csv-encoding", s.file.Path, scan.Shorten(string(mended))))
	return mended, nil
}

// fromWindows1252 reads the bytes that are not part of a UTF-8 character as Windows-1252. The five bytes that it leaves
// undefined become control characters, so values that differ in them stay different.
func fromWindows1252(value []byte) []byte {
	if utf8.Valid(value) {
		return value
	}
	var mended []byte
	for len(value) > 0 {
		r, size := utf8.DecodeRune(value)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(value[0]); r == utf8.RuneError {
				r = rune(value[0])
			}
		}
		mended, value = utf8.AppendRune(mended, r), value[size:]
	}
	return mended
}

func (s *Source) errAt(line int64, format string, args ...any) error {
	path, unit := s.Place()
	return fault.Input("%s, %s %d: %s", path, unit, line, fmt.Sprintf(format, args...))
}
