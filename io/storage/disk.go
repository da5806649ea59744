package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/edgetol/edgetol/io/fault"
)

// disk is the local file system.
type disk struct{}

func (disk) list(ctx context.Context, location string) ([]Object, error) {
	root, pattern := location, glob(nil)
	info, err := os.Stat(location)
	if err != nil {
		prefix, rest, badPattern := cutGlob(filepath.ToSlash(location))
		if badPattern != nil {
			return nil, badPattern
		}
		if len(rest) > 0 {
			root, pattern = filepath.Clean(prefix), rest
			info, err = os.Stat(root)
		}
	}
	if err != nil {
		return nil, readError(location, err)
	}
	if !info.IsDir() && len(pattern) == 0 {
		return []Object{diskObject(location, filepath.Base(location), info)}, nil
	}
	walk := diskWalk{root: root, pattern: pattern}
	return walk.visit(ctx, nil, "", []fs.FileInfo{info})
}

type diskWalk struct {
	root    string
	pattern glob
}

// visit appends the matching files below dir. Links back to one of the ancestors are not followed.
func (w diskWalk) visit(ctx context.Context, found []Object, dir string, ancestors []fs.FileInfo) ([]Object, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(Join(w.root, dir))
	if err != nil {
		return nil, readError(Join(w.root, dir), err)
	}
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		matches, below := w.pattern.match(name)
		if !below {
			continue
		}
		file := Join(w.root, name)
		info, err := os.Stat(file)
		switch {
		case err != nil:
			// A broken link may stand for missing rows, unless it is hidden, as editors' lock files are.
			if matches && !strings.HasPrefix(entry.Name(), ".") {
				return nil, fault.Input("%s: cannot read it (%v); mend or remove it", file, cause(err))
			}
		case info.IsDir():
			if slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
				continue
			}
			if found, err = w.visit(ctx, found, name, append(ancestors, info)); err != nil {
				return nil, err
			}
		case matches && info.Mode().IsRegular():
			found = append(found, diskObject(file, name, info))
		}
	}
	return found, nil
}

func diskObject(file, name string, info fs.FileInfo) Object {
	size := info.Size()
	if !info.Mode().IsRegular() {
		size = -1
	}
	return Object{Path: file, Name: name, Size: size, Version: info.ModTime().UTC().Format(time.RFC3339Nano)}
}

func (disk) open(_ context.Context, object Object) (File, error) {
	file, err := os.Open(object.Path)
	if err != nil {
		return nil, readError(object.Path, err)
	}
	return file, nil
}

// readError marks the failures that the user can mend as input faults.
func readError(location string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return notFound(location, "no such file or directory; check the path")
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EISDIR), errors.Is(err, syscall.ELOOP),
		errors.Is(err, syscall.ENAMETOOLONG):
		return fault.Input("%s: cannot read it: %w", location, cause(err))
	}
	return err
}

// cause strips the operation and paths from an error of package os.
func cause(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	if inner, ok := errors.AsType[*os.LinkError](err); ok {
		return inner.Err
	}
	return err
}
