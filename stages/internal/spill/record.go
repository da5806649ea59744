package spill

import (
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"
)

// An encoded record is its size, its number of values, the values as they lie in memory, and its text. So it means
// something only to the same release of edgetol, and is never part of a result.

// Append encodes a record.
func Append[T any](encoded []byte, values []T, text []byte) []byte {
	var count [binary.MaxVarintLen64]byte
	header, data := binary.PutUvarint(count[:], uint64(len(values))), bytesOf(values)
	encoded = binary.AppendUvarint(encoded, uint64(header+len(data)+len(text)))
	return append(append(append(encoded, count[:header]...), data...), text...)
}

// Decode calls visit with each of some encoded records. A record is valid during the call.
func Decode[T any](encoded []byte, visit func(values []T, text []byte) error) error {
	return decode(encoded, new([]T), visit)
}

// decode is Decode with memory for the values.
func decode[T any](encoded []byte, memory *[]T, visit func(values []T, text []byte) error) error {
	for len(encoded) > 0 {
		size, header := binary.Uvarint(encoded)
		if header <= 0 || size > uint64(len(encoded)-header) {
			return errCutShort
		}
		record := encoded[header : header+int(size)]
		encoded = encoded[header+int(size):]
		count, header := binary.Uvarint(record)
		if header <= 0 || count > uint64(len(record)-header)/uint64(unsafe.Sizeof(*new(T))) {
			return errCutShort
		}
		// The values are copied, since they may not be aligned where they lie.
		if uint64(cap(*memory)) < count {
			*memory = slices.Grow((*memory)[:0], int(count))
		}
		values := (*memory)[:count]
		if err := visit(values, record[header+copy(bytesOf(values), record[header:]):]); err != nil {
			return err
		}
	}
	return nil
}

var errCutShort = errors.New("a stored record is cut short")

// first returns the first of some records that Append has made in this process.
func first(encoded []byte) []byte {
	size, header := binary.Uvarint(encoded)
	return encoded[:header+int(size)]
}

// wholeRecords returns the size of the records at the start of a buffer that end within it.
func wholeRecords(buffer []byte) (end int) {
	for {
		size, header := binary.Uvarint(buffer[end:])
		if header <= 0 || size > uint64(len(buffer)-end-header) {
			return end
		}
		end += header + int(size)
	}
}

func bytesOf[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(*new(T))))
}
