package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/stored"
	"github.com/edgetol/edgetol/stages/internal/summary"
	"github.com/edgetol/edgetol/stages/spec"
)

// Plan checks a job as far as that is quick, and prints what Run would do. It opens every input, and reads the pairs
// and the start of the edges. It writes nothing else. awaited says whether an earlier job has yet to write a location.
func (s *Session) Plan(ctx context.Context, command Command, job spec.Job, awaited func(location string) bool, w io.Writer) (err error) {
	if err := CheckOutputs(ctx, job, job); err != nil {
		return err
	}
	stdout := &checkedOutput{to: w}
	defer func() { err = cmp.Or(err, stdout.err) }()
	job.Stdout, job.Quiet = nil, true
	r, err := run.Start(job, &s.cache)
	if err != nil {
		return err
	}
	defer r.Close()
	r.DryRun = true
	p := planner{run: r, w: stdout}
	ready, err := p.inputs(ctx, command, awaited)
	if err != nil || job.Out == "" || command.outIsNoResult {
		return err
	}
	if p.edges != nil {
		p.line("tables", "%s", p.tables())
		p.line("memory", "%s", p.memory())
	}
	if err := p.reporting(ctx); err != nil {
		return err
	}
	return p.destination(ctx, ready)
}

type planner struct {
	run   *run.Run
	w     io.Writer
	edges *load.Sample // nil if they were not read
}

func (p *planner) line(label, format string, args ...any) {
	fmt.Fprintf(p.w, "  %-10s %s\n", label, summary.Printable(fmt.Sprintf(format, args...)))
}

// inputs describes the input tables, and reports whether all are there already.
func (p *planner) inputs(ctx context.Context, command Command, awaited func(string) bool) (ready bool, err error) {
	r, inputs := p.run, inputsOf(&p.run.Job)
	ready = !slices.ContainsFunc(inputs, func(input spec.Option) bool { return awaited(*input.Value.(*string)) })
	// An analysis of --edges stops where it would read them. Any other command would do its work.
	if ready && slices.Contains(command.Options, "edges") && r.Job.Index == "" {
		if err := command.run(ctx, r); !errors.As(err, &p.edges) {
			return false, err
		}
	}
	for _, input := range inputs {
		location := *input.Value.(*string)
		if awaited(location) {
			p.line(input.Name, "%s: written by an earlier analysis", storage.Redact(location))
			continue
		}
		files, err := filesOf(ctx, r, input)
		if err != nil {
			return false, err
		}
		var size uint64
		for _, file := range files {
			size += uint64(max(file.Size, 0))
		}
		p.line(input.Name, "%s: %s, %s%s", storage.Redact(location), summary.Count(len(files), "file"), humanize.IBytes(size), p.contents(input.Name))
	}
	return ready, nil
}

func (p *planner) contents(table string) string {
	if table == "edges" && p.edges != nil {
		return fmt.Sprintf(", %s (%s)", p.rows(1), strings.Join(p.edges.Columns, ", "))
	}
	if input, read := stored.Staged(p.run).Input(table); read {
		return ", " + summary.Count(input.Rows, "row")
	}
	return ""
}

// rows counts a table that has some rows for each edge.
func (p *planner) rows(perEdge int64) string {
	if p.edges.Counted {
		return summary.Count(perEdge*p.edges.Rows, "row")
	}
	return "about " + summary.Count(perEdge*p.edges.Rows, "row")
}

func (p *planner) tables() string {
	job, pairs := &p.run.Job, int64(1)
	if input, read := stored.Staged(p.run).Input("pairs"); read {
		pairs = input.Rows - input.Rejected
	}
	upTo := func(perEdge int64) string { return "up to " + p.rows(perEdge) }
	switch {
	case job.Command == "index":
		return "edges: " + p.rows(1)
	case job.Command == "sweep":
		return "outcomes: up to " + summary.Count(pairs, "row") + " for each scenario"
	case job.Pairs == "" && job.To == "" && job.Layout == "none":
		return "no tolerances"
	case job.Pairs == "" && job.To == "":
		return "tolerances: " + p.rows(1)
	}
	tables := fmt.Sprintf("pairs: %s; edges: %s", summary.Count(pairs, "row"), upTo(1))
	switch job.Layout {
	case "dense":
		return tables + "; tolerances: " + p.rows(pairs)
	case "sparse":
		return tables + "; tolerances: " + upTo(pairs) + ", and mostly far fewer"
	}
	return tables
}

func (p *planner) memory() string {
	const bytesPerEdge, bytesPerName = 16, 48
	needs := p.edges.Spec
	text := fmt.Sprintf("about %s, and %d bytes a node; the limit is %s",
		p.run.LimitFor(needs.Bytes+p.edges.Rows*(bytesPerEdge+needs.BytesPerEdge)), needs.BytesPerNode+bytesPerName, humanize.IBytes(uint64(p.run.MemoryLimit)))
	if needs.Fold != nil && p.run.Job.MergeParallel == "" {
		text += ", and edges that do not fit are read twice"
	}
	return text
}

func (p *planner) reporting(ctx context.Context) error {
	job := &p.run.Job
	switch baseline, err := prepare(ctx, p.run); {
	case err != nil:
		return err
	case baseline != nil:
		p.line("baseline", "%s", storage.Redact(baseline.Location))
	case job.Baseline != "":
		p.line("baseline", "none yet")
	}
	if len(job.Alerts) > 0 {
		p.line("alerts", "%s", strings.Join(job.Alerts, "; "))
	}
	if job.Report {
		p.line("page", "%s", storage.Redact(storage.Join(job.Out, ownPage)))
	}
	return nil
}

// destination says what would happen at --out, or refuses it as the run would.
func (p *planner) destination(ctx context.Context, ready bool) error {
	job := p.run.Job
	out := storage.Redact(job.Out)
	_, found, err := earlierResult(ctx, job)
	if err != nil {
		return err
	}
	if !found {
		files, err := storage.List(ctx, job.Out)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if slices.ContainsFunc(files, func(file storage.Object) bool {
			return strings.HasPrefix(file.Name, ".edgetol/") && strings.HasSuffix(file.Name, "/plan")
		}) {
			p.line("out", "%s: an interrupted run's publishing would be finished or undone first", out)
			return nil
		}
		isUsers := func(file storage.Object) bool { return !strings.HasPrefix(file.Name, ".edgetol/") }
		isManifest := func(file storage.Object) bool { return file.Name == "_manifest.json" }
		if slices.ContainsFunc(files, isUsers) && (!job.Overwrite || !slices.ContainsFunc(files, isManifest)) {
			return fault.Input("%s is not empty and is not an earlier result; choose a new or empty directory", out)
		}
		p.line("out", "%s: would be written", out)
		return nil
	}
	skips := false
	if ready {
		if skips, err = upToDate(ctx, p.run); err != nil {
			return err
		}
	}
	switch {
	case skips:
		p.line("out", "%s: is up to date", out)
	case job.Overwrite:
		p.line("out", "%s: would be replaced", out)
	default:
		return fault.Input("%s holds an earlier result; to replace it, add --overwrite (in a job file, overwrite: true)", out)
	}
	return nil
}
