// Package summary prints a result's findings in a terminal: the page's story, in its words and order, but shorter.
package summary

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/review/findings"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// rowsShown is how many rows of each listing are printed.
const rowsShown = 10

// Print tells of the tables that a run has staged for its summary. network is the edges that it has read, and
// nodeName gives what a node is called.
func Print(ctx context.Context, r *run.Run, shown analysis.Result, network *load.Edges, nodeName func(id string) string, w io.Writer) error {
	found, err := findings.Gather(ctx, r.Machine, shown, findings.Brief)
	if err != nil {
		return err
	}
	// A first telling shows which edges are mentioned by their rows alone.
	mentioned := map[int64]*findings.DrawnEdge{}
	telling := findings.Telling{Brevity: findings.Brevities[0], Title: r.Job.Title, NodeName: nodeName, Find: func(row int64) *findings.DrawnEdge {
		if _, asked := mentioned[row]; !asked {
			mentioned[row] = nil
		}
		return mentioned[row]
	}}
	telling.Nodes, telling.Edges = int64(network.Nodes.Len()), int64(network.Len())
	found.Tell(telling)
	if err := lookUp(ctx, network, mentioned); err != nil {
		return err
	}
	tell(w, found.Tell(telling))
	return nil
}

// lookUp fills in edges by their rows, unless that means reading a large table again.
func lookUp(ctx context.Context, network *load.Edges, edges map[int64]*findings.DrawnEdge) error {
	if len(edges) == 0 || (network.Streamed() && network.Len() > findings.MostDrawn) {
		return nil
	}
	names := network.Nodes.Names()
	chunks, _ := network.Chunks(ctx)
	for chunk, err := range chunks {
		if err != nil {
			return err
		}
		err := chunk(ctx, func(batch *load.EdgeBatch) error {
			for row := range edges {
				i, found := int(row-batch.First), row >= batch.First && row < batch.First+int64(batch.Len())
				if batch.Rows != nil {
					i, found = slices.BinarySearch(batch.Rows, row)
				}
				if !found {
					continue
				}
				edges[row] = &findings.DrawnEdge{Row: row, Src: names.String(int(batch.Src[i])), Dst: names.String(int(batch.Dst[i]))}
				if batch.IDs != nil {
					edges[row].ID = batch.IDs.String(i)
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func tell(w io.Writer, story *findings.Story) {
	// The first fact is the time, which a reader at the terminal knows.
	fmt.Fprintf(w, "%s\n%s: %s\n%s\n\n", story.Verdict, story.Title, strings.Join(story.Facts[1:], ", "), story.Reading)
	width := 0
	for _, tile := range story.Tiles {
		width = max(width, len([]rune(tile.Figure)))
	}
	for _, tile := range story.Tiles {
		fmt.Fprintf(w, "  %*s %s\n", width, tile.Figure, withDetail(tile.Label, tile.Detail))
	}
	for _, l := range story.Tables {
		if !l.PageOnly && len(l.Rows) > 0 {
			printListing(w, l)
		}
	}
	fmt.Fprintln(w, "\nAdd --out DIR to write the tables in full, and --report for a page.")
}

func withDetail(text, detail string) string {
	if detail == "" {
		return text
	}
	return text + " (" + detail + ")"
}

// printListing leaves out the columns that say nothing of the rows that it prints.
func printListing(w io.Writer, l *findings.Listing) {
	shown := l.Rows[:min(len(l.Rows), rowsShown)]
	var header []string
	rows := make([][]string, len(shown))
	for c, column := range l.Columns {
		if column.PageOnly || !slices.ContainsFunc(shown, func(row []findings.Cell) bool { return row[c].Text != "" && row[c].Text != findings.NoLimit }) {
			continue
		}
		if header = append(header, column.Name); column.Numeric {
			header[len(header)-1] = ">" + column.Name
		}
		for i, row := range shown {
			rows[i] = append(rows[i], withDetail(row[c].Text, row[c].Detail))
		}
	}
	title := l.Title
	if l.Total > int64(len(shown)) {
		title += fmt.Sprintf(" (%d of %s)", len(shown), words.Whole(l.Total))
	}
	words.Table(w, title, header, rows)
}
