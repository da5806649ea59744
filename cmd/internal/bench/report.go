package main

import (
	"os"
	"path/filepath"
)

func init() { suites["report"] = benchReport }

func benchReport() {
	// The job runs anew, as the page needs its result.
	job := timeJob("random", generate(randomNet).job("widest")...)
	page := filepath.Join(scratch, "report.html")
	defer os.Remove(page)
	report := median(func() measurement {
		_, m := execute(binary, "report", result, "--out", page, "--quiet")
		return m
	})
	show("the page of random", report.seconds, "s")
	show("the page of random, peak MiB", report.mebibytes, "")
	atMost("the page of random / random", report.seconds/job.seconds, 1)
	atMost("the page of random, MB", float64(must(os.Stat(page)).Size())/1e6, 3)
}
