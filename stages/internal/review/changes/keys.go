package changes

import (
	"context"
	"errors"
	"hash/maphash"
	"math"
	"math/bits"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// key stands for a pair or an edge in both results. Integers go into it as they are, and text as a hash. The seeds
// are drawn for each process, so no input can be made to collide.
type key struct{ a, b uint64 }

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

// word stands for an id. The integer 7 and the text "7" are the same id.
func word(ids *column.Vector, i, seed int) uint64 {
	if ids.Kind == column.Int {
		return uint64(ids.Ints[i])
	}
	if integer, ok := column.ParseInt(ids.Text(i)); ok {
		return uint64(integer)
	}
	return maphash.Bytes(seeds[seed], ids.Text(i))
}

func idKey(ids *column.Vector, i int) key { return key{word(ids, i, 0), word(ids, i, 1)} }

// hash spreads keys evenly.
func (k key) hash() uint64 {
	mix := func(x uint64) uint64 {
		high, low := bits.Mul64(x^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
		return high ^ low
	}
	return mix(mix(k.a) + mix(^k.b)*3)
}

// edgeKeys says how edges are matched.
type edgeKeys struct{ byID, directed bool }

func (c *comparison) chooseKeys(ctx context.Context) (err error) {
	// The tables of a mixed network do not say which edges are two-way, and so may have changed ends.
	oneWay := func(r analysis.Result) bool {
		return r.Directed && (r.Manifest.Network() == nil || r.Manifest.Network().Direction != run.Mixed)
	}
	c.keys.directed = oneWay(c.before) && oneWay(c.after)
	// Merged rows have the id of whichever came first.
	if c.before.Option("merge-parallel")+c.after.Option("merge-parallel") == "" {
		c.keys.byID, err = c.bothHave(ctx, c.problem.Tables.Edges, "edge_id")
	}
	return err
}

// ofEdge is the key of the edge between two words, whose id is ids[i]. The ends count beside the id, which may repeat.
func (k edgeKeys) ofEdge(src, dst uint64, ids *column.Vector, i int) key {
	if !k.directed && src > dst {
		src, dst = dst, src
	}
	if k.byID && ids != nil {
		return key{key{src, dst}.hash(), word(ids, i, 0)}
	}
	return key{src, dst}
}

func (k edgeKeys) of(e edgeRow) key {
	return k.ofEdge(word(e.columns[srcColumn], e.i, 0), word(e.columns[dstColumn], e.i, 0), e.columns[idColumn], e.i)
}

// The places of the columns that scanEdges always reads.
const (
	numberColumn = iota
	idColumn
	srcColumn
	dstColumn
	moreColumns
)

// edgeRow is a row of a table that describes edges. It is valid during the call that gets it.
type edgeRow struct {
	columns []*column.Vector
	i       int
}

// scanEdges calls each with the rows of a table, as stored.Result.Scan does with batches.
func scanEdges(ctx context.Context, r analysis.Result, table string, workers int, more []stored.Column, each func(worker int, e edgeRow) error) error {
	columns := append([]stored.Column{stored.Int("edge"), stored.Text("edge_id").IfPresent(), stored.Text("src"), stored.Text("dst")}, more...)
	return r.Scan(ctx, table, workers, columns, func(worker int, b *stored.Batch) error {
		for i := range b.Rows {
			if err := each(worker, edgeRow{b.Columns, i}); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e edgeRow) number() int64 { return e.columns[numberColumn].Ints[e.i] }

// more returns one of the further columns as a number: NaN for null or absent, and 1 for true.
func (e edgeRow) more(place int) float64 { return numberAt(e.columns[moreColumns+place], e.i) }

func numberAt(values *column.Vector, i int) float64 {
	switch {
	case values == nil || values.IsNull(i):
		return none
	case values.Kind == column.Float:
		return values.Floats[i]
	case values.Kind == column.Int:
		return float64(values.Ints[i])
	case values.Bools[i]:
		return 1
	}
	return 0
}

// change describes the edge, but for its number, which differs between the results.
func (e edgeRow) change(kind string) Change {
	change := newChange(kind)
	change.Src, change.Dst = e.columns[srcColumn].String(e.i), e.columns[dstColumn].String(e.i)
	if ids := e.columns[idColumn]; ids != nil {
		change.EdgeID = ids.String(e.i)
	}
	return change
}

// bothHave reports whether a table has a column of ids in both results. An empty table has nothing to disagree with.
func (c *comparison) bothHave(ctx context.Context, table, ids string) (bool, error) {
	with, without, enough := 0, 0, errors.New("one batch is enough")
	for _, r := range []analysis.Result{c.before, c.after} {
		columns := []stored.Column{stored.Text("src"), stored.Text(ids).IfPresent()}
		err := r.Scan(ctx, table, 1, columns, func(_ int, b *stored.Batch) error {
			if b.Columns[1] == nil {
				without++
			} else {
				with++
			}
			return enough
		})
		if err != nil && !errors.Is(err, enough) {
			return false, err
		}
	}
	if ids == "edge_id" && c.network != nil && c.network.ID == nil {
		without++
	}
	if with > 0 && without > 0 {
		c.note("Only one of the results has %s, so rows were matched by their ends.", ids)
	}
	return without == 0, nil
}

// rowOf returns -1 for NaN.
func rowOf(number float64) int64 {
	if math.IsNaN(number) {
		return -1
	}
	return int64(number)
}
