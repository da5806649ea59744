package index

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// querier answers for single edges.
type querier struct {
	lookup
	out    io.Writer
	pairs  *load.Pairs
	routes []widest.Route
	ranges []kernels.Range
	answer []byte // what is not printed yet
}

// Query declares the command "query".
var Query = analysis.Analysis{
	Name:    "query",
	Summary: "ask a saved index for single edges' tolerances",
	Details: `Prints pair,edge,lower,upper as CSV, with a row for each pair that has a route. A whole number names an
edge by its row, and other text by its edge_id; use --by id for ids that are numbers.

Examples:
  edgetol query --index net.index --pairs pairs.csv --edge 17
  cut -d, -f1 suspects.csv | edgetol query --index net.index --from A --to B --by id`,
	Options: slices.Concat(analysis.PairOptions, analysis.ReadingOptions, analysis.MachineOptions, []string{"index", "edge", "by"}),
	Prepare: prepareQuery,
}

func prepareQuery(ctx context.Context, env *analysis.Env) (work analysis.Work, err error) {
	switch job := &env.Job; {
	case job.Index == "":
		return work, fault.Input("query needs a saved index: give --index DIR, as written by edgetol index")
	case job.Pairs == "" && (job.From == "" || job.To == ""):
		return work, fault.Input("give the pairs either as --pairs TABLE or as --from A --to B")
	case job.Edge == "" && (job.Stdin == nil || job.Pairs == "-"):
		return work, fault.Input("standard input is not free to name the edges; give --edge N")
	}
	pairs, err := load.ReadPairs(ctx, env.Run)
	if err != nil {
		return work, err
	}
	x, err := Find(ctx, env)
	work.Run = func(ctx context.Context) (*load.Edges, error) { return nil, query(ctx, env.Run, x, pairs, env.Summary) }
	return work, err
}

func query(ctx context.Context, r *run.Run, x *Saved, pairs *load.Pairs, out io.Writer) error {
	if err := x.Open(ctx, r, pairs.Len()); err != nil {
		return err
	}
	if err := pairs.Resolve(r, x.Edges); err != nil {
		return err
	}
	const cachedFileBytes = 64 * fileRows
	spare := r.Spare(x.Edges.Bytes() + Bytes(x.Edges.Nodes.Len(), pairs.Len()))
	q := &querier{lookup: lookup{Saved: x, by: r.Job.By, cached: map[int64]*kernels.Shard{}, cacheSize: int(spare/cachedFileBytes) + 2},
		out: out, pairs: pairs, routes: x.Index.Routes(pairs.Ends), ranges: make([]kernels.Range, pairs.Len()),
		answer: []byte("pair,edge,lower,upper\n")}
	if r.Job.Edge != "" {
		return q.ask(ctx, "--edge", r.Job.Edge)
	}
	return q.askEachLine(ctx, r)
}

func (q *querier) askEachLine(ctx context.Context, r *run.Run) error {
	if err := q.print(); err != nil {
		return err
	}
	// Reading a terminal cannot be cancelled, so a pipe stands between it and the loop, and is closed in its place.
	lines, feed := io.Pipe()
	go func() {
		_, err := io.Copy(feed, r.Job.Stdin)
		feed.CloseWithError(err)
	}()
	defer lines.Close()
	defer context.AfterFunc(ctx, func() { feed.CloseWithError(ctx.Err()) })()

	scanner, line := bufio.NewScanner(lines), 1
	for ; scanner.Scan() && ctx.Err() == nil; line++ {
		name := strings.TrimSpace(strings.TrimPrefix(scanner.Text(), "\ufeff"))
		if name == "" {
			continue
		}
		err := q.ask(ctx, fmt.Sprintf("standard input, line %d:", line), name)
		if errors.As(err, new(unknownEdge)) && r.Job.OnBadRow == "skip" {
			r.Monitor.Warn(err.Error())
		} else if err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fault.Input("standard input, line %d is over %d bytes long; give one edge a line", line, bufio.MaxScanTokenSize)
	}
	return scanner.Err()
}

func (q *querier) ask(ctx context.Context, where, name string) error {
	edge, err := q.find(ctx, name)
	if errors.As(err, new(unknownEdge)) {
		return fault.Input("%s %.60q %w", where, name, err)
	} else if err != nil {
		return err
	}
	q.Index.Ranges(edge, q.routes, q.ranges)
	for i, allowed := range q.ranges {
		if q.routes[i].Hops > 0 {
			lower, upper := allowed.Tolerances(edge.Weight)
			q.answer = append(strconv.AppendInt(q.answer, q.pairs.Row(i), 10), ',')
			q.answer = append(strconv.AppendInt(q.answer, edge.Row, 10), ',')
			q.answer = append(column.FormatFloat(q.answer, lower), ',')
			q.answer = append(column.FormatFloat(q.answer, upper), '\n')
		}
	}
	return q.print()
}

func (q *querier) print() error {
	_, err := q.out.Write(q.answer)
	q.answer = q.answer[:0]
	return err
}
