// Package storage finds, reads and publishes files on local disks, in object stores and in [Memory].
//
// A location is a local path or a URL such as s3://bucket/key?region=eu-west-1, gs://bucket/key or az://container/key.
// Inputs are found with [List] and read with [Open].
// A result is gathered in a [Staging] area and appears whole or not at all.
package storage

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

// Object is one stored file.
type Object struct {
	// Path is a local path or a URL. It holds no credentials, so it is safe to print.
	Path string
	// Name is the slash-separated path below the listed directory, or below the part of a glob that has no wildcard.
	// For a single file it is the base name.
	Name string
	// Size is in bytes. It is -1 for a pipe or device, whose File can only be used as an io.Reader.
	Size int64
	// Version changes when the content does: it is the modification time, the ETag or the generation.
	Version string
}

// File is an open Object. ReadAt may be called from many goroutines. A local File is an *os.File.
type File interface {
	io.ReaderAt
	io.Closer
}

// store is one kind of storage. Its methods take whole locations.
type store interface {
	list(ctx context.Context, location string) ([]Object, error)
	open(ctx context.Context, object Object) (File, error)
	// read returns a whole file, or an error that matches fs.ErrNotExist.
	read(ctx context.Context, location string) ([]byte, error)
	// write stores a whole file durably, making the directories above it.
	write(ctx context.Context, location string, data []byte) error
	// names yields the slash-separated names of the files below dir, if it exists, without following links.
	names(ctx context.Context, dir string) iter.Seq2[string, error]
	// place makes a file appear at another location in one step, replacing what is there. The original may stay.
	place(ctx context.Context, from, to string) error
	// remove deletes the named files below dir, and the directories that this empties. They need not exist.
	remove(ctx context.Context, dir string, names ...string) error
	// removeAll deletes a directory with everything in it, unfinished files included.
	removeAll(ctx context.Context, dir string) error
	// sync makes the named files below dir durable, with the directories that lead to them.
	sync(ctx context.Context, dir string, names ...string) error

	// begin chooses where a new staging area lies and makes it, if Staging.admit agrees.
	begin(ctx context.Context, s *Staging) error
	// create starts a file in a staging area. It appears when it is closed.
	create(ctx context.Context, s *Staging, name string) (pendingFile, error)
	// lock waits until no other run can change the destination. The context ends if the lock is lost.
	lock(ctx context.Context, s *Staging) (locked context.Context, unlock func(), err error)
	// clearOtherNights removes what dead runs have staged for a dated destination's other dates.
	clearOtherNights(ctx context.Context, own string)
	// publish carries out a plan, under the lock.
	publish(ctx context.Context, s *Staging, p plan) error
}

// pendingFile is a file that appears whole when it is closed, or not at all if a write failed or it is aborted.
type pendingFile interface {
	io.WriteCloser
	Abort()
}

// List returns the files at a location, ordered by Name. The location is a file, a directory or a glob.
//
// Directories are listed recursively, hidden files included and symbolic links followed. A glob has the syntax of
// [path.Match], and ** matches any number of directories; a directory that matches is listed whole. A name that
// exists is never taken as a glob. Finding no file is an input fault that matches [fs.ErrNotExist].
func List(ctx context.Context, location string) ([]Object, error) {
	store, err := storeOf(ctx, location)
	if err != nil {
		return nil, err
	}
	objects, err := store.list(ctx, location)
	if err != nil {
		return nil, err
	}
	if len(objects) == 0 {
		return nil, notFound(location, "no files there; check the path")
	}
	slices.SortFunc(objects, func(a, b Object) int { return strings.Compare(a.Name, b.Name) })
	return objects, nil
}

// Open opens a listed file. In a bucket each ReadAt is one ranged request under ctx. It is retried when the network or the
// server fails, and refused when the object no longer has the listed Version.
func Open(ctx context.Context, object Object) (File, error) {
	store, err := storeOf(ctx, object.Path)
	if err != nil {
		return nil, err
	}
	return store.open(ctx, object)
}

// ReadFile returns the content of one file. A missing file is an input fault that matches [fs.ErrNotExist].
func ReadFile(ctx context.Context, location string) ([]byte, error) {
	store, err := storeOf(ctx, location)
	if err != nil {
		return nil, err
	}
	return store.read(ctx, location)
}

// WriteFile stores one file whole or not at all, replacing any file of that name and making the directories above it.
func WriteFile(ctx context.Context, location string, data []byte) error {
	store, err := storeOf(ctx, location)
	if err != nil {
		return err
	}
	return store.write(ctx, location, data)
}

type warnKey struct{}

// WithWarnings returns a context under which this package tells of what it could not clean up, where that fails no
// call: after a Commit, say. Each message is one line. The function may be called from many goroutines.
func WithWarnings(ctx context.Context, tell func(message string)) context.Context {
	return context.WithValue(ctx, warnKey{}, tell)
}

func warn(ctx context.Context, format string, args ...any) {
	if tell, ok := ctx.Value(warnKey{}).(func(string)); ok {
		tell(fmt.Sprintf(format, args...))
	}
}

func storeOf(ctx context.Context, location string) (store, error) {
	switch scheme := schemeOf(location); {
	case location == "":
		return nil, fault.Input("the path is empty; name a file or a directory")
	case scheme == "":
		return disk{}, nil
	case scheme == "memory":
		return memoryOf(ctx, location)
	case clouds[scheme] != "":
		return bucketOf(ctx, location)
	default:
		return nil, fault.Input("%s: %s:// is not supported; use a local path or an s3://, gs:// or az:// URL", Redact(location), scheme)
	}
}

// absence is fs.ErrNotExist in other words.
type absence string

func (a absence) Error() string      { return string(a) }
func (absence) Is(target error) bool { return target == fs.ErrNotExist }

func notFound(location, detail string) error {
	return fault.Input("%s: %w", Redact(location), absence(detail))
}
