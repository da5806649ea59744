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
)

// Directories returns the locations that a glob of directories may stand for, in order. It lists only the levels that
// have a wildcard, and not what lies below them, so the names after the last wildcard need not exist. Only ** lists more.
func Directories(ctx context.Context, pattern string) ([]string, error) {
	store, err := storeOf(ctx, pattern)
	if err != nil {
		return nil, err
	}
	base, settings := CutSettings(pattern)
	root, segments, err := cutGlob(filepath.ToSlash(base))
	if err != nil {
		return nil, err
	}
	if root == "" {
		root = "."
	}
	found := []string{Join(root + settings)}
	for _, segment := range segments {
		var next []string
		for _, dir := range found {
			names, err := matchingDirectories(ctx, store, dir, segment)
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return nil, err
			}
			for _, name := range names {
				next = append(next, Join(dir, name))
			}
		}
		found = next
	}
	slices.SortFunc(found, func(a, b string) int { return strings.Compare(Canonical(a), Canonical(b)) })
	return slices.Compact(found), nil
}

// levelLister is a store that can name the directories in one, which start with some text, without listing their files.
type levelLister interface {
	subdirectories(ctx context.Context, dir, start string) ([]string, error)
}

// matchingDirectories returns the names below dir that one segment of a glob matches.
func matchingDirectories(ctx context.Context, store store, dir, segment string) (names []string, err error) {
	start := glob{segment}.literalStart()
	if start == segment {
		return []string{segment}, nil
	}
	if lister, ok := store.(levelLister); ok && segment != "**" {
		names, err = lister.subdirectories(ctx, dir, start)
	} else {
		var files []Object
		files, err = store.list(ctx, dir)
		for _, file := range files {
			names = append(names, file.Name)
		}
		names = directoriesOf(names)
	}
	return slices.DeleteFunc(names, func(name string) bool {
		matches, _ := path.Match(segment, name)
		return segment != "**" && (!matches || name == ".")
	}), err
}

func (disk) subdirectories(_ context.Context, dir, _ string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := os.Stat(Join(dir, entry.Name())); err == nil && info.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names, readError(dir, err)
}

// anyDate is the glob for what datePattern matches.
const anyDate = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"

var quoteGlob = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace
