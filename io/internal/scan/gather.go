package scan

import (
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"

	"github.com/edgetol/edgetol/io/column"
)

var errIndex = errors.New("an index is outside its dictionary")

// Gather appends to v the dictionary's values at the given indexes. It does not look at nulls.
func Gather[I int32 | int64](v, dictionary *column.Vector, indexes []I) error {
	switch v.Kind {
	case column.Int:
		return gather(Extend(&v.Ints, len(indexes)), dictionary.Ints, indexes)
	case column.Float:
		return gather(Extend(&v.Floats, len(indexes)), dictionary.Floats, indexes)
	case column.Bool:
		return gather(Extend(&v.Bools, len(indexes)), dictionary.Bools, indexes)
	}
	ends, text := Extend(&v.Ends, len(indexes)), v.Bytes
	for i, index := range indexes {
		if uint64(index) >= uint64(len(dictionary.Ends)) {
			return errIndex
		}
		text = AppendShort(text, dictionary.Text(int(index)))
		ends[i] = len(text)
	}
	v.Bytes = text
	return nil
}

func gather[T any, I int32 | int64](dst, dictionary []T, indexes []I) error {
	dst = dst[:len(indexes)]
	for i, index := range indexes {
		if uint64(index) >= uint64(len(dictionary)) {
			return errIndex
		}
		dst[i] = dictionary[index]
	}
	return nil
}

// AppendShort is append, but copies a short value with one move where both slices have room to spare.
func AppendShort(dst, value []byte) []byte {
	n := len(dst)
	if len(value) <= 16 && cap(value) >= 16 && cap(dst)-n >= 16 {
		*(*[16]byte)(dst[n : n+16]) = [16]byte(value[:16])
		return dst[:n+len(value)]
	}
	return append(dst, value...)
}

// CopyWords fills dst with little-endian values from src, which must hold enough.
func CopyWords[T int64 | float64](dst []T, src []byte) {
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), 8*len(dst))
	copy(raw, src[:len(raw):len(src)])
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		for word := range slices.Chunk(raw, 8) {
			slices.Reverse(word)
		}
	}
}
