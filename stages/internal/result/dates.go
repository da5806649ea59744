package result

import (
	"regexp"

	"github.com/edgetol/edgetol/io/storage"
)

// DatePattern matches a date as ${date} writes it.
var DatePattern = regexp.MustCompile(`\d{4}-\d\d-\d\d`)

// DateOf returns the last date in the path of a location, or "" if it has none.
func DateOf(location string) string {
	path, _ := storage.CutSettings(location)
	dates := DatePattern.FindAllString(path, -1)
	if len(dates) == 0 {
		return ""
	}
	return dates[len(dates)-1]
}
