//go:build !lite

package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/jobs/cluster"
)

const lite = false

func clusterOf(c *cli.Context) cluster.Cluster {
	return cluster.Cluster{Address: c.String("cluster"), Namespace: c.String("namespace"), Queue: c.String("task-queue")}
}

func work(c *cli.Context, settings jobs.Job) error { return clusterOf(c).Work(c.Context, settings) }

func runOnCluster(c *cli.Context, file jobs.File) error {
	results, err := clusterOf(c).Run(c.Context, file, c.Int("tasks"))
	return alertOr(err, results...)
}

// changeSchedule carries out --schedule or --unschedule.
func changeSchedule(c *cli.Context, settings jobs.Settings) error {
	schedule := cluster.Schedule{Location: c.Args().First(), Settings: settings,
		Cron: c.String("schedule"), TimeZone: c.String("time-zone"), Tasks: c.Int("tasks")}
	if c.Bool("unschedule") {
		id, err := clusterOf(c).Unschedule(c.Context, schedule)
		if err == nil {
			fmt.Fprintf(c.App.Writer, "Removed the schedule %s.\n", id)
		}
		return err
	}
	id, next, err := clusterOf(c).Schedule(c.Context, schedule)
	switch {
	case err != nil:
	case next.IsZero():
		fmt.Fprintf(c.App.Writer, "Registered the schedule %s, but none of its times is still to come.\n", id)
	default:
		fmt.Fprintf(c.App.Writer, "Registered the schedule %s. Its next run is at %s.\n", id, next.Format("2006-01-02 15:04 MST"))
	}
	return err
}
