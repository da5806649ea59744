package table

import (
	"context"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
)

// maxProbes limits how many directories outside a listing are searched for a table's log.
const maxProbes = 32

const readWhole = "name the table's own directory, and choose rows with --partition or --where"

// icebergData matches Iceberg's data folder, and the hashes below it by which writers spread files over a store.
var icebergData = regexp.MustCompile(`/data(?:/[\w-]{6}|/[0-9a-f]{8}|(?:/[01]{4,8})+)?$`)

// managedFormats keep a log of which files are live. Their directories also hold deleted and replaced rows.
var managedFormats = []struct{ name, folder, pattern, remedy string }{
	{"a Delta Lake", "_delta_log", "*", readWhole},
	{"an Iceberg", "metadata", "*.metadata.json*", readWhole},
	{"a Hudi", ".hoodie", "*", "Hudi is not supported, so export a snapshot, for example with Spark"},
}

// refuseManaged returns an error if the objects lie in such a table.
func refuseManaged(ctx context.Context, location string, objects []storage.Object) error {
	roots := possibleRoots(objects)
	for _, format := range managedFormats {
		found := slices.ContainsFunc(objects, func(object storage.Object) bool {
			folder, name := path.Split(filepath.ToSlash(withoutQuery(object.Path)))
			matched, _ := path.Match(format.pattern, name)
			return matched && path.Base(folder) == format.folder
		})
		for _, root := range roots {
			if !found {
				// A directory that is missing or closed to us shows no log.
				log, _ := storage.List(ctx, storage.Join(root, format.folder))
				found = slices.ContainsFunc(log, func(object storage.Object) bool {
					matched, _ := path.Match(format.pattern, path.Base(object.Name))
					return matched
				})
			}
		}
		if found {
			return fault.Input("%s belongs to %s table, whose files include deleted rows; %s", displayName(location), format.name, format.remedy)
		}
	}
	return ctx.Err()
}

// possibleRoots returns where a log would lie for the objects: above their partitions, and above Iceberg's data folder.
// A glob, or the path of one partition, lists data files without the log.
func possibleRoots(objects []storage.Object) (roots []string) {
	for _, object := range objects {
		if isHidden(object) || len(roots) >= maxProbes {
			continue
		}
		file := withoutQuery(object.Path)
		query := object.Path[len(file):]
		if !isRemote(file) {
			if absolute, err := filepath.Abs(file); err == nil {
				file = filepath.ToSlash(absolute)
			}
		}
		names := strings.Split(file, "/")
		for names = names[:len(names)-1]; len(names) > 1 && names[len(names)-1] != ""; names = names[:len(names)-1] {
			name := names[len(names)-1]
			if strings.Contains(name, "=") {
				continue
			}
			if root := strings.Join(names, "/") + query; !slices.Contains(roots, root) {
				roots = append(roots, root)
			}
			// Delta may put its files in folders with random two-letter names.
			if len(name) != 2 && !icebergData.MatchString(strings.Join(names, "/")) {
				break
			}
		}
	}
	return roots
}
