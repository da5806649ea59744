package arrowread

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/edgetol/edgetol/io/internal/scan"
)

func TestBufferIsReusedAfterAStreamThatWasNotFinished(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	var b buffer
	for _, size := range []int{2 * smallBuffer, 8, 2 * smallBuffer} {
		plain := bytes.Repeat([]byte("abcd"), size/4)
		stored := encoder.EncodeAll(plain, binary.LittleEndian.AppendUint64(nil, uint64(size)))
		m := message{end: int64(len(stored)), codec: zstandard, buffers: binary.LittleEndian.AppendUint64(make([]byte, 8), uint64(len(stored)))}
		if err := b.open(body{new(scan.File), bytes.NewReader(stored), &m}, 0); err != nil {
			t.Fatal(err)
		}
		if got, err := b.next(4); err != nil || string(got) != "abcd" {
			t.Fatalf("%d bytes: got %q, %v", size, got, err)
		}
	}
}
