package parquetwrite

import (
	"encoding/binary"
	"math/bits"

	"github.com/klauspost/compress/zstd"
)

// frame builds one zstd frame (RFC 8878).
//
// A column chunk has one codec for all its pages, and most of our pages are either noise or long runs. For those, the
// frame is put together from stored blocks and from blocks with a single match, which need no search and no entropy
// coding. Everything else goes to the compressor.
type frame struct {
	data       []byte
	size       int // of the content
	left       int // content still to come
	compressor *zstd.Encoder
}

const (
	maxBlock        = 128 << 10
	storedBlock     = 0
	compressedBlock = 2
	// maxLiterals and maxMatch keep a block with a match within maxBlock, and its literals within a two-byte header.
	maxLiterals = 1<<12 - 8
	maxMatch    = maxBlock - 1<<12
)

// compress makes the frame from the whole content.
func (f *frame) compress(content []byte) {
	if f.compressor == nil {
		// The options are valid, so there is no error.
		f.compressor, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithEncoderCRC(false), zstd.WithWindowSize(1<<19), zstd.WithZeroFrames(true))
	}
	f.data, f.size = f.compressor.EncodeAll(content, f.data[:0]), len(content)
}

// start begins a frame whose content, of a size above zero, follows through literal and repeat.
func (f *frame) start(size int) {
	// The magic number, a flag for the 4-byte content size, and a window of maxBlock.
	f.data = append(f.data[:0], 0x28, 0xB5, 0x2F, 0xFD, 2<<6, (17-10)<<3)
	f.data = binary.LittleEndian.AppendUint32(f.data, uint32(size))
	f.size, f.left = size, size
}

// literal adds content as it is.
func (f *frame) literal(content []byte) {
	for len(content) > 0 {
		n := min(len(content), maxBlock)
		f.blockHeader(storedBlock, n, n)
		f.data, content = append(f.data, content[:n]...), content[n:]
	}
}

// repeat adds content, then length more bytes that repeat its last eight. The length is a multiple of 8.
func (f *frame) repeat(content []byte, length int) {
	if len(content) > maxLiterals {
		f.literal(content)
		content = nil
	}
	for ; length > 0; content = nil {
		n := min(length, maxMatch)
		f.matchBlock(content, n)
		length -= n
	}
}

// matchBlock adds a block of one sequence: some literals, then a match at offset 8. With one sequence, each of the
// three code tables is a single symbol, and the bit stream holds only the codes' extra bits.
func (f *frame) matchBlock(literals []byte, length int) {
	const (
		singleSymbolTables = 0b01_01_01_00
		offsetCode         = 3 // offsets are stored plus 3: 8 + 3 is 1<<3 with extra bits 3
		offsetExtra        = 3
	)
	literalCode, literalExtra, literalBits := lengthCode(len(literals), 16, literalExtraBits)
	matchCode, matchExtra, matchBits := lengthCode(length-3, 32, matchExtraBits)
	// The stream is read from its highest set bit down: offset, match length, literal length.
	stream := ((1<<offsetCode|offsetExtra)<<matchBits|matchExtra)<<literalBits | literalExtra
	streamSize := (bits.Len64(stream) + 7) / 8

	f.blockHeader(compressedBlock, 2+len(literals)+5+streamSize, len(literals)+length)
	f.data = binary.LittleEndian.AppendUint16(f.data, uint16(len(literals)<<4|0b01_00)) // stored, with a 12-bit size
	f.data = append(f.data, literals...)
	f.data = append(f.data, 1, singleSymbolTables, literalCode, offsetCode, matchCode)
	f.data = binary.LittleEndian.AppendUint64(f.data, stream)[:len(f.data)+streamSize]
}

func (f *frame) blockHeader(kind, size, contentSize int) {
	header := size<<3 | kind<<1
	if f.left -= contentSize; f.left == 0 {
		header |= 1 // the last block
	}
	f.data = append(f.data, byte(header), byte(header>>8), byte(header>>16))
}

// The numbers of extra bits of the length codes that have any (RFC 8878, 3.1.1.3.2.1.1).
var (
	literalExtraBits = []uint8{1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}
	matchExtraBits   = []uint8{1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}
)

// lengthCode splits a length into a code and extra bits. Lengths below direct are their own code.
func lengthCode(length, direct int, extraBits []uint8) (code byte, extra uint64, width uint8) {
	if length < direct {
		return byte(length), 0, 0
	}
	i, rest := 0, length-direct
	for ; rest >= 1<<extraBits[i]; i++ {
		rest -= 1 << extraBits[i]
	}
	return byte(direct + i), uint64(rest), extraBits[i]
}
