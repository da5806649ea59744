package index

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
)

// lookup finds the edges of an index by row number or id. It keeps the files that it has read, as far as they fit.
type lookup struct {
	*Saved
	by        string
	cached    map[int64]*kernels.Shard
	cacheSize int

	ids   *ids.Dictionary // nil until an id is asked for
	rowOf []int64         // by id number; severalRows where edges share the id
}

const severalRows = -1

// unknownEdge says why a name is no edge of the index.
type unknownEdge string

func (e unknownEdge) Error() string { return string(e) }

func (l *lookup) find(ctx context.Context, name string) (kernels.Edge, error) {
	row, err := strconv.ParseInt(name, 10, 64)
	switch {
	case l.by == "number" && err != nil:
		return kernels.Edge{}, unknownEdge("is not a row number; give a whole number")
	case l.by == "id" || err != nil:
		if row, err = l.rowOfID(ctx, name); err != nil {
			return kernels.Edge{}, err
		}
	}
	if row < 0 || row >= l.Edges.Total {
		return kernels.Edge{}, unknownEdge(fmt.Sprintf("is not an edge; give a row number from 0 to %d, or an id with --by id", l.Edges.Total-1))
	}
	if _, kept := l.Edges.Find(row); !kept {
		return kernels.Edge{}, unknownEdge("is a row that was skipped or merged; ask for another edge")
	}
	edges, err := l.file(ctx, row/fileRows)
	if err != nil {
		return kernels.Edge{}, err
	}
	e, found := slices.BinarySearch(edges.Rows, row)
	if !found {
		return kernels.Edge{}, l.files.damaged("edge %d is missing", row)
	}
	return edges.Edge(e), nil
}

func (l *lookup) file(ctx context.Context, part int64) (*kernels.Shard, error) {
	if edges := l.cached[part]; edges != nil {
		return edges, nil
	}
	edges := new(kernels.Shard)
	if part >= int64(len(l.edgeFiles)) {
		return edges, nil
	}
	err := l.edgeFiles[part](ctx, func(b *load.EdgeBatch) error {
		edges.Src, edges.Dst = append(edges.Src, b.Src...), append(edges.Dst, b.Dst...)
		edges.Weight, edges.Rows = append(edges.Weight, b.Weight...), append(edges.Rows, b.Rows...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(l.cached) >= l.cacheSize {
		clear(l.cached)
	}
	l.cached[part] = edges
	return edges, nil
}

func (l *lookup) rowOfID(ctx context.Context, id string) (int64, error) {
	if l.Edges.ID == nil {
		return 0, unknownEdge("is not a row number, and the index has no edge ids; give a row number, or build the index with --id-col")
	}
	if l.ids == nil {
		if err := l.readIDs(ctx); err != nil {
			return 0, err
		}
	}
	switch number := l.ids.Number(id); {
	case number == ids.Unknown:
		return 0, unknownEdge("is not the edge_id of any edge; check its spelling")
	case l.rowOf[number] == severalRows:
		return 0, unknownEdge("is the edge_id of several edges; give a row number")
	default:
		return l.rowOf[number], nil
	}
}

func (l *lookup) readIDs(ctx context.Context) error {
	// An id takes about as much memory as two edges of a cached file.
	if 2*len(l.edgeFiles) > l.cacheSize || l.Edges.Len() > ids.Most {
		return unknownEdge("is an id, but the index's ids do not fit in memory; give a row number, or raise --memory-limit")
	}
	l.ids = ids.New()
	for _, read := range l.edgeFiles {
		err := read(ctx, func(b *load.EdgeBatch) error {
			numbers := make([]int32, b.Len())
			l.ids.Add(b.IDs, numbers)
			for e, number := range numbers {
				if int(number) < len(l.rowOf) {
					l.rowOf[number] = severalRows
				} else {
					l.rowOf = append(l.rowOf, b.Rows[e])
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
