package routes

import (
	"context"
	"encoding/binary"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/results"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// taskEdges is how many edges the searches of a good task may cover.
const taskEdges = 1 << 24

// solvedPair is what every worker needs to know of a pair.
type solvedPair struct {
	Pair    int
	Outcome results.Outcome
	Rows    int32
}

// solveTogether solves the pairs on a cluster, where each task takes a run of them in their Order.
func (f *Findings) solveTogether(ctx context.Context) error {
	if f.sent = f.limits; f.sent == nil {
		f.sent = f.newExchange()
	}
	order := f.Order()
	f.senders = min(f.run.Tasks(len(order), taskEdges/len(f.Network.Src)), run.MostGathered)
	var solved []solvedPair
	return f.run.Spread(ctx, run.Step{
		Name: "solve pairs", Tasks: f.senders, Sends: f.sent,
		Do: func(ctx context.Context, task int) error {
			f.clearStakes()
			from, to := run.Share(len(order), f.senders, task)
			err := f.Solve(ctx, order[from:to], func(i int, answer kernels.Answer) error {
				if err := f.Keep(i, answer); err != nil {
					return err
				}
				solved = append(solved, solvedPair{i, f.outcomes[i], f.rows[i]})
				return f.sendSteps(i, answer.Route)
			})
			if err != nil {
				return err
			}
			return f.sendRanges()
		},
		Totals: []run.Totals{run.NewTotals(func() (taken []solvedPair) {
			taken, solved = solved, nil
			return taken
		}, func(_ int, taken []solvedPair) {
			for _, s := range taken {
				f.outcomes[s.Pair], f.rows[s.Pair] = s.Outcome, s.Rows
			}
		})},
	})
}

func (f *Findings) clearStakes() {
	clear(f.stakeOf)
	f.stakes = f.stakes[:0]
}

func (f *Findings) stakeGroup(edge int32) int32 { return int32(f.Pairs.Len()) + edge/run.ShardRows }

// The last byte of a step's record.
const (
	degrades = 1 << iota
	cuts
)

// sendSteps sends each step as it is. Sums of demand would differ in their last bits if each task made its own.
func (f *Findings) sendSteps(i int, route []kernels.Step) error {
	for _, step := range route {
		var effects byte
		if step.Degrades {
			effects |= degrades
		}
		if step.Cuts {
			effects |= cuts
		}
		f.record = binary.LittleEndian.AppendUint32(f.record[:0], uint32(step.Edge))
		f.record = append(binary.LittleEndian.AppendUint32(f.record, uint32(i)), effects)
		if err := f.sent.Add(f.stakeGroup(step.Edge), f.record); err != nil {
			return err
		}
	}
	return nil
}

// sendRanges sends each edge's tightest range over the task's pairs.
func (f *Findings) sendRanges() error {
	for edge, at := range f.stakeOf {
		if at == 0 {
			continue
		}
		f.record = appendLimit(f.record[:0], int32(edge), f.stakes[at-1].Range)
		if err := f.sent.Add(f.stakeGroup(int32(edge)), f.record); err != nil {
			return err
		}
	}
	return nil
}

// fetchStakes works out the stakes in the shards from to to-1 of the edges table, from what all tasks have sent.
func (f *Findings) fetchStakes(ctx context.Context, from, to int) error {
	f.clearStakes()
	groups := run.Span(f.Pairs.Len()+from, f.Pairs.Len()+to)
	err := f.sent.Fetch(ctx, groups)
	for ; err == nil && len(groups) > 0; groups = groups[1:] {
		err = f.sent.Each(groups[0], func(record []byte) error {
			if len(record) == limitBytes {
				f.tighten(readLimit(record))
				return nil
			}
			f.countStep(int(binary.LittleEndian.Uint32(record[4:])), kernels.Step{Edge: int32(binary.LittleEndian.Uint32(record)),
				Degrades: record[8]&degrades != 0, Cuts: record[8]&cuts != 0, Range: kernels.Unlimited()})
			return nil
		})
	}
	return err
}
