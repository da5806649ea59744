package storage_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
)

func ExampleBegin() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	staging, err := storage.Begin(ctx, dir, false)
	check(err)
	defer func() { check(staging.Abort()) }()

	encoder := table.NewEncoder([]column.Field{{Name: "edge", Kind: column.Int}}, table.WriteOptions{Format: table.Parquet})
	writer := encoder.NewWriter(func(part int) (io.WriteCloser, error) {
		return staging.Create(ctx, fmt.Sprintf("edges/part-%05d.parquet", part))
	})
	block, err := encoder.Encode([]column.Vector{{Kind: column.Int, Ints: []int64{4, 8, 15}}})
	check(err)
	check(writer.Write(block))
	check(writer.Close())
	check(staging.Commit(ctx))

	objects, err := storage.List(ctx, dir)
	check(err)
	for _, object := range objects {
		fmt.Println(object.Name)
	}
	// Output:
	// _SUCCESS
	// edges/part-00000.parquet
}
