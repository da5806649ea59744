package jobs_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/edgetol/edgetol/jobs"
)

// links stands for any source of records, such as a database driver or an IPC stream.
func links() array.RecordReader {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "src", Type: arrow.BinaryTypes.String},
		{Name: "dst", Type: arrow.BinaryTypes.String},
		{Name: "weight", Type: arrow.PrimitiveTypes.Int32},
	}, nil)
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	builder.Field(0).(*array.StringBuilder).AppendValues([]string{"Leeds", "York", "Leeds"}, nil)
	builder.Field(1).(*array.StringBuilder).AppendValues([]string{"York", "Hull", "Hull"}, nil)
	builder.Field(2).(*array.Int32Builder).AppendValues([]int32{100, 40, 10}, nil)
	reader, err := array.NewRecordReader(schema, []arrow.Record{builder.NewRecord()})
	if err != nil {
		log.Fatal(err)
	}
	return reader
}

func ExampleRunArrow() {
	ctx, edges := context.Background(), links()
	defer edges.Release()
	output, err := jobs.RunArrow(ctx, jobs.Job{Command: "widest", From: "Leeds", To: "Hull"}, jobs.Inputs{"edges": edges})
	if err != nil {
		fmt.Println(err)
		return
	}
	tolerances, err := output.Table(ctx, "tolerances")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer tolerances.Release()
	for tolerances.Next() {
		record := tolerances.Record()
		column := func(name string) arrow.Array { return record.Column(record.Schema().FieldIndices(name)[0]) }
		fmt.Println("edges", column("edge"), "can fall by", column("lower"), "and rise by", column("upper"))
	}
	if err := tolerances.Err(); err != nil {
		fmt.Println(err)
	}
	// Output: edges [0 1 2] can fall by [90 30 +Inf] and rise by [+Inf +Inf 30]
}

func ExampleOpen() {
	ctx := context.Background()
	output, err := jobs.Open(ctx, "../testdata/formats/result-v1")
	if err != nil {
		log.Fatal(err)
	}
	pairs, err := output.Table(ctx, "pairs")
	if err != nil {
		log.Fatal(err)
	}
	defer pairs.Release()
	fmt.Println(output.Rows["pairs"], "pairs")
	for pairs.Next() {
		fmt.Println(pairs.Record().Column(pairs.Schema().FieldIndices("value")[0]))
	}
	if err := pairs.Err(); err != nil {
		fmt.Println(err)
	}
	// Output:
	// 5 pairs
	// [200 100 100 40 10]
}
