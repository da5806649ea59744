package jobs_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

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

// Name the columns where a table has several that could be the weight.
func ExampleReading() {
	var summary strings.Builder
	_, err := jobs.Run(context.Background(), jobs.Job{
		Command: "shortest",
		Edges:   "-",
		From:    "Leeds",
		To:      "Hull",
		Reading: jobs.Reading{SrcCol: "here", DstCol: "there", WeightCol: "minutes"},
		Stdin:   strings.NewReader("here,there,miles,minutes\nLeeds,York,25,40\nYork,Hull,38,60\n"),
		Stdout:  &summary,
	})
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(summary.String()) {
		if _, values, found := strings.Cut(line, "(Leeds to Hull)"); found {
			fmt.Println(strings.Fields(values)[0], "minutes")
		}
	}
	// Output: 100 minutes
}
