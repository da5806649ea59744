package guard

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/edgetol/edgetol/stages/spec"
)

// WarnOfStrays speaks up if a directory on a disk is read as one table, but has a result below it. The result's tables
// have the columns of an input, so their rows would pass for more edges or pairs.
func WarnOfStrays(ctx context.Context, job *spec.Job, warn func(format string, args ...any)) {
	for _, input := range pathsRead(job) {
		location := *input.Value.(*string)
		if !isLocal(location) {
			continue
		}
		files, _ := listInput(ctx, job, input) // the run says what is wrong with an input
		seen := map[string]bool{}
		for _, file := range files {
			// Name is empty for the files of an index or a result that is read as such.
			dir := filepath.Dir(filepath.Dir(file.Path))
			if below := filepath.Dir(filepath.Dir(file.Name)); below == "." || seen[dir] {
				continue
			}
			seen[dir] = true
			if owned, _ := ownedFiles(ctx, dir); slices.Contains(owned, file.Path) && !namesTable(location, file.Path) {
				warn("--%s %s takes in the tables of the result in %s; if they are not input, move it or name only the input's own files", input.Name, location, dir)
				break
			}
		}
	}
}

// namesTable reports whether a glob spells out the table of a result's file, as nights/*/edges does.
func namesTable(glob, path string) bool {
	table := filepath.Base(filepath.Dir(path))
	return filepath.Base(glob) == table || filepath.Base(filepath.Dir(glob)) == table
}
