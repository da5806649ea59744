package jobs

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
)

var (
	urlStart   = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+://`)
	queryStart = regexp.MustCompile(`\?[\w-]+=`)
)

// resolve returns a location that was given relative to dir.
func resolve(dir, location string) string {
	if location == "" || location == "-" || filepath.IsAbs(location) || urlStart.MatchString(location) {
		return location
	}
	return storage.Join(dir, filepath.ToSlash(location))
}

// cutQuery splits a URL before its settings. A local path has none.
func cutQuery(location string) (base, query string) {
	if at := queryStart.FindStringIndex(location); at != nil && urlStart.MatchString(location) {
		return location[:at[0]], location[at[0]:]
	}
	return location, ""
}

// within reports whether an absolute location is dir, or lies below it.
func within(dir, location string) bool {
	slashed := func(location string) string {
		base, _ := cutQuery(storage.Join(location))
		return strings.TrimSuffix(filepath.ToSlash(base), "/") + "/"
	}
	return strings.HasPrefix(slashed(location), slashed(dir))
}

// anyDate stands for ${date} in a location that becomes a glob. No path or environment variable can hold it.
const anyDate = "\x00"

// globOfDates returns a glob that matches the location with any date in place of anyDate.
func globOfDates(location string) string {
	if !strings.Contains(location, anyDate) {
		return location
	}
	base, query := cutQuery(location)
	return strings.NewReplacer(anyDate, "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]", "[", "[[]", "*", "[*]", "?", "[?]").Replace(base) + query
}
