package storage

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/edgetol/edgetol/io/fault"
)

// Lock waits until no other caller holds the lock of a destination, in any process. It is apart from the lock that
// Begin and Commit take, so that one caller can keep others out of several results, under the name of the first.
// The lock of a killed process lapses: at once on a disk, and within a minute in a bucket.
// Use [Hold] to learn when the lock is lost.
func Lock(ctx context.Context, location string) (unlock func(), err error) {
	_, unlock, err = Hold(ctx, location)
	return unlock, err
}

// Hold is [Lock] with a context for the work that the lock guards. If the lock cannot be kept, that context ends before
// another caller can take it, and [context.Cause] says why.
func Hold(ctx context.Context, location string) (held context.Context, unlock func(), err error) {
	store, err := storeOf(ctx, location)
	if err != nil {
		return nil, nil, err
	}
	s := &Staging{store: store, area: area{Label: Redact(location), Destination: location, Work: Join(location, workName, "job")}}
	if schemeOf(location) == "" {
		if s.Destination, err = resolve(location); err != nil {
			return nil, nil, writeError(s.Label, err)
		}
		// Beside the destination, the work directory must be Begin's to make: it sets the permissions.
		if work := workDirectory(s.Destination); filepath.Dir(work) != s.Destination {
			s.Work = work + "-job"
		}
	}
	return store.lock(ctx, s)
}

// CheckReplaceable returns an input fault if WriteFile would destroy something of the user's: a directory, a device,
// or a file that has content, but not the mark in its first few kilobytes.
func CheckReplaceable(ctx context.Context, location, mark string) error {
	const headBytes = 4 << 10
	objects, err := List(ctx, location)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if Canonical(objects[0].Path) != Canonical(location) || objects[0].Size < 0 {
		return fault.Input("%s is not a plain file; give the path of one", Redact(location))
	}
	head := make([]byte, min(objects[0].Size, headBytes))
	if len(head) == 0 {
		return nil
	}
	file, err := Open(ctx, objects[0])
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := file.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if !bytes.Contains(head, []byte(mark)) {
		return fault.Input("%s holds something else, and only what edgetol wrote there is replaced; remove it, or choose another path", Redact(location))
	}
	return nil
}
