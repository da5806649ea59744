package lake

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/edgetol/edgetol/io/fault"
)

// The numbers that a deletion vector starts with. Both formats use the portable one; only Delta has the other.
const (
	nativeMagic   = 1681511376
	portableMagic = 1681511377
)

// ReadVector reads a deletion vector of size bytes, which lies in a file between its length and its checksum.
func ReadVector(ctx context.Context, location string, offset, size, cardinality int64) (*roaring.Bitmap, error) {
	object, err := Stat(ctx, location)
	if err != nil {
		return nil, err
	}
	damaged := func(why any) error {
		return fault.Input("%s: the deletion vector at byte %d is damaged (%v); restore the file", object.Path, offset, why)
	}
	if offset < 0 || size < 0 || size > object.Size || offset > object.Size-size-8 {
		return nil, damaged("it lies outside the file")
	}
	framed, err := Connect(object, nil).Bytes(ctx, offset, size+8)
	if err != nil {
		return nil, err
	}
	data := framed[4 : 4+size]
	switch {
	case int64(binary.BigEndian.Uint32(framed)) != size:
		return nil, damaged("its length is not the one in the metadata")
	case binary.BigEndian.Uint32(framed[4+size:]) != crc32.ChecksumIEEE(data):
		return nil, damaged("it fails its checksum")
	}
	deleted, err := DecodeVector(data, cardinality)
	if err != nil {
		return nil, damaged(err)
	}
	return deleted, nil
}

// DecodeVector decodes a deletion vector, which must have so many rows.
func DecodeVector(data []byte, cardinality int64) (deleted *roaring.Bitmap, err error) {
	defer func() {
		if recover() != nil { // the library trusts some of what it reads
			err = errors.New("its bitmap is malformed")
		}
	}()
	// A vector is a list of bitmaps, each for 2^32 rows. No file is so long that it needs a second one.
	var bitmaps, key uint64
	switch {
	case len(data) >= 12 && binary.LittleEndian.Uint32(data) == portableMagic:
		if bitmaps, data = binary.LittleEndian.Uint64(data[4:]), data[12:]; len(data) >= 4 {
			key, data = uint64(binary.LittleEndian.Uint32(data)), data[4:]
		}
	case len(data) >= 8 && binary.BigEndian.Uint32(data) == nativeMagic:
		bitmaps, data = uint64(binary.BigEndian.Uint32(data[4:])), data[min(12, len(data)):]
	case len(data) >= 8 && binary.LittleEndian.Uint32(data) == nativeMagic:
		bitmaps, data = uint64(binary.LittleEndian.Uint32(data[4:])), data[min(12, len(data)):]
	default:
		return nil, errors.New("its format is not known")
	}
	if bitmaps > 1 || key > 0 {
		return nil, errors.New("it deletes rows beyond the limit of 4,294,967,296 in a file")
	}
	deleted = roaring.New()
	if bitmaps == 1 {
		if _, err := deleted.ReadFrom(bytes.NewReader(data)); err != nil {
			return nil, errors.New("its bitmap is malformed")
		}
	}
	// Counting while checking the order finds a bitmap whose header disagrees with its content.
	count, last := int64(0), int64(-1)
	for rows := deleted.Iterator(); rows.HasNext() && count <= cardinality; count++ {
		row := int64(rows.Next())
		if row <= last {
			return nil, errors.New("its rows are out of order")
		}
		last = row
	}
	if count != cardinality || deleted.GetCardinality() != uint64(count) {
		return nil, fmt.Errorf("it does not have the %d rows that the metadata says", cardinality)
	}
	return deleted, nil
}
