//go:build lite

package main

import (
	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/jobs"
)

// lite says that this build leaves Temporal out. It keeps the flags, so that the help is the same.
const lite = true

func work(*cli.Context, jobs.Job) error                { return needsFullBuild("worker") }
func runOnCluster(*cli.Context, jobs.File) error       { return needsFullBuild("--cluster") }
func changeSchedule(*cli.Context, jobs.Settings) error { return needsFullBuild("--schedule") }
