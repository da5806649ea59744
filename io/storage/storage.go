// Package storage finds, reads and publishes files on local disks and on S3.
//
// A location is a local path or a URL such as s3://bucket/key?region=eu-west-1. Inputs are found with [List] and read
// with [Open]. A result is gathered in a [Staging] area and appears whole or not at all.
package storage

import (
	"context"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

// Object is one stored file.
type Object struct {
	// Path is a local path or an s3:// URL. It holds no credentials, so it is safe to print.
	Path string
	// Name is the slash-separated path below the listed directory, or below the part of a glob that has no wildcard.
	// For a single file it is the base name.
	Name string
	// Size is in bytes. It is -1 for a pipe or device, whose File can only be used as an io.Reader.
	Size int64
	// Version changes when the content does: it is the modification time or the ETag.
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
}

// List returns the files at a location, ordered by Name. The location is a file, a directory or a glob.
//
// Directories are listed recursively, hidden files included and symbolic links followed. A glob has the syntax of
// [path.Match], and ** matches any number of directories; a directory that matches is listed whole. A name that
// exists is never taken as a glob. Finding no file is an input fault that matches [fs.ErrNotExist].
func List(ctx context.Context, location string) ([]Object, error) {
	store, err := storeOf(location)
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

// Open opens a listed file. On S3 each ReadAt is one ranged request under ctx. It is retried when the network or the
// server fails, and refused when the object no longer has the listed Version.
func Open(ctx context.Context, object Object) (File, error) {
	store, err := storeOf(object.Path)
	if err != nil {
		return nil, err
	}
	return store.open(ctx, object)
}

func storeOf(location string) (store, error) {
	switch scheme := schemeOf(location); {
	case location == "":
		return nil, fault.Input("the path is empty; name a file or a directory")
	case scheme == "":
		return disk{}, nil
	default:
		return nil, fault.Input("%s: %s:// is not supported; use a local path or an s3:// URL", Redact(location), scheme)
	}
}

// absence is fs.ErrNotExist in other words.
type absence string

func (a absence) Error() string      { return string(a) }
func (absence) Is(target error) bool { return target == fs.ErrNotExist }

func notFound(location, detail string) error {
	return fault.Input("%s: %w", Redact(location), absence(detail))
}
