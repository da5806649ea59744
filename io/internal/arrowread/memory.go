package arrowread

import (
	"context"
	"encoding/binary"

	"github.com/klauspost/compress/zstd"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Memory returns what the hungriest batch and the dictionaries take. A compressed buffer has its sizes at its start,
// so it looks only at the batches that are larger, in bytes or rows, than all before, and at those that are held whole.
func (s *Source) Memory(ctx context.Context, wants []scan.Want, _ int64) (need scan.Memory, err error) {
	defer s.file.Explain("Arrow", &err)
	handle, err := s.file.Open(ctx)
	if err != nil {
		return need, err
	}
	defer handle.Close()
	for _, want := range wants {
		f := &s.fields[want.Column]
		if f.Meaning == scan.Refused {
			continue
		}
		stored := f.values
		if f.indexes != nil {
			stored = *f.indexes
		}
		var reader, dictionary, largest, mostBytes, mostRows int64
		versions := 0
		for i := range s.messages {
			m := &s.messages[i]
			var array arraySize
			switch from := (body{s.file, handle, m}); {
			case m.isDictionary && f.indexes != nil && m.dictionary == f.dictionary:
				array, err = from.measure(position{}, f.values)
				if versions++; !m.isDelta {
					dictionary = 0
				}
				dictionary = min(dictionary+array.unpacked+8*min(m.rows, array.unpacked), maxHeld)
				largest, need.Stream = max(largest, dictionary), max(need.Stream, array.held)
			case m.isDictionary:
			case m.end-m.body > mostBytes+mostBytes/8 || m.rows > mostRows+mostRows/8 || (stored.isView() && (m.codec == uncompressed || !s.file.Remote)):
				array, err = from.measure(f.at, stored)
				reader, mostBytes, mostRows = max(reader, array.held), max(mostBytes, m.end-m.body), max(mostRows, m.rows)
			}
			if err != nil {
				return need, s.file.InColumn(f.Name, err)
			}
		}
		if versions > 1 || !f.values.hasOffsets() { // it is copied as it grows, or the last one is still in use
			largest += largest * 5 / 4
		}
		if versions > 1 {
			reader += largest / 2
		}
		need.Reader, need.Shared = need.Reader+reader, need.Shared+largest
	}
	return need, ctx.Err()
}

// arraySize is the bytes of an array's buffers, and the most that an arrayReader holds to read it.
type arraySize struct{ unpacked, held int64 }

func (from body) measure(at position, stored storage) (size arraySize, err error) {
	first, viewed, err := from.span(at, stored)
	if err != nil || stored.code == typeNull || from.rows == 0 {
		return size, err
	}
	count := 2 + viewed
	if stored.hasOffsets() {
		count++
	}
	var decoders [3]int64 // one reads all buffers of text
	var text int64
	for i := range count {
		unpacked, decoder, err := from.measureBuffer(first + i)
		if err != nil {
			return size, err
		}
		size.unpacked, decoders[min(i, 2)] = size.unpacked+unpacked, max(decoders[min(i, 2)], decoder)
		if i >= 2 && stored.isView() {
			text += unpacked
		}
	}
	size.held = decoders[0] + decoders[1] + decoders[2] + min(text, maxHeld)
	return size, nil
}

func (from body) measureBuffer(index int) (unpacked, decoder int64, err error) {
	offset, size, err := from.locate(index)
	if from.file.Remote {
		decoder = min(size, int64(from.file.ReadSize(remoteWindow)))
	}
	if err != nil || from.codec == uncompressed || size < 16 {
		return size, decoder, err
	}
	head := make([]byte, min(size, 8+zstd.HeaderMaxSize))
	if _, err := from.from.ReadAt(head, from.body+offset); err != nil {
		return 0, 0, err
	}
	claim := buffer{size: int64(binary.LittleEndian.Uint64(head)), storedSize: size}
	switch unpacked = claim.likelySize(); {
	case claim.size == -1:
		unpacked = size
	case from.codec == lz4Frame: // two blocks, of the size in the frame's sixth byte
		decoder += 2 << (8 + 2*(head[8+5]>>4&7))
	case max(size, unpacked) <= smallBuffer:
		decoder += size + unpacked
	default:
		decoder += scan.ZstdMemory(head[8:])
	}
	return unpacked, decoder, nil
}
