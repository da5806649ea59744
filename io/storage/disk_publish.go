package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// publish changes the destination in one step where the system allows it.
//
// A new destination is put together out of sight and renamed. An existing one must stay the same directory, since it
// has permissions of its own and may be a shell's working directory. So a stand-in of hard links takes its place while
// it is changed out of sight, and then the two are exchanged again. A kill in between leaves the stand-in, which is
// the earlier result with every other file.
func (d disk) publish(ctx context.Context, s *Staging, p plan) error {
	// From here on it is quicker to finish than to undo.
	ctx = context.WithoutCancel(ctx)
	hidden := s.path("tree")
	if err := d.removeAll(ctx, hidden); err != nil {
		return err
	}
	staged := make([]string, len(p.Files))
	for i, name := range p.Files {
		staged[i] = stagedName(name)
	}
	// The wait for the disk comes before anything is touched.
	if err := d.sync(ctx, s.path(), staged...); err != nil {
		return err
	}
	if err := s.flusher.wait(); err != nil {
		return writeError(s.Label, err)
	}
	if _, err := os.Lstat(s.Destination); errors.Is(err, fs.ErrNotExist) {
		if err := s.apply(ctx, s.area, p, hidden); err != nil {
			return err
		}
		if err := os.Rename(hidden, s.Destination); err != nil {
			return writeError(s.Label, err)
		}
		return d.sync(ctx, filepath.Dir(s.Destination))
	}
	if filepath.Dir(s.Work) == s.Destination {
		return s.publishInPlace(ctx, p)
	}
	linked, err := mirror(s.Destination, hidden)
	if err != nil || exchange(hidden, s.Destination) != nil {
		return s.publishInPlace(ctx, p)
	}
	if err := s.apply(ctx, s.area, p, hidden); err != nil {
		return err
	}
	if err := exchange(hidden, s.Destination); err != nil {
		return writeError(s.Label, err)
	}
	rescue(hidden, s.Destination, linked, p)
	return d.sync(ctx, filepath.Dir(s.Destination))
}

// mirror builds a tree of hard links to the files in dir, and returns those files by name.
func mirror(dir, standIn string) (map[string]fs.FileInfo, error) {
	linked := map[string]fs.FileInfo{}
	err := filepath.WalkDir(dir, func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name := file[len(dir):]
		info, err := entry.Info()
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			defer copyAccess(standIn+name, info)
			return os.Mkdir(standIn+name, 0o700)
		case entry.Type() == fs.ModeSymlink: // some systems would link to its target
			target, err := os.Readlink(file)
			if err != nil {
				return err
			}
			return os.Symlink(target, standIn+name)
		default:
			linked[name] = info
			return os.Link(file, standIn+name)
		}
	})
	return linked, err
}

// rescue moves files that someone saved into the stand-in, during the moment that it stood, to the destination.
func rescue(standIn, dir string, linked map[string]fs.FileInfo, p plan) {
	_ = filepath.WalkDir(standIn, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return nil
		}
		name := file[len(standIn):]
		info, err := entry.Info()
		if err == nil && !os.SameFile(info, linked[name]) && !slices.Contains(p.Files, filepath.ToSlash(name[1:])) {
			_ = os.MkdirAll(filepath.Dir(dir+name), 0o777)
			_ = os.Rename(file, dir+name)
		}
		return nil
	})
}
