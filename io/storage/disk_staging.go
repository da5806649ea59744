package storage

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/edgetol/edgetol/io/fault"
)

const (
	// lockPatience lets a run that is just ending, or was just killed, let go of the destination.
	lockPatience = 500 * time.Millisecond
	lockInterval = 10 * time.Millisecond
)

func (d disk) begin(ctx context.Context, s *Staging) (err error) {
	if s.Destination, err = resolve(s.Destination); err != nil {
		return writeError(s.Label, err)
	}
	if info, err := os.Stat(s.Destination); err == nil && !info.IsDir() {
		return fault.Input("%s is a file, but a result is a directory; choose another path", s.Label)
	}
	s.Work = workDirectory(s.Destination)
	patient, cancel := context.WithTimeout(ctx, lockPatience)
	defer cancel()
	var exclusive bool
	s.unlock, exclusive, err = lockWork(patient, s)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return fault.Input("%s: another run is writing there; wait for it, or choose another directory", s.Label)
	}
	if err != nil {
		return err
	}
	if err := s.settle(ctx, ""); err != nil {
		return err
	}
	if exclusive {
		d.removeKilled(ctx, s)
	}
	if _, _, err := s.admit(ctx); err != nil {
		return err
	}
	if err = os.Mkdir(s.path(), 0o777); err == nil {
		err = os.WriteFile(s.path(openName), nil, 0o666)
	}
	if err != nil {
		_ = os.RemoveAll(s.path())
	}
	return writeError(s.Label, err)
}

// workDirectory lies beside the destination, so that the two can be exchanged. Where files cannot be moved from
// there, or nothing can be written there, it lies inside.
func workDirectory(destination string) string {
	parent, name := filepath.Split(destination)
	if _, err := os.Stat(destination); err == nil && (name == "" || !canWorkBeside(destination, parent)) {
		return filepath.Join(destination, workName)
	}
	if len(name) > 200 {
		name = fmt.Sprintf("%x", sha256.Sum256([]byte(name)))
	}
	return filepath.Join(parent, "."+name+workName)
}

// removeKilled removes the areas that are not shared. Their runs would hold the lock if they were alive.
func (disk) removeKilled(ctx context.Context, s *Staging) {
	entries, _ := os.ReadDir(s.Work)
	for _, entry := range entries {
		_, err := os.Stat(filepath.Join(s.Work, entry.Name(), sharedName))
		if errors.Is(err, fs.ErrNotExist) && idPattern.MatchString(entry.Name()) {
			_ = s.discard(ctx, entry.Name())
		}
	}
}

func (disk) lock(ctx context.Context, s *Staging) (context.Context, func(), error) {
	unlock, _, err := lockWork(ctx, s)
	return ctx, unlock, err
}

// lockWork makes the work directory and locks it. Unlocking removes the directories made here, if they are empty.
// On a file system without locks it succeeds, but not exclusively.
func lockWork(ctx context.Context, s *Staging) (unlock func(), exclusive bool, err error) {
	made := []string{s.Work}
	for dir := filepath.Dir(s.Work); ; dir = filepath.Dir(dir) {
		if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || slices.Contains(made, dir) {
			break
		}
		made = append(made, dir)
	}
	lock := flock.New(filepath.Join(s.Work, lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	unlock = func() {
		removed := os.Remove(lock.Path()) == nil
		_ = lock.Unlock()
		if !removed && runtime.GOOS == "windows" { // where only a file that nobody has open can be removed
			_ = os.Remove(lock.Path())
		}
		for _, dir := range made {
			_ = syscall.Rmdir(dir)
		}
	}
	for {
		if err := makeWork(s); err != nil {
			return nil, false, writeError(s.Label, err)
		}
		locked, err := lock.TryLockContext(ctx, lockInterval)
		switch {
		case locked && isCurrent(lock):
			return unlock, true, nil
		case locked || errors.Is(err, fs.ErrNotExist): // the last holder removed the file meanwhile
			_ = lock.Unlock()
		case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
			return unlock, false, nil
		case ctx.Err() != nil:
			_ = syscall.Rmdir(s.Work)
			return nil, false, ctx.Err()
		default:
			_ = syscall.Rmdir(s.Work)
			return nil, false, writeError(s.Label, err)
		}
	}
}

// makeWork gives a new work directory the destination's permissions: staged files are as private as the result.
func makeWork(s *Staging) error {
	if _, err := os.Stat(s.Work); err == nil {
		return nil
	}
	if err := os.MkdirAll(s.Work, 0o777); err != nil {
		return err
	}
	if info, err := os.Stat(s.Destination); err == nil {
		copyAccess(s.Work, info)
	}
	return nil
}

func isCurrent(lock *flock.Flock) bool {
	held, err := lock.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(lock.Path())
	return err == nil && os.SameFile(held, named)
}

// create leaves the sync to Commit, which does all files at once, unless Commit may run on another machine.
func (disk) create(ctx context.Context, s *Staging, name string) (pendingFile, error) {
	file, err := createDiskFile(ctx, s.staged(name), Join(s.Label, name), s.shared.Load(), &s.flusher)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, s.errClosed()
	}
	if err != nil {
		return nil, err
	}
	return file, nil
}
