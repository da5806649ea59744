package deltaread

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"path"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// vector says where a file's deletion vector is.
type vector struct {
	StorageType, PathOrInlineDv string
	Offset                      *int64
	SizeInBytes, Cardinality    int64
}

func (v *vector) id() string {
	switch {
	case v == nil:
		return ""
	case v.Offset == nil:
		return v.StorageType + v.PathOrInlineDv
	}
	return fmt.Sprintf("%s%s@%d", v.StorageType, v.PathOrInlineDv, *v.Offset)
}

// attach gives a file its deletion vector, to be read when the file is opened.
func (s *state) attach(v *vector, file *lake.File) error {
	const uuidLength = 20
	damaged := func(why error) error {
		return fault.Input("%s: the deletion vector of %s is damaged in the Delta log (%v); restore the log", s.table.name, storage.Redact(file.Name), why)
	}
	var name string
	switch v.StorageType {
	case "i":
		file.Deleted = func(context.Context) (deleted *roaring.Bitmap, err error) {
			data, err := decodeZ85(v.PathOrInlineDv)
			if err == nil {
				deleted, err = lake.DecodeVector(data, v.Cardinality)
			}
			if err != nil {
				return nil, damaged(err)
			}
			return deleted, nil
		}
		return nil
	case "p":
		name = s.nameOf(v.PathOrInlineDv)
	case "u":
		prefix := max(len(v.PathOrInlineDv)-uuidLength, 0)
		id, err := decodeZ85(v.PathOrInlineDv[prefix:])
		if err != nil || len(id) != 16 {
			return damaged(errors.New("its name is not a UUID"))
		}
		name = path.Join(v.PathOrInlineDv[:prefix], fmt.Sprintf("deletion_vector_%x-%x-%x-%x-%x.bin", id[:4], id[4:6], id[6:8], id[8:10], id[10:]))
	default:
		return fault.Input("%s: %w", s.table.name, unsupported("deletion vectors of the storage type %q", v.StorageType))
	}
	location, err := lake.Locate(s.table.root, name)
	offset := int64(1) // after the file's version
	if v.Offset != nil {
		offset = *v.Offset
	}
	file.DeleteFiles = []string{location}
	file.Deleted = func(ctx context.Context) (*roaring.Bitmap, error) {
		return lake.ReadVector(ctx, location, offset, v.SizeInBytes, v.Cardinality)
	}
	return err
}

// decodeZ85 decodes ZeroMQ's base 85, whose alphabet is not that of encoding/ascii85.
func decodeZ85(text string) (data []byte, err error) {
	const digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
	var word uint64
	for i := range len(text) {
		digit := strings.IndexByte(digits, text[i])
		if word = word*85 + uint64(digit); digit < 0 || word > math.MaxUint32 || len(text)%5 != 0 {
			return nil, errors.New("it is not in Z85")
		}
		if i%5 == 4 {
			data, word = binary.BigEndian.AppendUint32(data, uint32(word)), 0
		}
	}
	return data, nil
}
