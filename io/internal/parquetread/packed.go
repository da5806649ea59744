package parquetread

import (
	"encoding/binary"
	"errors"

	"github.com/parquet-go/bitpack"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const maxDeltaBlock = 1 << 16

var (
	errWidth = errors.New("a page has an impossible bit width")
	errDelta = errors.New("a page has a malformed delta header")
)

// hybrid decodes the mix of repeated and bit-packed runs in which Parquet stores levels and dictionary indexes.
type hybrid struct {
	data     []byte // followed by padding
	width    uint
	left     int // values of the current run that are not yet in ready
	repeated bool
	value    int32
	ready    []int32
	buffer   [1024]int32
}

func (h *hybrid) reset(data []byte, width uint) {
	h.data, h.width, h.left, h.ready = data, width, 0, nil
}

func (h *hybrid) startRun() error {
	for h.left == 0 {
		head, n := binary.Uvarint(h.data)
		if n <= 0 || head>>32 != 0 {
			return errShort
		}
		h.data, h.left, h.repeated, h.value = h.data[n:], int(head>>1), head&1 == 0, 0
		switch size := bitpack.ByteCount(h.width); {
		case !h.repeated && h.width == 0:
			h.left, h.repeated = 8*h.left, true
		case !h.repeated: // a writer may leave off the unused end of the last run
			h.left = min(8*h.left, 8*len(h.data)/int(h.width))
		case size > len(h.data):
			return errShort
		default:
			var value [4]byte
			copy(value[:], h.data[:size])
			h.data, h.value = h.data[size:], int32(binary.LittleEndian.Uint32(value[:]))
			if uint64(uint32(h.value))>>h.width != 0 {
				return errWidth
			}
		}
	}
	return nil
}

// skipRun passes over the next n values if they are one run of value. It leaves an error for next to find.
func (h *hybrid) skipRun(value int32, n int) bool {
	if len(h.ready) > 0 {
		return false
	}
	if h.startRun() != nil {
		h.reset(nil, h.width)
		return false
	}
	if !h.repeated || h.value != value || h.left < n {
		return false
	}
	h.left -= n
	return true
}

// next returns from 1 to limit values, which last until the next call.
func (h *hybrid) next(limit int) ([]int32, error) {
	if len(h.ready) == 0 {
		if err := h.startRun(); err != nil {
			return nil, err
		}
		h.ready = h.buffer[:min(h.left, len(h.buffer))]
		if h.repeated {
			h.ready = h.ready[:min(len(h.ready), limit)]
			for i := range h.ready {
				h.ready[i] = h.value
			}
		} else {
			bitpack.Unpack(h.ready, h.data, h.width)
			h.data = h.data[bitpack.ByteCount(uint(len(h.ready))*h.width):]
		}
		h.left -= len(h.ready)
	}
	values := h.ready[:min(limit, len(h.ready))]
	h.ready = h.ready[len(values):]
	return values, nil
}

// delta decodes DELTA_BINARY_PACKED: blocks of miniblocks, each of differences packed at one width.
type delta struct {
	data          []byte // followed by padding
	miniblocks    int    // in a block
	miniblockSize int
	left          int // values not yet decoded
	last, least   int64
	widths        []byte // of the block's remaining miniblocks
	ready, buffer []int64
}

func (d *delta) reset(data []byte) error {
	var head [3]uint64 // block size, miniblocks in a block, values
	for i := range head {
		x, n := binary.Uvarint(data)
		if n <= 0 || x>>31 != 0 {
			return errDelta
		}
		head[i], data = x, data[n:]
	}
	first, n := binary.Varint(data)
	if n <= 0 || head[0] == 0 || head[0] > maxDeltaBlock || head[1] == 0 || head[0]%(8*head[1]) != 0 {
		return errDelta
	}
	*d = delta{data: data[n:], miniblocks: int(head[1]), miniblockSize: int(head[0] / head[1]), last: first, buffer: d.buffer}
	if head[2] > 0 {
		d.buffer = append(d.buffer[:0], first)
		d.ready, d.left = d.buffer, int(head[2])-1
	}
	return nil
}

// resetAndSkip is reset, and also returns what follows the encoded numbers.
func (d *delta) resetAndSkip(data []byte) ([]byte, error) {
	if err := d.reset(data); err != nil {
		return nil, err
	}
	ahead := *d
	for ahead.left > 0 {
		if _, _, err := ahead.miniblock(min(ahead.left, ahead.miniblockSize)); err != nil {
			return nil, err
		}
	}
	return ahead.data, nil
}

// miniblock passes over the next miniblock, of n values, and returns it.
func (d *delta) miniblock(n int) (packed []byte, width uint, err error) {
	if len(d.widths) == 0 {
		least, size := binary.Varint(d.data)
		if size <= 0 || size+d.miniblocks > len(d.data) {
			return nil, 0, errShort
		}
		d.least, d.widths, d.data = least, d.data[size:size+d.miniblocks], d.data[size+d.miniblocks:]
	}
	packed, width = d.data, uint(d.widths[0])
	if width > 64 {
		return nil, 0, errWidth
	}
	if uint(n)*width > 8*uint(len(packed)) {
		return nil, 0, errShort
	}
	d.widths, d.left = d.widths[1:], d.left-n
	d.data = packed[min(d.miniblockSize/8*int(width), len(packed)):]
	return packed, width, nil
}

func (d *delta) read(dst []int64) error {
	for {
		n := copy(dst, d.ready)
		if dst, d.ready = dst[n:], d.ready[n:]; len(dst) == 0 {
			return nil
		}
		for len(d.ready) == 0 && len(dst) > 0 {
			if n = min(d.left, d.miniblockSize); n == 0 {
				return errShort
			}
			var into []int64
			if n <= len(dst) {
				into, dst = dst[:n], dst[n:]
			} else {
				d.buffer = d.buffer[:0]
				into = scan.Extend(&d.buffer, n)
				d.ready = into
			}
			if err := d.decode(into); err != nil {
				return err
			}
		}
	}
}

func (d *delta) decode(into []int64) error {
	packed, width, err := d.miniblock(len(into))
	if err != nil {
		return err
	}
	if width == 0 {
		clear(into)
	} else {
		bitpack.Unpack(into, packed, width)
	}
	last, least := d.last, d.least
	for i, difference := range into {
		last += difference + least
		into[i] = last
	}
	d.last = last
	return nil
}
