package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// headings are the groups of flags, in the order of --help: first what a newcomer needs, then the way of the data.
// The last is for the flags that have no heading, such as --help itself.
var headings = []string{
	"Main", "Analysis", "Network", "Shared risks", "Random draws", "Loads", "Columns", "Meaning of the rows", "Reading", "Writing", "Page", "Nightly runs",
	"Cluster", "Machine and log", "",
}

func headingOf(flag cli.Flag) string { return flag.(cli.CategorizableFlag).GetCategory() }

// helpTemplate lists a command's flags under their headings. The library would sort both by the alphabet.
func helpTemplate(flags []cli.Flag) string {
	template, _, _ := strings.Cut(cli.CommandHelpTemplate, "{{if .VisibleFlagCategories}}")
	for _, heading := range headings {
		title := map[string]string{"Main": "MAIN OPTIONS", "": "OTHER OPTIONS"}[heading]
		if heading != "" && !slices.ContainsFunc(flags, func(flag cli.Flag) bool { return headingOf(flag) == heading }) {
			continue
		}
		template += fmt.Sprintf("\n\n%s:{{range .VisibleFlags}}{{if eq .GetCategory %q}}\n   {{.}}{{end}}{{end}}",
			cmp.Or(title, strings.ToUpper(heading)), heading)
	}
	return template + "\n"
}
