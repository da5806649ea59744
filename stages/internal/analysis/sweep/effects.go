package sweep

import (
	"math"

	"github.com/edgetol/edgetol/kernels/sweep"
	"github.com/edgetol/edgetol/stages/internal/distribute"
)

const (
	// Scenarios are cut into about fewShards shards, or more where those would be larger than shardScenarios.
	fewShards      = 256
	shardScenarios = 1 << 16
	recordsBytes   = 256 << 20
)

// records are all that solving leaves for the later tables, on disk if need be. Each shard adds its own, and nothing is
// summed across shards, so they can be solved anywhere.
type records struct {
	byShard *distribute.Shuffle[effect]
	// byPair has the values that a pair took in Monte Carlo draws, where they differ from its base value.
	byPair                      *distribute.Shuffle[float64]
	scenarios, perShard, shards int
}

func (s *study) newRecords() *records {
	f := &records{scenarios: s.scenarios.len()}
	f.perShard = min(max(f.scenarios/fewShards, 1), shardScenarios)
	f.shards = (f.scenarios + f.perShard - 1) / f.perShard
	sampled, memory := 0, min(s.env.MemoryLimit/16, recordsBytes)
	if s.env.Job.MonteCarlo > 0 {
		sampled, memory = s.pairs.Len(), memory/2
	}
	f.byShard, f.byPair = distribute.NewShuffle[effect](f.shards, memory), distribute.NewShuffle[float64](sampled, memory)
	return f
}

// outputs are all that solving gathers.
func (s *study) outputs() []distribute.Output {
	outputs := []distribute.Output{s.found.byShard, s.found.byPair}
	if s.traffic != nil {
		outputs = append(outputs, s.traffic.output())
	}
	return outputs
}

func (f *records) close() {
	f.byShard.Close()
	f.byPair.Close()
}

// span returns a shard's scenarios, from to to-1.
func (f *records) span(shard int) (from, to int) {
	return shard * f.perShard, min((shard+1)*f.perShard, f.scenarios)
}

// effect is what a scenario does to all pairs together.
type effect struct {
	scenario                          int
	degraded, improved, cut, rerouted int32
	demandAtRisk, demandImproved      float64
	worstLoss, bestGain               float64
	// zeroed counts the pairs that keep a route, but whose value falls to 0. cutAtZero counts those that lose a route of value 0.
	zeroed, cutAtZero             int32
	demandCutOff, demandCutAtZero float64
	// strain is set only if the scenario movesLoad.
	movesLoad bool
	strain
}

func (s *study) effectOf(scenario int, outcomes []sweep.Outcome) effect {
	e := effect{scenario: scenario}
	for _, o := range outcomes {
		before, _ := s.base.Value(int(o.Pair))
		loss := s.objective.Loss(before, o.Value)
		if o.Cut {
			e.cut, loss = e.cut+1, s.objective.LossIfCut(before)
			e.demandCutOff += s.pairs.DemandOf(int(o.Pair))
		} else if !o.RouteOptimal {
			e.rerouted++
		}
		if !o.Cut && o.Value == 0 && before > 0 {
			e.zeroed++
		}
		if o.Cut && before == 0 {
			e.cutAtZero, e.demandCutAtZero = e.cutAtZero+1, e.demandCutAtZero+s.pairs.DemandOf(int(o.Pair))
		}
		if o.Cut || loss > 0 {
			e.degraded, e.demandAtRisk, e.worstLoss = e.degraded+1, e.demandAtRisk+s.pairs.DemandOf(int(o.Pair)), max(e.worstLoss, loss)
		} else if loss < 0 {
			e.improved, e.demandImproved, e.bestGain = e.improved+1, e.demandImproved+s.pairs.DemandOf(int(o.Pair)), max(e.bestGain, -loss)
		}
	}
	return e
}

// effects appends those of a shard's scenarios that have any, in order.
func (f *records) effects(shard int, list []effect) ([]effect, error) {
	err := f.byShard.Each(int32(shard), func(effects []effect, _ []byte) error {
		list = append(list, effects...)
		return nil
	})
	return list, err
}

// sample is a pair's value in one draw, or NaN if it is cut.
type sample struct {
	pair  int32
	value float64
}

// keep stores some records of a shard. It is for one goroutine at a time.
func (f *records) keep(shard int, effects []effect, samples []sample) error {
	for _, s := range samples {
		if err := f.byPair.Add(s.pair, []float64{s.value}, nil); err != nil {
			return err
		}
	}
	if len(effects) == 0 {
		return nil
	}
	return f.byShard.Add(int32(shard), effects, nil)
}

// samples appends the values of a pair that differ from its base value, and counts the draws that cut it.
func (f *records) samples(pair int, values []float64) (_ []float64, cuts int, err error) {
	err = f.byPair.Each(int32(pair), func(value []float64, _ []byte) error {
		if math.IsNaN(value[0]) {
			cuts++
		} else {
			values = append(values, value[0])
		}
		return nil
	})
	return values, cuts, err
}
