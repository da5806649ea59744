package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"
	"syscall"
)

// flusher syncs files in the background while they are being written. Starting the write-back is not enough: a
// virtual disk may only begin to store what it has been given when it is told to flush.
type flusher struct {
	busy sync.Mutex
	err  error
}

// start syncs a file, unless a sync is under way.
func (f *flusher) start(name string) {
	// Windows could not rename the file while it is open here.
	if runtime.GOOS == "windows" || !f.busy.TryLock() {
		return
	}
	go func() {
		defer f.busy.Unlock()
		if err := syncPath(name, false); err != nil && !errors.Is(err, fs.ErrNotExist) {
			f.err = err
		}
	}()
}

// wait returns a failure of any sync so far. The system reports each one only once.
func (f *flusher) wait() error {
	f.busy.Lock()
	defer f.busy.Unlock()
	return f.err
}

// sync works on all files at once, so that the file system can serve them with one flush.
func (disk) sync(ctx context.Context, dir string, names ...string) error {
	dirs := directoriesOf(names)
	isDir := setOf(dirs)
	return forEach(ctx, slices.Concat(names, dirs), func(_ context.Context, name string) error {
		return writeError(Join(dir, name), syncPath(Join(dir, name), isDir[name]))
	})
}

func syncPath(name string, isDir bool) error {
	access := os.O_RDONLY
	if runtime.GOOS == "windows" {
		if isDir {
			return nil
		}
		access = os.O_RDWR
	}
	file, err := os.OpenFile(name, access, 0)
	if err == nil {
		defer file.Close()
		err = file.Sync()
	}
	if cannotSync(err) || isDir && errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}

// cannotSync reports whether the file system has no such operation.
func cannotSync(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
}
