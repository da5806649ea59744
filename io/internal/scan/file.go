package scan

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/edgetol/edgetol/io/fault"
)

// Handle is an open file.
type Handle interface {
	io.ReaderAt
	io.Closer
}

// File is a file to decode. Each use opens it anew, so a table of many files holds few of them open.
type File struct {
	Path    string // for messages
	Size    int64
	Remote  bool // each read is a request, so reads should be few and large
	Connect func(context.Context) (Handle, error)
	// Warn keeps one message for each topic.
	Warn func(topic, message string)
	// Workers is the file's share of those that read its table. It may be 0.
	Workers int
	// SmallReads has a remote file fetched in small pieces, to save memory.
	SmallReads atomic.Bool
}

// storageError is a failure to get bytes, as opposed to a fault in them.
type storageError struct{ error }

func (e storageError) Unwrap() error { return e.error }

type markedHandle struct {
	Handle
	file *File
}

func (h markedHandle) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset > h.file.Size-int64(len(p)) {
		return 0, errors.New("it points past its own end")
	}
	if len(p) == 0 {
		return 0, nil
	}
	n, err := h.Handle.ReadAt(p, offset)
	switch {
	case n == len(p):
		return n, nil
	case errors.Is(err, io.EOF):
		err = fmt.Errorf("%s got shorter while it was being read", h.file.Path)
	}
	return n, storageError{err}
}

// Open opens the file. A read through the handle is whole or fails, and Explain knows its failures.
func (f *File) Open(ctx context.Context) (Handle, error) {
	h, err := f.Connect(ctx)
	if err != nil {
		return nil, storageError{err}
	}
	return markedHandle{h, f}, nil
}

// Bytes returns n bytes from offset on.
func (f *File) Bytes(ctx context.Context, offset, n int64) ([]byte, error) {
	h, err := f.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer h.Close()
	data := make([]byte, n)
	_, err = h.ReadAt(data, offset)
	return data, err
}

// Errorf returns an input error that starts with the file's path.
func (f *File) Errorf(format string, args ...any) error {
	return fault.Input("%s: %s", f.Path, fmt.Sprintf(format, args...))
}

// Limit is the error for a file that may be intact but is more than a decoder takes. It says what to do.
type Limit string

func (l Limit) Error() string { return string(l) }

// Explain is deferred by a decoder. It turns an error that is neither the storage's nor already worded for the user
// into an input error, which names a limit or calls the file damaged. A panic is the decoder's fault, not the file's.
func (f *File) Explain(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("edgetol's %s reader failed on %s (%v); this is a bug in edgetol, so please report it", format, f.Path, cause)
		return
	}
	switch {
	case *err == nil, fault.IsInput(*err), errors.As(*err, new(storageError)),
		errors.Is(*err, context.Canceled), errors.Is(*err, context.DeadlineExceeded):
	case errors.As(*err, new(Limit)):
		*err = f.Errorf("%v", *err)
	default:
		*err = f.Errorf("this %s file is damaged or cut short (%v); write or copy it again", format, *err)
	}
}

// ErrLongValue is returned for a value of more than MaxValue bytes.
var ErrLongValue = fmt.Errorf("a value is longer than the limit of %d KiB", MaxValue>>10)

// InColumn adds a column's name to a decoder's error.
func (f *File) InColumn(name string, err error) error {
	switch {
	case err == nil || fault.IsInput(err):
		return err
	case errors.Is(err, ErrLongValue):
		return f.Errorf("column %q: %v; use a column of shorter ids", name, err)
	}
	return fmt.Errorf("column %q: %w", name, err)
}
