package sweep

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/run"
)

const (
	// Scenarios are cut into about fewShards shards, or more where those would be larger than shardScenarios.
	fewShards      = 256
	shardScenarios = 1 << 16
	findingsBytes  = 256 << 20
)

// findings are all that solving leaves for the later tables, on disk if need be. Each shard adds its own records, and
// nothing is summed across shards, so they can be solved anywhere. A shard's group has its scenarios' effects. After
// those, each pair's group has the values that it took in Monte Carlo draws, where they differ from its base value.
type findings struct {
	*run.Exchange
	scenarios, perShard, shards int
}

func (s *study) newFindings() *findings {
	f := &findings{scenarios: s.scenarios.len()}
	f.perShard = min(max(f.scenarios/fewShards, 1), shardScenarios)
	f.shards = (f.scenarios + f.perShard - 1) / f.perShard
	groups := f.shards
	if s.run.Job.MonteCarlo > 0 {
		groups += s.pairs.Len()
	}
	f.Exchange = s.run.NewExchange(groups, min(s.run.MemoryLimit/16, findingsBytes))
	return f
}

// span returns a shard's scenarios, from to to-1.
func (f *findings) span(shard int) (from, to int) {
	return shard * f.perShard, min((shard+1)*f.perShard, f.scenarios)
}

// effect is what a scenario does to all pairs together.
type effect struct {
	scenario                          int
	degraded, improved, cut, rerouted int32
	demandAtRisk, demandImproved      float64
	worstLoss, bestGain               float64
}

func (s *study) effectOf(scenario int, outcomes []sweep.Outcome) effect {
	e := effect{scenario: scenario}
	for _, o := range outcomes {
		before, _ := s.base.Value(int(o.Pair))
		loss := s.loss(before, o.Value)
		if o.Cut {
			e.cut, loss = e.cut+1, s.lossIfCut(before)
		} else if !o.RouteOptimal {
			e.rerouted++
		}
		if o.Cut || loss > 0 {
			e.degraded, e.demandAtRisk, e.worstLoss = e.degraded+1, e.demandAtRisk+s.pairs.DemandOf(int(o.Pair)), max(e.worstLoss, loss)
		} else if loss < 0 {
			e.improved, e.demandImproved, e.bestGain = e.improved+1, e.demandImproved+s.pairs.DemandOf(int(o.Pair)), max(e.bestGain, -loss)
		}
	}
	return e
}

func worseEffect(a, b effect) int {
	return cmp.Or(cmp.Compare(b.demandAtRisk, a.demandAtRisk), cmp.Compare(b.cut, a.cut), cmp.Compare(b.worstLoss, a.worstLoss),
		cmp.Compare(b.degraded, a.degraded), cmp.Compare(b.rerouted, a.rerouted), cmp.Compare(a.scenario, b.scenario))
}

func betterEffect(a, b effect) int {
	return cmp.Or(cmp.Compare(b.demandImproved, a.demandImproved), cmp.Compare(a.demandAtRisk, b.demandAtRisk),
		cmp.Compare(b.bestGain, a.bestGain), cmp.Compare(b.improved, a.improved), cmp.Compare(a.scenario, b.scenario))
}

const effectBytes = 56

func (e effect) appendTo(record []byte) []byte {
	for _, word := range [...]uint64{uint64(e.scenario), uint64(e.degraded)<<32 | uint64(e.improved), uint64(e.cut)<<32 | uint64(e.rerouted),
		math.Float64bits(e.demandAtRisk), math.Float64bits(e.demandImproved), math.Float64bits(e.worstLoss), math.Float64bits(e.bestGain)} {
		record = binary.LittleEndian.AppendUint64(record, word)
	}
	return record
}

// effects appends those of a shard's scenarios that have any, in order.
func (f *findings) effects(shard int, list []effect) ([]effect, error) {
	err := f.Each(int32(shard), func(record []byte) error {
		for one := range slices.Chunk(record, effectBytes) {
			word := func(i int) uint64 { return binary.LittleEndian.Uint64(one[8*i:]) }
			list = append(list, effect{int(word(0)), int32(word(1) >> 32), int32(word(1)), int32(word(2) >> 32), int32(word(2)),
				math.Float64frombits(word(3)), math.Float64frombits(word(4)), math.Float64frombits(word(5)), math.Float64frombits(word(6))})
		}
		return nil
	})
	return list, err
}

// sample is a pair's value in one draw, or NaN if it is cut.
type sample struct {
	pair  int32
	value float64
}

// keep stores some findings of a shard. It is for one goroutine at a time.
func (f *findings) keep(shard int, effects []byte, samples []sample) error {
	var record [8]byte
	for _, s := range samples {
		binary.LittleEndian.PutUint64(record[:], math.Float64bits(s.value))
		if err := f.Add(int32(f.shards)+s.pair, record[:]); err != nil {
			return err
		}
	}
	if len(effects) == 0 {
		return nil
	}
	return f.Add(int32(shard), effects)
}

// samples appends the values of a pair that differ from its base value, and counts the draws that cut it.
func (f *findings) samples(pair int, values []float64) (_ []float64, cuts int, err error) {
	err = f.Each(int32(f.shards+pair), func(record []byte) error {
		if value := math.Float64frombits(binary.LittleEndian.Uint64(record)); math.IsNaN(value) {
			cuts++
		} else {
			values = append(values, value)
		}
		return nil
	})
	return values, cuts, err
}
