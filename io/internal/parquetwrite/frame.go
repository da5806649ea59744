package parquetwrite

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
)

// frame builds one zstd frame (RFC 8878).
//
// A column chunk has one codec for all its pages, and most of our pages are noise, long runs or short ids. Searching
// those for matches takes most of the time and gains little, so their frames are put together directly: from stored
// blocks, blocks with a single match, and Huffman-coded blocks. Everything else goes to the compressor.
type frame struct {
	data       []byte
	size       int // of the content
	left       int // content still to come
	compressor *zstd.Encoder
	codes      huff0.Scratch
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

// snappy makes a Snappy block in place of a zstd frame. Content that is too large for one only sets the size.
func (f *frame) snappy(content []byte) {
	if f.size = len(content); f.size <= math.MaxInt32 {
		f.data = s2.EncodeSnappy(f.data[:cap(f.data)], content)
	}
}

// store makes the frame from the whole content, as it is.
func (f *frame) store(content []byte) {
	f.start(len(content))
	f.literal(content)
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

// repeat adds content, then length more bytes that repeat its last period bytes. The period is from 3 to 16, and
// divides the length.
func (f *frame) repeat(content []byte, period, length int) {
	if len(content) > maxLiterals || length == 0 {
		f.literal(content)
		content = nil
	}
	for ; length > 0; content = nil {
		n := min(length, maxMatch-maxMatch%period)
		f.matchBlock(content, period, n)
		length -= n
	}
}

// matchBlock adds a block of one sequence: some literals, then a match. With one sequence, each of the
// three code tables is a single symbol, and the bit stream holds only the codes' extra bits.
func (f *frame) matchBlock(literals []byte, offset, length int) {
	const singleSymbolTables = 0b01_01_01_00
	// An offset is stored plus 3. Its code is the place of its highest bit, and the lower bits are the extra ones.
	stored := uint64(offset + 3)
	offsetCode := byte(bits.Len64(stored) - 1)
	literalCode, literalExtra, literalBits := lengthCode(len(literals), 16, literalExtraBits)
	matchCode, matchExtra, matchBits := lengthCode(length-3, 32, matchExtraBits)
	// The stream is read from its highest set bit down: offset, match length, literal length.
	stream := (stored<<matchBits|matchExtra)<<literalBits | literalExtra
	streamSize := (bits.Len64(stream) + 7) / 8

	f.blockHeader(compressedBlock, 2+len(literals)+5+streamSize, len(literals)+length)
	f.data = binary.LittleEndian.AppendUint16(f.data, uint16(len(literals)<<4|0b01_00)) // stored, with a 12-bit size
	f.data = append(f.data, literals...)
	f.data = append(f.data, 1, singleSymbolTables, literalCode, offsetCode, matchCode)
	f.data = binary.LittleEndian.AppendUint64(f.data, stream)[:len(f.data)+streamSize]
}

// huffman makes the frame from the whole content, with its bytes Huffman-coded and no matches.
func (f *frame) huffman(content []byte) {
	f.start(len(content))
	f.codes.Reuse = huff0.ReusePolicyNone
	for block := range slices.Chunk(content, maxBlock) {
		coded, _, err := huff0.Compress4X(block, &f.codes)
		if err != nil || len(coded)+6 >= len(block) { // it does not shrink
			f.literal(block)
			continue
		}
		f.blockHeader(compressedBlock, 5+len(coded)+1, len(block))
		header := uint64(len(coded))<<22 | uint64(len(block))<<4 | 0b11_10 // four streams, with 18-bit sizes
		f.data = binary.LittleEndian.AppendUint64(f.data, header)[:len(f.data)+5]
		f.data = append(append(f.data, coded...), 0) // no sequences
	}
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
