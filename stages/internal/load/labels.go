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

// readNodeLists takes in the nodes that graphs' files list. It lets a job name them by their labels: networkx, for one,
// writes GML with the user's names as labels. A label counts only if it can mean nothing else.
func (e *Edges) readNodeLists() {
	idOf := map[string]string{} // empty for what is in doubt
	for _, s := range e.selected {
		nodes, ok := s.Table.Nodes()
		if !ok {
			continue
		}
		wants := []table.Want{{Name: "node", As: table.AsText}}
		if at := slices.IndexFunc(LabelNames, func(name string) bool { return len(named(nodes.Columns(), name)) > 0 }); at >= 0 {
			wants = append(wants, table.Want{Name: named(nodes.Columns(), LabelNames[at])[0], As: table.AsText})
		}
		// The nodes are in memory, and the network does not depend on them.
		_ = eachBatch(context.Background(), nodes, wants, func(b *table.Batch) error {
			e.addIsolated(&b.Columns[0])
			for row := 0; row < b.Rows && len(wants) > 1; row++ {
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
	for _, nodes := range []*ids.Dictionary{e.Nodes, e.isolated} {
		aliases := map[string]int32{}
		for label, id := range idOf {
			if node := nodes.Number(id); node != ids.Unknown && id != "" && strings.Trim(label, "-0123456789") != "" && !isNullLike(label) {
				aliases[label] = node
			}
		}
		nodes.Complete(aliases)
	}
}
