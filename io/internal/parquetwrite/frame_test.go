package parquetwrite

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func TestFrameDecodes(t *testing.T) {
	decoder, err := zstd.NewReader(nil)
	if err != nil {
		t.Fatal(err)
	}
	defer decoder.Close()
	noise := make([]byte, 3*maxBlock)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	// The sizes reach every length code that can occur, and both sides of each limit.
	sizes := []int{maxLiterals, maxLiterals + 8, maxMatch, maxMatch + 8, maxBlock, maxBlock + 8}
	for size := 8; size < len(noise); size += 8 + size/64*8 {
		sizes = append(sizes, size)
	}
	var f frame
	for i, literals := range sizes {
		for j, length := range sizes {
			if i%16 != j%16 {
				continue
			}
			tail, period := noise[:i%3], 3+(i+j)%6
			length -= length % period
			want := bytes.Join([][]byte{noise[:literals], bytes.Repeat(noise[literals-period:literals], length/period), tail}, nil)
			f.start(len(want))
			f.repeat(noise[:literals], period, length)
			f.literal(tail)
			if got, err := decoder.DecodeAll(f.data, nil); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("%d literals and a match of %d: %v", literals, length, err)
			}
		}
	}
	for _, mask := range []byte{0, 1, 15, 255} {
		content := bytes.Clone(noise)
		for i := range content {
			content[i] &= mask
		}
		for _, size := range []int{1, 11, 12, 13, 100, 1023, 1024, maxBlock, maxBlock + 1, len(content)} {
			f.huffman(content[:size])
			if got, err := decoder.DecodeAll(f.data, nil); err != nil || !bytes.Equal(got, content[:size]) {
				t.Fatalf("%d Huffman-coded bytes up to %d: %v", size, mask, err)
			}
		}
	}
}
