package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"syscall"

	"github.com/edgetol/edgetol/io/fault"
)

// writeBackBytes is how much is written before the disk is asked to start on it, so that little is left for the sync.
const writeBackBytes = 4 << 20

// diskFile is a pendingFile that is written under a temporary name.
type diskFile struct {
	ctx          context.Context
	file         *os.File
	target       string
	label        string // for messages
	durable      bool   // sync on Close
	size, handed int64
	flusher      *flusher
	err          error
}

func createDiskFile(ctx context.Context, target, label string, durable bool, flusher *flusher) (*diskFile, error) {
	file, err := os.OpenFile(temporaryBeside(target), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, writeError(label, err)
	}
	return &diskFile{ctx: ctx, file: file, target: target, label: label, durable: durable, flusher: flusher}, nil
}

func temporaryBeside(file string) string {
	return filepath.Join(filepath.Dir(file), workName+"-"+rand.Text()+".tmp")
}

func (f *diskFile) Write(data []byte) (int, error) {
	if f.err == nil {
		f.err = f.ctx.Err()
	}
	if f.err != nil {
		return 0, f.err
	}
	n, err := f.file.Write(data)
	f.err = writeError(f.label, err)
	if f.size += int64(n); f.size-f.handed >= writeBackBytes {
		end := f.size - f.size%writeBackBytes // a page that is still being filled would be written twice
		startWriteBack(f.file, f.handed, end-f.handed)
		f.handed = end
		f.flusher.start(f.file.Name())
	}
	return n, f.err
}

func (f *diskFile) Close() error {
	defer f.Abort()
	if f.err == nil {
		f.err = f.ctx.Err()
	}
	if f.err != nil {
		return f.err
	}
	startWriteBack(f.file, f.handed, f.size-f.handed)
	if f.durable {
		if err := f.file.Sync(); err != nil && !cannotSync(err) {
			return writeError(f.label, err)
		}
		if err := f.flusher.wait(); err != nil {
			return writeError(f.label, err)
		}
	}
	if err := f.file.Close(); err != nil {
		return writeError(f.label, err)
	}
	return writeError(f.label, os.Rename(f.file.Name(), f.target))
}

func (f *diskFile) Abort() {
	if f.err == nil {
		f.err = fs.ErrClosed
	}
	_ = f.file.Close()
	_ = os.Remove(f.file.Name())
}

func (disk) read(_ context.Context, location string) ([]byte, error) {
	data, err := os.ReadFile(location)
	return data, readError(location, err)
}

func (disk) write(ctx context.Context, location string, data []byte) error {
	if os.IsPathSeparator(location[len(location)-1]) {
		return writeError(location, syscall.EISDIR)
	}
	earlier, err := os.Stat(location)
	if err == nil && !earlier.Mode().IsRegular() {
		// A device or pipe, such as /dev/stdout, is written to and never replaced.
		return writeError(location, os.WriteFile(location, data, 0o666))
	}
	target, err := resolve(location)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(target), 0o777)
	}
	if err != nil {
		return writeError(location, err)
	}
	file, err := createDiskFile(ctx, target, location, true, new(flusher))
	if err != nil {
		return err
	}
	if earlier != nil {
		copyAccess(file.file.Name(), earlier)
	}
	_, _ = file.Write(data) // Close reports a failure
	if err := file.Close(); err != nil {
		return err
	}
	return writeError(location, syncPath(filepath.Dir(target), true))
}

// resolve returns an absolute path without symbolic links. Its last parts, or those of a link's target, need not exist.
func resolve(location string) (string, error) {
	if _, err := os.Stat(location); errors.Is(err, syscall.ELOOP) {
		return "", err
	}
	resolved, err := filepath.EvalSymlinks(location)
	if errors.Is(err, fs.ErrNotExist) {
		location = filepath.Clean(location)
		if filepath.Dir(location) == location {
			return "", err
		}
		parent, err := resolve(filepath.Dir(location))
		if err != nil {
			return "", err
		}
		target, err := os.Readlink(location)
		if err != nil {
			return filepath.Join(parent, filepath.Base(location)), nil
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(parent, target)
		}
		if target == filepath.Join(parent, filepath.Base(location)) {
			return "", syscall.ELOOP
		}
		return resolve(target)
	}
	if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	// The working directory may itself be named through a link, which a leading ".." must not undo.
	current, err := os.Getwd()
	if err == nil {
		current, err = filepath.EvalSymlinks(current)
	}
	return filepath.Join(current, resolved), err
}

func (disk) names(ctx context.Context, dir string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		err := filepath.WalkDir(dir, func(file string, entry fs.DirEntry, err error) error {
			switch {
			case errors.Is(err, fs.ErrNotExist):
				return nil
			case errors.Is(err, fs.ErrPermission) && file != dir: // such as lost+found: not ours, and left alone
				return nil
			case err != nil:
				return readError(file, err)
			case entry.IsDir():
				return ctx.Err()
			}
			name, err := filepath.Rel(dir, file)
			if err == nil && !yield(filepath.ToSlash(name), nil) {
				return fs.SkipAll
			}
			return err
		})
		if err != nil {
			yield("", err)
		}
	}
}

// place keeps the original where it can, so that a commit that is cut short can start again.
func (disk) place(_ context.Context, from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return writeError(to, err)
	}
	if link := temporaryBeside(from); os.Link(from, link) == nil {
		from = link
	}
	return writeError(to, os.Rename(from, to))
}

func (disk) remove(_ context.Context, dir string, names ...string) error {
	for _, name := range names {
		if err := os.Remove(Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return writeError(Join(dir, name), err)
		}
	}
	for _, name := range without(directoriesOf(names), ".") {
		_ = syscall.Rmdir(Join(dir, name)) // it stays if it holds other files
	}
	return nil
}

func (disk) removeAll(_ context.Context, dir string) error {
	return writeError(dir, os.RemoveAll(dir))
}

// writeError names the file as the user knows it, and marks a badly chosen path as an input fault.
func writeError(label string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return fmt.Errorf("%s: cannot write: %w; free some space or write elsewhere", label, cause(err))
	case errors.Is(err, fs.ErrNotExist):
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS), errors.Is(err, syscall.ENOTDIR),
		errors.Is(err, syscall.EISDIR), errors.Is(err, syscall.ENAMETOOLONG), errors.Is(err, syscall.ELOOP):
		return fault.Input("%s: cannot write: %w; choose another path", label, cause(err))
	}
	return fmt.Errorf("%s: cannot write: %w", label, cause(err))
}
