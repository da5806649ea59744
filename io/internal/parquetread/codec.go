package parquetread

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var (
	errCodec    = errors.New("unsupported codec")
	errPageSize = errors.New("a page does not unpack to its stated size")

	spareGzip = sync.Pool{New: func() any { return new(gzip.Reader) }}
	spareZstd = sync.Pool{New: func() any {
		// These options are valid, so there is no error.
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		return decoder
	}}
)

// decompress fills dst exactly, and never grows it.
func decompress(codec format.CompressionCodec, dst, src []byte) error {
	n, err := len(dst), error(nil)
	switch codec {
	case format.Snappy:
		if n, err = s2.DecodedLen(src); err == nil && n == len(dst) {
			_, err = s2.Decode(dst, src)
		}
	case format.Zstd:
		decoder := spareZstd.Get().(*zstd.Decoder)
		defer spareZstd.Put(decoder)
		var out []byte
		out, err = decoder.DecodeAll(src, dst[:0])
		if n = len(out); n > 0 && n == len(dst) && &out[0] != &dst[0] {
			copy(dst, out)
		}
	case format.Gzip:
		reader := spareGzip.Get().(*gzip.Reader)
		defer spareGzip.Put(reader)
		if err = reader.Reset(bytes.NewReader(src)); err == nil {
			err = readExactly(reader, dst)
		}
	case format.Brotli:
		err = readExactly(brotli.NewReader(bytes.NewReader(src)), dst)
	case format.Lz4:
		// Writers disagreed on what this codec means: Hadoop's blocks, a frame or one bare block.
		if hadoopLZ4(dst, src) || readExactly(lz4.NewReader(bytes.NewReader(src)), dst) == nil {
			return nil
		}
		fallthrough
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(src, dst)
	default:
		return errCodec
	}
	if err == nil && n != len(dst) {
		return errPageSize
	}
	return err
}

// readExactly reads on to the end of r, which is where a checksum is tested.
func readExactly(r io.Reader, dst []byte) error {
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return errPageSize
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

// hadoopLZ4 decodes blocks that each follow their unpacked and packed sizes.
func hadoopLZ4(dst, src []byte) bool {
	for len(src) >= 8 {
		plain, stored := int64(binary.BigEndian.Uint32(src)), int64(binary.BigEndian.Uint32(src[4:]))
		if src = src[8:]; plain > int64(len(dst)) || stored > int64(len(src)) {
			return false
		}
		if n, err := lz4.UncompressBlock(src[:stored], dst[:plain]); err != nil || int64(n) != plain {
			return false
		}
		dst, src = dst[plain:], src[stored:]
	}
	return len(dst) == 0 && len(src) == 0
}
