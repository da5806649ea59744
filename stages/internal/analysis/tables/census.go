package tables

import (
	"fmt"
	"iter"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// RecordPairs takes the place of the pairs table in the edges layout. It sums up the run's Census.
func (p *Routes) RecordPairs() {
	record := p.env.Out.RecordPairs(p.env.Problem.Objective.Sign())
	if unreachable := record.Statuses[result.Unreachable]; p.env.Out.Writes() {
		p.env.Note(fmt.Sprintf("Of %s, %s %s unreachable.", words.Count(record.Total(), "pair"), words.Whole(unreachable), words.Agree(unreachable, "is", "are")))
	}
}

// listedCensus is the result.Census of listed pairs. Each is a group of its own.
type listedCensus struct {
	pairs   *load.Pairs
	outcome func(i int) Outcome
}

func (c listedCensus) Groups() iter.Seq[result.PairGroup] {
	return func(yield func(result.PairGroup) bool) {
		for i := range c.pairs.Ends {
			o := c.outcome(i)
			if !yield(result.PairGroup{Count: 1, Status: Status(c.pairs, i, o.Hops), Value: o.Value, Example: [2]int{i}}) {
				return
			}
		}
	}
}

func (c listedCensus) Lost(before func(node string) int32) iter.Seq[result.PairGroup] {
	return func(yield func(result.PairGroup) bool) {
		for group := range c.Groups() {
			if group.Status == result.OK {
				continue
			}
			if name := c.Name(group); name.Src != name.Dst && before(name.Src) >= 0 && before(name.Src) == before(name.Dst) && !yield(group) {
				return
			}
		}
	}
}

func (c listedCensus) Name(group result.PairGroup) result.PairName {
	i := group.Example[0]
	name := result.PairName{Row: c.pairs.Row(i), Src: c.pairs.Src.String(i), Dst: c.pairs.Dst.String(i)}
	if c.pairs.IDs != nil {
		name.ID = c.pairs.IDs.String(i)
	}
	return name
}

func (c listedCensus) AfterFailure() iter.Seq[result.PairGroup] {
	return listedCensus{c.pairs, func(i int) Outcome {
		if o := c.outcome(i); !o.Worst.Cuts {
			return Outcome{Value: o.Worst.Value, Hops: o.Hops}
		}
		return Outcome{}
	}}.Groups()
}
