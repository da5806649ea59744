package textread

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// padding is spare room after text, so that it can be read a word at a time.
const padding = 16

func padded(text []byte) []byte { return slices.Grow(text, padding) }

var spareBlocks = sync.Pool{New: func() any { return new([]byte) }}

// Chunks reads the file and yields it in blocks of whole records. Each can be read once.
func (s *Source) Chunks(ctx context.Context, wants []scan.Want) iter.Seq2[scan.Chunk, error] {
	return func(yield func(scan.Chunk, error) bool) {
		c := cutter{Source: s, line: s.startLine}
		if err := c.open(ctx); err != nil {
			yield(scan.Chunk{}, err)
			return
		}
		defer c.text.Close()
		var plan []target
		for counted := int64(0); !c.ended; counted = c.text.stored.offset {
			line := c.line
			block, err := c.next()
			if err != nil {
				yield(scan.Chunk{}, err)
				return
			}
			if plan == nil {
				plan = s.plan(wants, *block)
			}
			if !yield(scan.Chunk{Bytes: c.text.stored.offset - counted, Read: s.reader(block, line, plan)}, nil) {
				return
			}
		}
	}
}

func (s *Source) reader(block *[]byte, line int64, plan []target) func(context.Context, *scan.Batch, func() error) error {
	var unread atomic.Pointer[[]byte]
	unread.Store(block)
	return func(_ context.Context, b *scan.Batch, emit func() error) error {
		block := unread.Swap(nil)
		if block == nil {
			return errors.New("a chunk of text was read twice")
		}
		defer spareBlocks.Put(block)
		return newParser(s, plan, *block, line).run(b, emit)
	}
}

// cutter cuts text into blocks that end with a record's line feed.
type cutter struct {
	*Source
	text  *stream
	rest  []byte // read, but not in a block yet
	line  int64  // where rest starts
	rows  int64  // of a file that says how many it has
	ended bool
}

// format names what is to blame if the stream breaks.
func (c *cutter) format() string {
	if c.packing.compression != "" {
		return c.packing.compression
	}
	return "text"
}

func (c *cutter) open(ctx context.Context) (err error) {
	defer c.file.Explain(c.format(), &err)
	if c.text, err = c.openStream(ctx, true); err != nil {
		return err
	}
	// The header may be the whole file, without a line feed.
	if _, err = io.CopyN(io.Discard, c.text, c.start); err != nil && !errors.Is(err, io.EOF) {
		c.text.Close()
		return err
	}
	return nil
}

func (c *cutter) next() (_ *[]byte, err error) {
	defer c.file.Explain(c.format(), &err)
	block := spareBlocks.Get().(*[]byte)
	data, end := (*block)[:0], 0
	data = append(data, c.rest...)
	for end == 0 {
		if len(data) > maxRecord {
			return nil, c.errLongRecord(c.line)
		}
		if data, err = c.readMore(data); err != nil {
			return nil, err
		}
		if c.ended {
			data = append(data, '\n')
			end = len(data)
		} else {
			end = c.lastBoundary(data)
		}
	}
	c.rest, *block = append(c.rest[:0], data[end:]...), data[:end]
	c.line += int64(bytes.Count(*block, []byte{'\n'}))
	if c.syntax == Tagged {
		err = c.countTagged(*block)
	} else if c.symmetry != "" {
		err = c.countEntries(*block)
	}
	return block, err
}

// readMore is not io.ReadFull, which would make a cut gzip file look like one that has ended.
func (c *cutter) readMore(data []byte) ([]byte, error) {
	size := blockSize
	if c.packing == (packing{}) {
		size = int(min(blockSize, c.file.Size+1))
	}
	full := len(data) + size
	data = slices.Grow(data, size+1+padding)
	for len(data) < full {
		n, err := c.text.Read(data[len(data):full])
		data = data[:len(data)+n]
		if c.ended = errors.Is(err, io.EOF); c.ended {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

// lastBoundary returns the end of the last whole record in data, which starts with one, or 0.
// It follows the splitter: only a quote at the start of a field opens it.
func (l *layout) lastBoundary(data []byte) int {
	end := bytes.LastIndexByte(data, '\n') + 1
	if !l.multiline() {
		return end
	}
	data = data[:end]
	boundary := 0
	for at := 0; ; {
		gap := bytes.IndexByte(data[at:], l.quote)
		if gap < 0 {
			if at == end {
				return boundary
			}
			return end
		}
		quote := at + gap
		if feed := bytes.LastIndexByte(data[at:quote], '\n'); feed >= 0 {
			boundary = at + feed + 1
		}
		before := quote
		for before > 0 && data[before-1] == ' ' {
			before--
		}
		at = quote + 1
		if before == 0 || data[before-1] == l.separator || data[before-1] == '\n' {
			closing, _ := closingQuote(data, at, l.quote)
			if closing < 0 {
				return boundary
			}
			at = closing + 1
		}
	}
}

// multiline reports whether a quoted field may hold a line break. Not so in edge lists, whose comments are free text.
func (l *layout) multiline() bool {
	return l.syntax == Delimited && !l.comments && l.separator != ' '
}
