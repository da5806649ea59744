package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/testdata/deltalog"
)

func init() { suites["lake"] = benchLake }

const edgeColumns = "src:long dst:long weight:double"

func benchLake() {
	net := generate(randomNet)
	delta := deltaTable("random-delta", func(d *deltalog.Table) { writeWithDeletes(d, net.edges(), 100) })
	both := medians(func() measurement { return runJob(net.job("widest")...) },
		func() measurement { return runJob("widest", "--edges", delta, "--pairs", net.pairs()) })
	plain := showJob("random", both[0])
	atMost("as Delta, 100 files, 1% deleted / random", showJob("random as Delta", both[1]).seconds/plain.seconds, 1.2)

	open := func(commits int) func() measurement {
		log := deltaTable(fmt.Sprint("delta-log-", commits), func(d *deltalog.Table) { writeLongLog(d, commits) })
		return func() measurement { return runJob("mst", "--edges", log) }
	}
	both = medians(open(1000), open(10000))
	short := showJob("a Delta log of 1,000 commits", both[0])
	atMost("10,000 commits / 1,000", showJob("a Delta log of 10,000 commits", both[1]).seconds/short.seconds, 10)
}

// deltaTable returns the folder of a table, and writes it unless an earlier run has.
func deltaTable(name string, write func(*deltalog.Table)) string {
	folder := filepath.Join(scratch, name)
	if _, err := os.Stat(folder); err != nil {
		check(os.RemoveAll(folder + ".new"))
		write(&deltalog.Table{Dir: folder + ".new"})
		check(os.Rename(folder+".new", folder))
	}
	return folder
}

func emptyEdges() []column.Vector {
	return []column.Vector{{Kind: column.Int}, {Kind: column.Int}, {Kind: column.Float}}
}

// writeWithDeletes copies edges into so many files, and deletes one row in a hundred.
func writeWithDeletes(d *deltalog.Table, edges string, files int64) {
	ctx, random := context.Background(), rand.New(rand.NewPCG(1, 2))
	from := must(table.Open(ctx, edges, table.ReadOptions{}))
	left, _ := from.Rows()
	each := int((left + files - 1) / files)
	actions := []deltalog.Object{deltalog.Protocol(), deltalog.Metadata(edgeColumns, "")}
	block, deleted := emptyEdges(), []int(nil)
	for chunk, err := range from.Chunks(ctx, []table.Want{{Name: "src"}, {Name: "dst"}, {Name: "weight", As: table.AsNumber}}) {
		check(err)
		check(chunk.Read(ctx, func(b *table.Batch) error {
			for row := range b.Rows {
				if random.IntN(100) == 0 {
					deleted = append(deleted, block[0].Len())
				}
				for c := range block {
					block[c].AppendFrom(&b.Columns[c], row)
				}
				if left--; block[0].Len() == each || left == 0 {
					file := d.Parquet(fmt.Sprintf("part-%03d.parquet", len(actions)), "src dst weight", block)
					actions, block, deleted = append(actions, d.Without(file, false, deleted...).Add()), emptyEdges(), nil
				}
			}
			return nil
		}))
	}
	d.Commit(actions...)
}

// writeLongLog has no checkpoint. Each commit adds a file of one edge, so the snapshot grows with the log.
func writeLongLog(d *deltalog.Table, commits int) {
	d.Commit(deltalog.Protocol(), deltalog.Metadata(edgeColumns, ""))
	for i := range int64(commits - 1) {
		edge := emptyEdges()
		edge[0].AppendInt(i)
		edge[1].AppendInt(i + 1)
		edge[2].AppendFloat(1)
		d.Commit(d.Parquet(fmt.Sprintf("part-%05d.parquet", i), "src dst weight", edge).Add())
	}
}
