// Package encoded is what the table writer and the encoders of the file formats agree on.
package encoded

import (
	"io"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/edgetol/edgetol/internal/huge"
	"github.com/edgetol/edgetol/io/column"
)

// Format encodes the rows of one table. B is its type for a block of encoded rows.
type Format[B any] interface {
	// Encode may be called concurrently. The columns match the table's fields and have the same length, above zero.
	// Their text is valid UTF-8. Encode keeps no reference to them.
	Encode(columns []column.Vector) (B, error)
	// NewFile starts a file.
	NewFile(out io.Writer) (File[B], error)
}

// File is one file being written.
type File[B any] interface {
	// Write adds a block and takes over its memory.
	Write(block B) error
	// Finish writes whatever is held back, and the footer.
	Finish() error
}

// Buffers recycles the memory of blocks. The zero value is ready, and safe for concurrent use.
type Buffers struct {
	pool    sync.Pool
	largest atomic.Int64 // of the blocks so far, since a short one at the end of a shard says nothing of the next
}

// Get returns an empty buffer that is likely to hold the next block.
func (b *Buffers) Get() []byte {
	if buffer, ok := b.pool.Get().(*[]byte); ok {
		return (*buffer)[:0]
	}
	return huge.Make[byte](int(b.largest.Load() * 5 / 4))[:0]
}

// Fit returns the content of a filled buffer in at most twice its own size, so small blocks do not hold large buffers.
func (b *Buffers) Fit(buffer []byte) []byte {
	b.largest.Store(max(b.largest.Load(), int64(len(buffer))))
	if cap(buffer) <= 2*len(buffer) {
		return buffer
	}
	defer b.Put(buffer)
	return append(huge.Make[byte](len(buffer))[:0], buffer...)
}

// Put takes back a buffer that is no longer in use, unless it would have to grow.
func (b *Buffers) Put(buffer []byte) {
	if int64(cap(buffer)) >= b.largest.Load() {
		b.pool.Put(&buffer)
	}
}

// Cast returns the memory of a slice as values of another type, without copying it.
func Cast[To, From byte | bool | uint16 | int64 | float64](values []From) []To {
	size := uintptr(len(values)) * unsafe.Sizeof(*new(From))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(values))), size/unsafe.Sizeof(*new(To)))
}

// AppendBits appends the values as bits, the first in the lowest place, padded with zeros to whole bytes.
func AppendBits(dst []byte, values []bool) []byte {
	for rest := Cast[byte](values); len(rest) > 0; rest = rest[min(8, len(rest)):] {
		var bits byte
		for i, value := range rest[:min(8, len(rest))] {
			bits |= value << i
		}
		dst = append(dst, bits)
	}
	return dst
}
