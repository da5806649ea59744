package jobs

import (
	"path"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
)

// resolve returns a location that was given relative to dir.
func resolve(dir, location string) string {
	if location == "" || location == "-" {
		return location
	}
	return storage.Resolve(dir, location)
}

// within reports whether a location is dir, or lies below it.
func within(dir, location string) bool {
	return strings.HasPrefix(storage.Canonical(location)+"/", strings.TrimSuffix(storage.Canonical(dir), "/")+"/")
}

// stem returns a file's name without its directory and extension.
func stem(location string) string {
	name := path.Base(storage.Canonical(location))
	return strings.TrimSuffix(name, path.Ext(name))
}

// anyDate stands for ${date} in a location that becomes a glob. No path or environment variable can hold it.
const anyDate = "\x00"

// globOfDates returns a glob that matches the location with any date in place of anyDate.
func globOfDates(location string) string {
	if !strings.Contains(location, anyDate) {
		return location
	}
	base, settings := storage.CutSettings(location)
	return strings.NewReplacer(anyDate, "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]", "[", "[[]", "*", "[*]", "?", "[?]").Replace(base) + settings
}
