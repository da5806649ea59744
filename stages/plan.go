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

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/review"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// Plan checks a job as far as that is quick, and prints what Run would do. It opens every input, and reads the pairs
// and the start of the edges. It writes nothing else. awaited says whether an earlier job has yet to write a location.
func (s *Session) Plan(ctx context.Context, command Command, job spec.Job, awaited func(location string) bool, w io.Writer) (err error) {
	if err := CheckOutputs(ctx, job, job); err != nil {
		return err
	}
	if err := checkStreamed(analysisNamed(command.Name), &job); err != nil {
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
	p := planner{run: r, analysis: analysisNamed(command.Name), w: stdout}
	p.env = p.analysis.NewEnv(r, nil, nil)
	ready, err := p.inputs(ctx, awaited)
	if err == nil {
		err = p.pairSet()
	}
	if err == nil && job.StdoutTable != "" {
		p.line("stdout", "%s, as %s", job.StdoutTable, job.Format)
	}
	if err != nil || job.Out == "" || !command.OutIsResult() {
		return err
	}
	if p.edges != nil {
		p.line("tables", "%s", p.env.Problem.Tables.Estimate(p.size()))
		p.line("memory", "%s", p.memory())
	}
	if err := p.reporting(ctx, ready); err != nil {
		return err
	}
	if err := p.destination(ctx, ready); err != nil {
		return err
	}
	old, err := expired(ctx, p.analysis, &job, p.env.Out.Manifest)
	for _, night := range old {
		p.line("keep", "%s: would be removed", storage.Redact(night))
	}
	return err
}

type planner struct {
	run      *run.Run
	analysis *analysis.Analysis
	env      *analysis.Env
	w        io.Writer
	needs    load.EdgeSpec
	edges    *load.Sample // nil if they were not read
}

func (p *planner) line(label, format string, args ...any) {
	fmt.Fprintf(p.w, "  %-10s %s\n", label, words.Printable(fmt.Sprintf(format, args...)))
}

// inputs describes the input tables, and reports whether all are there already.
func (p *planner) inputs(ctx context.Context, awaited func(string) bool) (ready bool, err error) {
	r, inputs := p.run, inputsOf(&p.run.Job)
	ready = !slices.ContainsFunc(inputs, func(input spec.Option) bool { return awaited(*input.Value.(*string)) })
	// While an input is awaited, it is not known whether the flags that choose a snapshot have a table to go with.
	if err := load.PinSnapshots(ctx, r); err != nil && ready {
		return false, err
	}
	if ready {
		if err := p.sample(ctx); err != nil {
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
		what := words.Count(len(files), "file")
		if r.Pins[location] != "" {
			what, _, _ = strings.Cut(files[0].Version, " (")
		}
		p.line(input.Name, "%s: %s, %s%s", storage.Redact(location), what, humanize.IBytes(size), p.contents(input.Name, location))
	}
	return ready, nil
}

// sample prepares the analysis, and looks at the start of its edges.
func (p *planner) sample(ctx context.Context) error {
	if p.analysis.Prepare == nil {
		return nil
	}
	work, err := p.analysis.Begin(ctx, p.env, true)
	if p.needs = work.Edges; err == nil && p.analysis.Takes("edges") && p.run.Job.Index == "" {
		p.edges, err = load.SampleEdges(ctx, p.run, p.needs)
	}
	return err
}

func (p *planner) contents(table, location string) string {
	if table == "edges" && location != p.run.Job.Edges {
		return ", counted with the first"
	}
	if table == "edges" && p.edges != nil {
		return fmt.Sprintf(", %s (%s)", p.size().PerEdge(1), strings.Join(p.edges.Columns, ", "))
	}
	if input, read := stored.Staged(p.env.Out).Input(table); read {
		return ", " + words.Count(input.Rows, "row")
	}
	return ""
}

func (p *planner) size() analysis.Size {
	size := analysis.Size{Edges: p.edges.Rows, Counted: p.edges.Counted, Pairs: 1, Layout: p.run.Job.Layout}
	if input, read := stored.Staged(p.env.Out).Input("pairs"); read {
		size.Pairs = input.Rows - input.Rejected
	} else if pairs := p.env.Pairs; pairs != nil && pairs.Set != nil {
		size.Pairs = pairs.Set.Count(p.edges.Nodes, p.env.Problem.Directed)
	}
	return size
}

// pairSet says how many pairs a set has, and refuses too many, as far as the start of the edges shows.
func (p *planner) pairSet() error {
	if p.env.Pairs == nil || p.env.Pairs.Set == nil {
		return nil
	}
	set, directed, nodes, bound := p.env.Pairs.Set, p.env.Problem.Directed, 2, "at least "
	if p.edges != nil {
		nodes = max(nodes, p.edges.Nodes)
	}
	if set.Among != nil || (p.edges != nil && p.edges.Whole) {
		bound = ""
	}
	how := "listed"
	if set.Unlisted {
		how = "not listed"
	}
	p.line("pairs", "%s%s, %s", bound, set.Describe(nodes, directed), how)
	return set.CheckSize(nodes, directed)
}

func (p *planner) memory() string {
	const bytesPerEdge, bytesPerName = 16, 48
	needs := p.needs
	text := fmt.Sprintf("about %s, and %d bytes a node; the limit is %s",
		p.run.LimitFor(needs.Bytes+p.edges.Rows*(bytesPerEdge+needs.BytesPerEdge)), needs.BytesPerNode+bytesPerName, humanize.IBytes(uint64(p.run.MemoryLimit)))
	if needs.Folder != nil && p.run.Job.MergeParallel == "" {
		text += ", and edges that do not fit are read twice"
	}
	return text
}

func (p *planner) reporting(ctx context.Context, ready bool) error {
	job := &p.run.Job
	if !ready && job.Index != "" && job.Baseline != "" {
		// Which results can be compared depends on how that index is built.
		p.line("baseline", "not known until the index is written")
		job.Baseline = ""
	}
	switch v, err := review.Prepare(ctx, p.analysis, p.run, p.env.Out, nil); {
	case err != nil:
		return err
	case v.Baseline != nil:
		p.line("baseline", "%s", storage.Redact(v.Baseline.Location))
	case job.Baseline != "":
		p.line("baseline", "none yet")
	}
	if len(job.Alerts) > 0 {
		p.line("alerts", "%s", strings.Join(job.Alerts, "; "))
	}
	if job.Report {
		p.line("page", "%s", storage.Redact(storage.Join(job.Out, result.OwnPage)))
	}
	return nil
}

// destination says what would happen at --out, or refuses it as the run would.
func (p *planner) destination(ctx context.Context, ready bool) error {
	job := p.run.Job
	out := storage.Redact(job.Out)
	_, found, err := earlierResult(ctx, p.analysis, job.Out)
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
	var standing *stored.Result
	if ready {
		if standing, err = upToDate(ctx, p.analysis, p.run); err != nil {
			return err
		}
	}
	switch {
	case standing != nil:
		p.line("out", "%s: is up to date", out)
	case job.Overwrite:
		p.line("out", "%s: would be replaced", out)
	default:
		return fault.Input("%s holds an earlier result; to replace it, add --overwrite (in a job file, overwrite: true)", out)
	}
	return nil
}
