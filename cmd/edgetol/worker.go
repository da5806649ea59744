package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/jobs/cluster"
)

func workerCommands() []*cli.Command {
	settings := jobs.Job{Stderr: os.Stderr}
	machine := jobs.Command{Options: []string{"workers", "memory-limit", "quiet", "log-format"}, Help: map[string]string{
		"workers":      "use N cores (default: the job's, or all)",
		"memory-limit": "stay under this SIZE, such as 1GiB (default: the job's, or what the machine has)",
		"quiet":        "log no tasks, only warnings and errors",
	}}
	return []*cli.Command{{
		Name: "worker", Usage: "take tasks from a Temporal cluster",
		Description: `Runs until it is stopped, one task at a time on all its cores. Start one on each machine, then submit
with edgetol run --cluster. Every worker must see the jobs' tables and results under the same paths or on S3.
TLS and the API key come from Temporal's usual TEMPORAL_* variables and temporal.toml.

Examples:
  edgetol worker --cluster temporal.internal:7233
  TEMPORAL_PROFILE=cloud edgetol worker --task-queue planning --memory-limit 48GiB`,
		Flags: slices.Concat(connectionFlags("Temporal's `HOST:PORT` (default: TEMPORAL_ADDRESS, or localhost:7233)"),
			jobFlags(&settings, machine), profileFlags()),
		Action: profiled(func(c *cli.Context) error {
			if c.Args().Present() {
				return fault.Input("unexpected argument %q; give Temporal's address with --cluster", c.Args().First())
			}
			if !slices.Contains([]string{"", "text", "json"}, settings.LogFormat) {
				return fault.Input("--log-format %q is not known; use text or json", settings.LogFormat)
			}
			limitCores(settings)
			return clusterOf(c).Work(c.Context, settings)
		}),
	}}
}

func connectionFlags(address string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "cluster", Usage: address},
		&cli.StringFlag{Name: "namespace", Usage: "Temporal's `NAMESPACE` (default: TEMPORAL_NAMESPACE, or default)"},
		&cli.StringFlag{Name: "task-queue", Usage: "the workers' `QUEUE` (default: TEMPORAL_TASK_QUEUE, or edgetol)"},
	}
}

func clusterOf(c *cli.Context) cluster.Cluster {
	return cluster.Cluster{Address: c.String("cluster"), Namespace: c.String("namespace"), Queue: c.String("task-queue")}
}

// clusterFlags are those of the command "run".
func clusterFlags() []cli.Flag {
	return append(connectionFlags("run on the workers of Temporal at `HOST:PORT`, or attach to the run there"),
		&cli.IntFlag{Name: "tasks", Base: 10, Usage: "cut each step on the cluster into about `N` tasks (default: by its size)"},
		&cli.StringFlag{Name: "schedule", Usage: "have the cluster run the job at the times of a `CRON` line, such as '0 2 * * *'"},
		&cli.StringFlag{Name: "time-zone", Usage: "the `ZONE` of the schedule and its ${date}, such as Europe/Berlin (default: UTC)"},
		&cli.BoolFlag{Name: "unschedule", Usage: "remove the job's schedule from the cluster"})
}

// checkClusterFlags refuses those that would otherwise be ignored.
func checkClusterFlags(c *cli.Context) error {
	for _, flag := range clusterFlags()[1:] {
		if name := flag.Names()[0]; c.IsSet(name) && !c.IsSet("cluster") {
			return fault.Input("--%s is for a cluster; add --cluster HOST:PORT", name)
		}
	}
	switch scheduling := c.IsSet("schedule"); {
	case c.IsSet("cluster") && c.String("cluster") == "":
		return fault.Input("--cluster is empty; give Temporal's HOST:PORT")
	case c.IsSet("time-zone") && !scheduling:
		return fault.Input("--time-zone is for a schedule; add --schedule CRON")
	case scheduling && c.Bool("unschedule"):
		return fault.Input("give either --schedule or --unschedule")
	case c.Bool("dry-run") && (scheduling || c.Bool("unschedule")):
		return fault.Input("--dry-run plans one run; leave out --schedule and --unschedule")
	}
	return nil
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
