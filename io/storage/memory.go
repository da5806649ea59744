package storage

import (
	"bytes"
	"context"
	"crypto/rand"
	"io"
	"io/fs"
	"iter"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/edgetol/edgetol/io/fault"
)

const (
	memoryPrefix = "memory://"
	// A file in memory is kept in pages of this size, so that it grows without being copied.
	memoryPageBytes = 1 << 20
)

// Memory is a directory that lives in memory, for as long as something refers to it.
// Its locations work only under a context that [Memory.Attach] has returned.
type Memory struct {
	location string

	mutex sync.Mutex
	files map[string]*memoryFile // by location
	locks map[string]chan struct{}
}

type memoryKey string

// NewMemory returns an empty directory at memory://name. The name has no slash.
func NewMemory(name string) *Memory {
	return &Memory{location: memoryPrefix + name, files: map[string]*memoryFile{}, locks: map[string]chan struct{}{}}
}

// Location returns the directory's location, which can also be that of a single file.
func (m *Memory) Location() string { return m.location }

// Attach returns a context under which the directory's locations work, in place of those of another of its name.
func (m *Memory) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, memoryKey(m.location), m)
}

// Create starts a file at or below the directory's location. It appears when it is closed.
func (m *Memory) Create(ctx context.Context, location string) io.WriteCloser {
	return &memoryWriter{ctx: ctx, memory: m, location: Join(location)}
}

func memoryOf(ctx context.Context, location string) (store, error) {
	name, _, _ := strings.Cut(location[len(memoryPrefix):], "/")
	if m, found := ctx.Value(memoryKey(memoryPrefix + name)).(*Memory); found {
		return m, nil
	}
	return nil, fault.Input("%s is in the memory of another program or run; use a local path or a URL", Redact(location))
}

// memoryFile never changes once it has a version.
type memoryFile struct {
	pages   [][]byte
	size    int64
	version string
}

func (f *memoryFile) ReadAt(data []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	for n < len(data) {
		at := offset + int64(n)
		if at >= f.size {
			return n, io.EOF
		}
		n += copy(data[n:], f.pages[at/memoryPageBytes][at%memoryPageBytes:])
	}
	return n, nil
}

func (*memoryFile) Close() error { return nil }

// memoryWriter is a pendingFile in memory.
type memoryWriter struct {
	ctx      context.Context
	memory   *Memory
	location string
	file     memoryFile
	closed   bool
}

func (w *memoryWriter) err() error {
	if w.closed {
		return fs.ErrClosed
	}
	return w.ctx.Err()
}

func (w *memoryWriter) Write(data []byte) (int, error) {
	if err := w.err(); err != nil {
		return 0, err
	}
	f := &w.file
	for rest := data; len(rest) > 0; {
		if f.size%memoryPageBytes == 0 {
			f.pages = append(f.pages, make([]byte, 0, min(f.size, memoryPageBytes))) // a small file stays small
		}
		page := &f.pages[len(f.pages)-1]
		n := min(len(rest), memoryPageBytes-len(*page))
		*page, rest, f.size = append(*page, rest[:n]...), rest[n:], f.size+int64(n)
	}
	return len(data), nil
}

func (w *memoryWriter) Close() error {
	defer w.Abort()
	if err := w.err(); err != nil {
		return err
	}
	w.memory.put(w.location, &memoryFile{w.file.pages, w.file.size, rand.Text()})
	return nil
}

func (w *memoryWriter) Abort() { w.closed, w.file = true, memoryFile{} }

// put stores a file, or removes one if file is nil.
func (m *Memory) put(location string, file *memoryFile) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if file == nil {
		delete(m.files, Join(location))
	} else {
		m.files[Join(location)] = file
	}
}

func (m *Memory) get(location string) (*memoryFile, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if file, found := m.files[Join(location)]; found {
		return file, nil
	}
	return nil, notFound(location, "no such file")
}

// below returns the files below a directory, by name.
func (m *Memory) below(dir string) (objects []Object) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	prefix := Join(dir) + "/"
	for location, file := range m.files {
		if name, found := strings.CutPrefix(location, prefix); found {
			objects = append(objects, Object{location, name, file.size, file.version})
		}
	}
	slices.SortFunc(objects, func(a, b Object) int { return strings.Compare(a.Name, b.Name) })
	return objects
}

func (m *Memory) list(_ context.Context, location string) ([]Object, error) {
	if file, err := m.get(location); err == nil {
		return []Object{{location, path.Base(location), file.size, file.version}}, nil
	}
	if objects := m.below(location); len(objects) > 0 {
		return objects, nil
	}
	dir, pattern, err := cutGlob(location)
	return slices.DeleteFunc(m.below(dir), func(object Object) bool {
		matches, _ := pattern.match(object.Name)
		return !matches
	}), err
}

func (m *Memory) open(_ context.Context, object Object) (File, error) {
	file, err := m.get(object.Path)
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (m *Memory) read(_ context.Context, location string) ([]byte, error) {
	file, err := m.get(location)
	if err != nil {
		return nil, err
	}
	return bytes.Join(file.pages, nil), nil
}

func (m *Memory) write(ctx context.Context, location string, data []byte) error {
	file := m.Create(ctx, location)
	_, _ = file.Write(data) // Close reports a failure
	return file.Close()
}

func (m *Memory) names(_ context.Context, dir string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for _, object := range m.below(dir) {
			if !yield(object.Name, nil) {
				return
			}
		}
	}
}

func (m *Memory) place(_ context.Context, from, to string) error {
	file, err := m.get(from)
	if err == nil {
		m.put(to, file)
	}
	return err
}

func (m *Memory) remove(_ context.Context, dir string, names ...string) error {
	for _, name := range names {
		m.put(Join(dir, name), nil)
	}
	return nil
}

func (m *Memory) removeAll(_ context.Context, dir string) error {
	for _, object := range m.below(dir) {
		m.put(object.Path, nil)
	}
	return nil
}

func (*Memory) sync(context.Context, string, ...string) error { return nil }

func (m *Memory) begin(ctx context.Context, s *Staging) error {
	s.Destination = Join(s.Destination)
	s.Work = Join(s.Destination, workName)
	if _, _, err := s.admit(ctx); err != nil {
		return err
	}
	return m.write(ctx, s.path(openName), nil)
}

func (m *Memory) create(ctx context.Context, s *Staging, name string) (pendingFile, error) {
	if err := s.checkOpen(ctx); err != nil {
		return nil, err
	}
	return &memoryWriter{ctx: ctx, memory: m, location: s.staged(name)}, nil
}

func (m *Memory) lock(ctx context.Context, s *Staging) (context.Context, func(), error) {
	m.mutex.Lock()
	if m.locks[s.Work] == nil {
		m.locks[s.Work] = make(chan struct{}, 1)
	}
	lock := m.locks[s.Work]
	m.mutex.Unlock()
	select {
	case lock <- struct{}{}:
		return ctx, func() { <-lock }, nil
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	}
}

// clearOtherNights has nothing to do: no run that was killed leaves anything in memory.
func (*Memory) clearOtherNights(context.Context, string) {}

// publish cannot fail halfway, so it does not stop there either.
func (*Memory) publish(ctx context.Context, s *Staging, p plan) error {
	return s.apply(context.WithoutCancel(ctx), s.area, p, s.Destination)
}
