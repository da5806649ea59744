package alerts

import (
	"context"
	"fmt"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// explainScenario says what a scenario changes, as in "; scenario 3 is: fail edge L02 and edge L03". It is empty for
// one that the user has named, for a draw, and for one whose number is that of an edge without an id.
func explainScenario(ctx context.Context, today namedResult, name string) (text string, err error) {
	if job := today.Manifest.Job(); name == "" || job.EachEdge+job.EachNode+job.EachGroup == "" {
		return "", nil
	}
	columns, kinds := []stored.Column{stored.Text("scenario"), stored.Text("change"), stored.Float("value")}, []string{"edge_id", "edge", "node", "group"}
	const firstTarget = 3
	for _, half := range []string{"", "second_"} {
		for _, kind := range kinds {
			columns = append(columns, stored.Text(half+kind).IfPresent())
		}
	}
	err = today.Scan(ctx, "scenarios", 1, columns, func(_ int, b *stored.Batch) error {
		var digits [24]byte
		for i := range b.Columns[0].Len() {
			if string(b.Columns[0].Format(digits[:0], i)) != name {
				continue
			}
			var targets []string
			for half := b.Columns[firstTarget:]; len(half) > 0; half = half[len(kinds):] {
				for k, kind := range kinds {
					if half[k] != nil && !half[k].IsNull(i) {
						target := half[k].String(i)
						if kind == "node" {
							target = today.node(target)
						}
						targets = append(targets, fmt.Sprintf("%s %.60s", strings.TrimSuffix(kind, "_id"), target))
						break
					}
				}
			}
			change := b.Columns[1].String(i)
			if !b.Columns[2].IsNull(i) {
				change += "=" + words.Exact(b.Columns[2].Floats[i]) + " on"
			}
			if what := strings.Join(targets, " and "); what != "edge "+name {
				text = fmt.Sprintf("; scenario %s is: %s %s", name, change, what)
			}
		}
		return nil
	})
	return text, err
}
