package textread

import (
	"context"
	"io"

	"github.com/edgetol/edgetol/io/internal/scan"
)

const fetchSize, fetchesAhead = 4 << 20, 4

// storedReader reads a file's bytes in order. It fetches a remote file in pieces, however small the reads.
type storedReader struct {
	handle       scan.Handle
	cancel       context.CancelFunc
	offset, size int64

	piece     int64 // 0 for a local file
	ahead     int   // the most fetches at once
	requested int64
	fetches   []*fetch
}

// fetch is a read that runs in the background.
type fetch struct {
	done chan struct{}
	data []byte
	err  error
}

func openStored(ctx context.Context, file *scan.File, whole bool) (*storedReader, error) {
	ctx, cancel := context.WithCancel(ctx)
	handle, err := file.Open(ctx)
	if err != nil {
		cancel()
		return nil, err
	}
	r := &storedReader{handle: handle, cancel: cancel, size: file.Size}
	switch {
	case file.Remote && whole:
		r.piece, r.ahead = int64(file.ReadSize(fetchSize)), fetchesAhead
	case file.Remote:
		r.piece, r.ahead = 2*sampleSize, 1
	}
	return r, nil
}

func (r *storedReader) Read(p []byte) (n int, err error) {
	switch {
	case r.offset == r.size:
		return 0, io.EOF
	case r.piece == 0:
		n, err = r.handle.ReadAt(p[:min(int64(len(p)), r.size-r.offset)], r.offset)
	default:
		n, err = r.readFetched(p)
	}
	r.offset += int64(n)
	return n, err
}

func (r *storedReader) readFetched(p []byte) (int, error) {
	for len(r.fetches) < r.ahead && r.requested < r.size {
		offset := r.requested
		f := &fetch{done: make(chan struct{}), data: make([]byte, min(r.piece, r.size-offset))}
		r.fetches, r.requested = append(r.fetches, f), offset+int64(len(f.data))
		go func() {
			defer close(f.done)
			_, f.err = r.handle.ReadAt(f.data, offset)
		}()
	}
	f := r.fetches[0]
	if <-f.done; f.err != nil {
		return 0, f.err
	}
	n := copy(p, f.data)
	if f.data = f.data[n:]; len(f.data) == 0 {
		r.fetches = r.fetches[1:]
	}
	return n, nil
}

// Close stops the fetches and waits for them.
func (r *storedReader) Close() {
	r.cancel()
	for _, f := range r.fetches {
		<-f.done
	}
	r.handle.Close()
}
