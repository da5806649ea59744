package jobs_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/edgetol/edgetol/jobs"
)

func ExampleRun() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	result, err := jobs.Run(context.Background(), jobs.Job{
		Command: "widest",
		Edges:   "../testdata/demo/links.csv",
		Pairs:   "../testdata/demo/pairs.csv",
		Layout:  "dense",
		Out:     filepath.Join(folder, "result"),
	})
	os.RemoveAll(folder)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Rows["pairs"], "pairs,", result.Rows["tolerances"], "rows of tolerances")
	// Output: 5 pairs, 100 rows of tolerances
}
