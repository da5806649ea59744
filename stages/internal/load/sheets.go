package load

import (
	"strings"

	"github.com/edgetol/edgetol/io/table"
)

// sheetNames are what people call the sheet of a table, beside its role.
var sheetNames = map[string][]string{
	"edges": {"links", "lines", "arcs", "branches", "network"},
	"pairs": {"demand", "demands", "traffic", "trips", "od"},
	"nodes": {"sites", "buses"},
}

// chooseSheet applies --sheet. ROLE=NAME is for one table. A bare name is for the edges, and for any other table that is
// in a workbook of its own.
func chooseSheet(options *table.ReadOptions, sheets []string, role string, besideEdges bool) {
	options.LikelySheets = append([]string{role}, sheetNames[role]...)
	if role != "edges" {
		options.Role = role
	}
	for _, sheet := range sheets {
		switch of, name, hasRole := strings.Cut(sheet, "="); {
		case hasRole && of == role:
			options.Sheet = name
			return
		case hasRole:
		case role == "edges":
			options.Sheet = sheet
		case !besideEdges:
			options.LikelySheets = append(options.LikelySheets, sheet)
		}
	}
}
