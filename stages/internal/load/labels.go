package load

import (
	"context"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// LabelNames are the columns that may hold a node's label, the likeliest first.
var LabelNames = []string{"label", "alias", "name"}

// readLabels lets a job name nodes by the labels that a graph's file gives them: networkx, for one, writes GML with the
// user's names as labels. A label counts only if it can mean nothing else.
func (e *Edges) readLabels() {
	ctx := context.Background() // listed nodes are in memory
	idOf := map[string]string{} // empty for what is in doubt
	for _, s := range e.selected {
		nodes, ok := s.Table.Nodes()
		if !ok {
			continue
		}
		at := slices.IndexFunc(LabelNames, func(name string) bool { return len(named(nodes.Columns(), name)) > 0 })
		if at < 0 {
			continue
		}
		wants := []table.Want{{Name: "node", As: table.AsText}, {Name: named(nodes.Columns(), LabelNames[at])[0], As: table.AsText}}
		for chunk, err := range nodes.Chunks(ctx, wants) {
			if err == nil {
				err = chunk.Read(ctx, func(b *table.Batch) error {
					for row := range b.Rows {
						id, label := b.Columns[0].String(row), b.Columns[1].String(row)
						if earlier, seen := idOf[label]; !seen || earlier == id {
							idOf[label] = id
						} else {
							idOf[label] = ""
						}
						idOf[id] = ""
					}
					return nil
				})
			}
			if err != nil {
				return // the network does not depend on its labels
			}
		}
	}
	aliases := map[string]int32{}
	for label, id := range idOf {
		if node := e.Nodes.Number(id); node != ids.Unknown && strings.Trim(label, "-0123456789") != "" && !isNullLike(label) {
			aliases[label] = node
		}
	}
	e.Nodes.SetAliases(aliases)
}
