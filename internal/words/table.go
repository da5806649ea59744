package words

import (
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"
)

const widestCell = 48

// Table prints a title and rows for a terminal. A heading that starts with ">" aligns its column to the right.
// Cells may hold users' text.
func Table(w io.Writer, title string, header []string, rows [][]string) {
	lines, widths := make([][]string, 0, 1+len(rows)), make([]int, len(header))
	for i, row := range append([][]string{header}, rows...) {
		cells := make([]string, len(row))
		for c, cell := range row {
			if i == 0 {
				cell = strings.TrimPrefix(cell, ">")
			}
			if cells[c] = Printable(cell); c < len(header)-1 {
				cells[c] = runewidth.Truncate(cells[c], widestCell, "…")
			}
			widths[c] = max(widths[c], runewidth.StringWidth(cells[c]))
		}
		lines = append(lines, cells)
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for _, cells := range lines {
		for c, cell := range cells {
			if strings.HasPrefix(header[c], ">") {
				cells[c] = runewidth.FillLeft(cell, widths[c])
			} else {
				cells[c] = runewidth.FillRight(cell, widths[c])
			}
		}
		fmt.Fprintln(w, strings.TrimRight("  "+strings.Join(cells, "  "), " "))
	}
}
