package sweep

import (
	"slices"

	"github.com/edgetol/edgetol/stages/internal/distribute"
)

// strain is how full the network is in one scenario. maxUtilization is NaN if no edge has a capacity.
type strain struct {
	maxUtilization float64
	overloaded     int32
}

// peak is an edge's highest load above its base load, and the first scenario that reaches it. The zero peak is none.
type peak struct {
	Load     float64
	Scenario int
}

// peaks is by edge, or nil. The order in which it is raised does not matter.
type peaks []peak

func (p *peaks) raise(edges int, edge int32, to peak) {
	if *p == nil {
		*p = make(peaks, edges)
	}
	if now := &(*p)[edge]; to.Load > now.Load || to.Load == now.Load && to.Scenario < now.Scenario {
		*now = to
	}
}

func (t *traffic) output() distribute.Output {
	return distribute.Totals[peaks]{Gathered: &t.gathered, Merge: func(_ int, share *peaks) {
		for edge, p := range *share {
			t.merged.raise(len(*share), int32(edge), p)
		}
	}}
}

// utilization is NaN without a capacity. An edge that carries nothing has 0, even if it has no room.
func (t *traffic) utilization(edge int32, load float64) float64 {
	if load == 0 && t.capacity[edge] == 0 {
		return 0
	}
	return load / t.capacity[edge]
}

// strainOf returns the strain of a scenario from the loads that it moves, and raises the shard's peaks.
func (t *traffic) strainOf(scenario int, w *worker, shard map[int32]peak) strain {
	if w.hasMoved == nil {
		w.hasMoved = make([]bool, len(t.capacity))
	}
	found := strain{overloaded: t.calm.overloaded}
	for _, l := range w.loads {
		before, capacity := t.baseLoad[l.Edge], t.capacity[l.Edge]
		if w.hasMoved[l.Edge] = true; l.Amount > before && l.Amount > shard[l.Edge].Load {
			shard[l.Edge] = peak{l.Amount, scenario}
		}
		if utilization := t.utilization(l.Edge, l.Amount); utilization > found.maxUtilization {
			found.maxUtilization = utilization
		}
		switch {
		case l.Amount > capacity && before <= capacity:
			found.overloaded++
		case l.Amount <= capacity && before > capacity:
			found.overloaded--
		}
	}
	if at := slices.IndexFunc(t.busiest, func(edge int32) bool { return !w.hasMoved[edge] }); at >= 0 {
		found.maxUtilization = max(found.maxUtilization, t.utilization(t.busiest[at], t.baseLoad[t.busiest[at]]))
	}
	for _, l := range w.loads {
		w.hasMoved[l.Edge] = false
	}
	if len(t.busiest) == 0 {
		return t.calm
	}
	return found
}
