package scan

import (
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// MaxZstdWindow is the most history that a zstd stream may ask its reader to keep.
const MaxZstdWindow = 256 << 20

// ZstdMemory returns what it takes to stream the frame that head starts, or 0 if that will be refused.
func ZstdMemory(head []byte) int64 {
	var h zstd.Header
	if h.Decode(head) != nil {
		return 0
	}
	window := h.WindowSize
	if h.SingleSegment {
		window = h.FrameContentSize
	}
	if window > MaxZstdWindow {
		return 0
	}
	return int64(window + min(window, 2<<20))
}

// ZstdStream reads from a decoder, and reports too large a window as a limit.
type ZstdStream struct{ From io.Reader }

func (z ZstdStream) Read(p []byte) (int, error) {
	n, err := z.From.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = Limit("its zstd window is over the limit of 256 MiB; compress it again with a smaller one, such as zstd --long=27")
	}
	return n, err
}
