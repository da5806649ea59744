package main

import (
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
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
with edgetol run --cluster. Every worker must see the jobs' tables and results under the same paths or in an object store.
TLS and the API key come from Temporal's usual TEMPORAL_* variables and temporal.toml.

Examples:
  edgetol worker --cluster temporal.internal:7233
  TEMPORAL_PROFILE=cloud edgetol worker --task-queue planning --memory-limit 48GiB`,
		Flags: slices.Concat(connectionFlags("Temporal's `HOST:PORT` (default: TEMPORAL_ADDRESS, or localhost:7233)"),
			jobFlags(&settings, machine), profileFlags()),
		Action: profiled(func(c *cli.Context) error {
			if lite {
				return needsFullBuild("worker")
			}
			if c.Args().Present() {
				return fault.Input("unexpected argument %q; give Temporal's address with --cluster", c.Args().First())
			}
			if !slices.Contains([]string{"", "text", "json"}, settings.LogFormat) {
				return fault.Input("--log-format %q is not known; use text or json", settings.LogFormat)
			}
			limitCores(settings)
			return work(c, settings)
		}),
	}}
}

func connectionFlags(address string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "cluster", Category: "Cluster", Usage: address},
		&cli.StringFlag{Name: "namespace", Category: "Cluster", Usage: "Temporal's `NAMESPACE` (default: TEMPORAL_NAMESPACE, or default)"},
		&cli.StringFlag{Name: "task-queue", Category: "Cluster", Usage: "the workers' `QUEUE` (default: TEMPORAL_TASK_QUEUE, or edgetol)"},
	}
}

// clusterFlags are those of the command "run".
func clusterFlags() []cli.Flag {
	return append(connectionFlags("run on the workers of Temporal at `HOST:PORT`, or attach to the run there"),
		&cli.IntFlag{Name: "tasks", Category: "Cluster", Base: 10, Usage: "cut each step on the cluster into about `N` tasks (default: by its size)"},
		&cli.StringFlag{Name: "schedule", Category: "Cluster", Usage: "have the cluster run the job at the times of a `CRON` line, such as '0 2 * * *'"},
		&cli.StringFlag{Name: "time-zone", Category: "Cluster", Usage: "the `ZONE` of the schedule and its ${date}, such as Europe/Berlin (default: UTC)"},
		&cli.BoolFlag{Name: "unschedule", Category: "Cluster", Usage: "remove the job's schedule from the cluster"})
}

// checkClusterFlags refuses those that would otherwise be ignored.
func checkClusterFlags(c *cli.Context) error {
	for _, flag := range clusterFlags() {
		switch name := flag.Names()[0]; {
		case c.IsSet(name) && lite:
			return needsFullBuild("--" + name)
		case c.IsSet(name) && !c.IsSet("cluster"):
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

func needsFullBuild(asked string) error {
	return fault.Input("%s: this is the lite build, which has no clusters; `make build` builds the full one", asked)
}
