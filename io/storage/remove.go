package storage

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

const (
	// removingName marks a result whose removal has begun, so that a later run may finish it.
	removingName = ".edgetol-removing"
	// removalPatience is how long a removal waits for a run that is at work on the result.
	removalPatience = 10 * time.Second
)

// HalfRemoved reports whether a [RemoveResult] was cut short at a location that has no finished result.
func HalfRemoved(ctx context.Context, location string) bool {
	_, err := ReadFile(ctx, Join(location, removingName))
	return err == nil
}

// RemoveResult removes the files that the manifest of a finished or [HalfRemoved] result lists, _SUCCESS first. Other
// files stay. Directories that it empties go too, as far up as they have a date in their path.
func RemoveResult(ctx context.Context, location string) error {
	store, err := storeOf(ctx, location)
	if err != nil {
		return err
	}
	s := &Staging{store: store, area: area{Label: Redact(location), Destination: Join(location), Work: Join(location, workName), Overwrite: true}}
	if schemeOf(location) == "" {
		if s.Destination, err = resolve(location); err != nil {
			return writeError(s.Label, err)
		}
		s.Work = workDirectory(s.Destination)
		defer removeEmptyNight(location)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	patience := time.AfterFunc(removalPatience, cancel)
	ctx, unlock, err := store.lock(ctx, s)
	if waited := !patience.Stop(); err != nil && waited {
		return errors.New("another run is at work there")
	} else if err != nil {
		return err
	}
	defer unlock()
	return s.removeResult(ctx)
}

// removeResult needs the lock.
func (s *Staging) removeResult(ctx context.Context) error {
	if begun, err := s.changesBegun(ctx); err != nil {
		return err
	} else if len(begun) > 0 {
		return errors.New("an interrupted run was replacing it")
	}
	whole, err := s.exists(ctx, Join(s.Destination, successName))
	if err != nil || !whole && !HalfRemoved(ctx, s.Destination) {
		return err
	}
	var files []string
	if m, err := s.readManifest(ctx, Join(s.Destination, manifestName)); err != nil || m == nil && whole {
		return err
	} else if m != nil {
		if files, _, err = s.admit(ctx); err != nil {
			return err
		}
	}
	if err := s.store.write(ctx, Join(s.Destination, removingName), nil); err != nil {
		return err
	}
	for _, names := range [][]string{{successName}, without(files, successName, manifestName), {manifestName}, {removingName}} {
		if err := s.store.remove(ctx, s.Destination, names...); err != nil {
			return err
		}
	}
	return nil
}

// removeEmptyNight removes a directory and those above it up to the nearest with a date for a name, if they are empty.
func removeEmptyNight(dir string) {
	for datePattern.MatchString(dir) {
		if err := syscall.Rmdir(dir); err != nil && !os.IsNotExist(err) || datePattern.MatchString(filepath.Base(dir)) {
			return
		}
		dir = filepath.Dir(dir)
	}
}
