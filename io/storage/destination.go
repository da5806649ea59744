package storage

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

// manifest is the part of _manifest.json that says which files belong to a result.
type manifest struct {
	Format string   `json:"format"`
	Files  []string `json:"files"`
}

// readManifest returns nil if the file is missing or is not one of ours.
func (s *Staging) readManifest(ctx context.Context, location string) (*manifest, error) {
	data, err := s.store.read(ctx, location)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var m manifest
	if json.Unmarshal(data, &m) == nil && (m.Format == "edgetol-result" || m.Format == "edgetol-index") {
		return &m, nil
	}
	return nil, nil
}

func isWorkFile(name string) bool { return name == workName || strings.HasPrefix(name, workName+"/") }

// admit refuses a destination that this run may not write to. Otherwise it returns the files there: those of the
// earlier result, and the others.
func (s *Staging) admit(ctx context.Context) (earlier, others []string, err error) {
	var owned map[string]bool
	for name, err := range s.store.names(ctx, s.Destination) {
		if err != nil {
			return nil, nil, err
		}
		if isWorkFile(name) {
			continue
		}
		if owned == nil {
			if owned, err = s.replaceable(ctx, name); err != nil {
				return nil, nil, err
			}
		}
		// Only names that were found are ever removed, so a manifest cannot point outside the destination.
		if owned[name] {
			earlier = append(earlier, name)
		} else {
			others = append(others, name)
		}
	}
	return earlier, others, nil
}

// replaceable returns the names that may be replaced in a destination that is not empty.
func (s *Staging) replaceable(ctx context.Context, example string) (map[string]bool, error) {
	m, err := s.readManifest(ctx, Join(s.Destination, manifestName))
	switch {
	case err != nil:
		return nil, err
	case m == nil:
		return nil, fault.Input("%s is not empty (it holds %q) and is not an earlier result, "+
			"which is all that --overwrite replaces; choose a new or empty directory", s.Label, example)
	case !s.Overwrite:
		return nil, fault.Input("%s is not empty: it holds an earlier result; "+
			"add --overwrite to replace it, or choose another directory", s.Label)
	}
	return setOf(m.Files, []string{manifestName, successName}), nil
}

// checkRoom refuses to put a new file where another file is, or where either needs a directory.
func (s *Staging) checkRoom(files, others []string) error {
	taken, dirs := setOf(files), setOf(directoriesOf(files))
	for _, other := range others {
		inTheWay := dirs[other]
		for name := other; name != "." && name != "/"; name = path.Dir(name) {
			inTheWay = inTheWay || taken[name]
		}
		if inTheWay {
			return fault.Input("%s holds %q, which is not part of the earlier result and is in the way of the new one; "+
				"move it, or choose another directory", s.Label, other)
		}
	}
	return nil
}

// directoriesOf returns the directories that lead to the names, "." included, each after those inside it.
func directoriesOf(names []string) []string {
	dirs := []string{"."}
	for _, name := range names {
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			dirs = append(dirs, dir)
		}
	}
	slices.Sort(dirs[1:])
	slices.Reverse(dirs)
	return slices.Compact(dirs)
}

func setOf(lists ...[]string) map[string]bool {
	set := map[string]bool{}
	for _, name := range slices.Concat(lists...) {
		set[name] = true
	}
	return set
}

// without returns the names that are not in drop.
func without(names []string, drop ...string) []string {
	dropped := setOf(drop)
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return dropped[name] })
}
