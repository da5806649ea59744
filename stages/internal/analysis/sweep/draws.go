package sweep

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// draws are Monte Carlo scenarios, in which each edge and each group fails on its own. A draw costs about as much as
// what fails in it. It has a random stream of its own for the edges, and another for the groups.
type draws struct {
	count         int
	seed          uint64
	rate          float64
	edges, groups lottery
}

// lottery is the chances of some targets of one kind.
type lottery struct {
	kind  targetKind
	odds  []float64 // nil if all are the same
	bands []band
}

// band is some targets whose probabilities are within a factor of two of the largest.
type band struct {
	largest float64
	size    int
	members []int32 // nil for all
}

func newDraws(job *spec.Job) (*draws, error) {
	const mostDraws = 1_000_000_000
	switch {
	case job.MonteCarlo > mostDraws:
		return nil, fault.Input("--monte-carlo %d is too many draws; give at most %d", job.MonteCarlo, mostDraws)
	case !(job.FailureRate >= 0 && job.FailureRate <= 1):
		return nil, fault.Input("--failure-rate %v is not a probability; give one above 0 and at most 1, such as 0.01", job.FailureRate)
	case (job.MTBFCol == "") != (job.MTTRCol == ""):
		return nil, fault.Input("an edge is down for MTTR / (MTBF + MTTR) of the time; give both --mtbf-col and --mttr-col")
	case job.FailureRate != 0 && job.FailureCol+job.MTBFCol != "" || job.FailureCol != "" && job.MTBFCol != "":
		return nil, errNoOdds
	case job.FailureRate == 0 && job.FailureCol+job.MTBFCol+job.Groups == "":
		return nil, errNoOdds
	}
	return &draws{count: job.MonteCarlo, seed: uint64(job.Seed), rate: job.FailureRate}, nil
}

var errNoOdds = fault.Input("say in one way how likely an edge is to fail, with either a --failure-rate above 0 or --failure-col COLUMN, " +
	"or with --mtbf-col and --mttr-col; or give --groups a column named probability")

func (d *draws) bind(n *baseNetwork) error {
	if n.groups != nil {
		d.groups = newLottery(aGroup, n.groups.odds)
	}
	switch between, repair := n.extra[mtbfColumn], n.extra[mttrColumn]; {
	case d.rate > 0:
		d.edges.bands = []band{{largest: d.rate, size: len(n.Src)}}
	case n.extra[failureColumn] != nil:
		d.edges = newLottery(anEdge, n.extra[failureColumn].Floats)
	case between != nil:
		odds := make([]float64, len(n.Src))
		for edge := range odds {
			down := min(repair.Floats[edge]*n.repairScale, math.MaxFloat64)
			odds[edge] = down / 2 / (between.Floats[edge]/2 + down/2) // halves cannot overflow
		}
		d.edges = newLottery(anEdge, odds)
	case d.groups.odds == nil:
		return errNoOdds
	}
	return nil
}

func newLottery(kind targetKind, odds []float64) lottery {
	const most = 40 // the last band takes all that hardly ever fail
	bands := make([]band, most)
	for number, p := range odds {
		if _, exponent := math.Frexp(p); p > 0 {
			b := &bands[min(1-exponent, most-1)]
			b.largest, b.size, b.members = max(b.largest, p), b.size+1, append(b.members, int32(number))
		}
	}
	return lottery{kind, odds, slices.DeleteFunc(bands, func(b band) bool { return b.size == 0 })}
}

func (d *draws) len() int { return d.count }

func (d *draws) reach() (several, weights bool) { return true, false }

func (d *draws) edits(i int, list []edit) []edit {
	seed, number := scramble(d.seed), scramble(uint64(i))
	return d.groups.draw(scramble(seed), number, d.edges.draw(seed, number, list))
}

// draw jumps from one candidate of a band to the next, by a geometric step, and then thins them to their own odds.
func (l *lottery) draw(seed, number uint64, list []edit) []edit {
	var source rand.PCG
	source.Seed(seed, number)
	uniform := func() float64 { return float64(source.Uint64()>>11) / (1 << 53) }
	for _, b := range l.bands {
		logSurvival := math.Log1p(-b.largest)
		for at := 0; ; at++ {
			skipped := math.Log(1-uniform()) / logSurvival
			if skipped >= float64(b.size-at) {
				break
			}
			if at += int(skipped); b.members == nil {
				list = append(list, edit{target: target{int32(at), l.kind}, verb: fail})
			} else if member := b.members[at]; uniform()*b.largest < l.odds[member] {
				list = append(list, edit{target: target{member, l.kind}, verb: fail})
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

// writeDraws writes what failed in each draw, as a table that --scenarios can read. It lists a group's edges one by
// one, so that needs no groups.
func (s *study) writeDraws(ctx context.Context) error {
	if s.env.Job.MonteCarlo == 0 || s.env.Job.Layout == "none" || !s.env.Out.Writes() || !s.env.Out.Wants("draws") {
		return nil
	}
	fields := slices.Concat(result.Ints("scenario"), s.edgeFields(), result.Texts("change"))
	if s.groups != nil {
		fields = append(fields, column.Field{Name: "failed_group", Kind: s.groups.names.Names().Kind, Nullable: true})
	}
	shards, byWorker := s.found.shards, make([]worker, s.env.Workers)
	return result.Write(ctx, s.env.Out, result.Table[int]{
		Name: "draws", Fields: fields, Shards: pipeline.Count(shards), Total: shards,
		Fill: func(_ context.Context, worker, shard int, rows *result.Rows) error {
			w := &byWorker[worker]
			for i, end := s.found.span(shard); i < end; i++ {
				w.edits = s.scenarios.edits(i, w.edits[:0])
				slices.SortFunc(w.edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.number, b.number)) })
				for _, o := range w.edits {
					if err := s.appendDrawn(rows, i, o, w); err != nil {
						return err
					}
				}
			}
			return nil
		},
	})
}

func (s *study) appendDrawn(rows *result.Rows, draw int, o edit, w *worker) error {
	w.changes = s.appendChanges(w.changes[:0], o)
	for _, c := range w.changes {
		rows.Columns[0].AppendInt(int64(draw))
		rest := s.appendEdge(rows.Columns[1:], int(c.Edge))
		if rest[0].AppendString(verbNames[fail]); o.kind == aGroup {
			rest[1].AppendFrom(s.groups.names.Names(), int(o.number))
		} else if s.groups != nil {
			rest[1].AppendNull()
		}
		if err := rows.FlushIfFull(); err != nil {
			return err
		}
	}
	return nil
}
