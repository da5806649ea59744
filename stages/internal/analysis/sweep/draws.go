package sweep

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// draws are Monte Carlo scenarios, in which each edge fails on its own. A draw costs about as much as the edges that
// fail in it, and has a random stream of its own.
type draws struct {
	count int
	seed  uint64
	rate  float64
	odds  []float64 // by edge; nil if all have the rate
	bands []band
}

// band is some edges whose probabilities are within a factor of two of the largest.
type band struct {
	largest float64
	size    int
	edges   []int32 // nil for all
}

func failureColumn(job *spec.Job) []load.Column {
	if job.FailureCol == "" {
		return nil
	}
	return []load.Column{{Name: "failure_probability", Flag: "failure-col", Chosen: job.FailureCol, As: table.AsNumber,
		Allowed: load.Between(0, 1, "is not a probability, which is from 0 to 1")}}
}

func newDraws(job *spec.Job) (*draws, error) {
	const mostDraws = 1_000_000_000
	switch {
	case job.MonteCarlo > mostDraws:
		return nil, fault.Input("--monte-carlo %d is too many draws; give at most %d", job.MonteCarlo, mostDraws)
	case !(job.FailureRate >= 0 && job.FailureRate <= 1):
		return nil, fault.Input("--failure-rate %v is not a probability; give one above 0 and at most 1, such as 0.01", job.FailureRate)
	case (job.FailureRate == 0) == (job.FailureCol == ""):
		return nil, fault.Input("say how likely an edge is to fail, with either a --failure-rate above 0 or --failure-col COLUMN")
	case job.FailureCol != "" && job.MergeParallel != "":
		return nil, fault.Input("merged edges have no one probability of failing; leave out --merge-parallel, or use --failure-rate")
	}
	return &draws{count: job.MonteCarlo, seed: uint64(job.Seed), rate: job.FailureRate}, nil
}

func (d *draws) bind(n *baseNetwork) error {
	if d.rate > 0 {
		d.bands = []band{{largest: d.rate, size: len(n.Src)}}
		return nil
	}
	const bands = 40 // the last takes all edges that hardly ever fail
	d.odds, d.bands = n.Extra[0].Floats, make([]band, bands)
	for edge, p := range d.odds {
		if _, exponent := math.Frexp(p); p > 0 {
			b := &d.bands[min(1-exponent, bands-1)]
			b.largest, b.size, b.edges = max(b.largest, p), b.size+1, append(b.edges, int32(edge))
		}
	}
	d.bands = slices.DeleteFunc(d.bands, func(b band) bool { return b.size == 0 })
	return nil
}

func (d *draws) len() int { return d.count }

func (d *draws) reach() (several, weights bool) { return true, false }

// edits jumps from one candidate of a band to the next, by a geometric step, and then thins them to their own odds.
func (d *draws) edits(i int, list []edit) []edit {
	var source rand.PCG
	source.Seed(scramble(d.seed), scramble(uint64(i)))
	uniform := func() float64 { return float64(source.Uint64()>>11) / (1 << 53) }
	for _, b := range d.bands {
		logSurvival := math.Log1p(-b.largest)
		for at := 0; ; at++ {
			skipped := math.Log(1-uniform()) / logSurvival
			if skipped >= float64(b.size-at) {
				break
			}
			if at += int(skipped); b.edges == nil {
				list = append(list, edit{target: int32(at), verb: fail})
			} else if edge := b.edges[at]; uniform()*b.largest < d.odds[edge] {
				list = append(list, edit{target: edge, verb: fail})
			}
		}
	}
	return list
}

// scramble is the mixing step of SplitMix64. It keeps the streams of neighbouring numbers unrelated.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (d *draws) fields() []column.Field { return result.Ints("scenario") }

func (d *draws) appendName(to *column.Vector, i, copies int) {
	appendCopies(&to.Ints, int64(i), copies)
}

func (d *draws) appendFields(columns []column.Vector, list []int) {
	for _, i := range list {
		columns[0].AppendInt(int64(i))
	}
}

// writeDraws writes what failed in each draw, as a table that --scenarios can read.
func (s *study) writeDraws(ctx context.Context) error {
	if s.env.Job.MonteCarlo == 0 || s.env.Job.Layout == "none" {
		return nil
	}
	shards, byWorker := s.found.shards, make([]worker, s.env.Workers)
	return result.Write(ctx, s.env.Out, result.Table[int]{
		Name: "draws", Fields: slices.Concat(result.Ints("scenario"), s.edgeFields(), []column.Field{{Name: "change", Kind: column.Text}}),
		Shards: pipeline.Count(shards), Total: shards,
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
			w := &byWorker[worker]
			for i, end := s.found.span(shard); i < end; i++ {
				w.edits = s.scenarios.edits(i, w.edits[:0])
				slices.SortFunc(w.edits, func(a, b edit) int { return int(a.target - b.target) })
				for _, o := range w.edits {
					rows.Columns[0].AppendInt(int64(i))
					s.appendEdge(rows.Columns[1:], int(o.target))[0].AppendString(verbNames[fail])
					if err := rows.FlushIfFull(); err != nil {
						return err
					}
				}
			}
			return nil
		},
	})
}
