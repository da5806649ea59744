package alerts

import (
	"context"
	"fmt"

	"github.com/edgetol/edgetol/internal/units"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/analysis"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// testUtilization looks at each edge's worst load.
func (r Rule) testUtilization(ctx context.Context, today namedResult) (hits, error) {
	columns := append(naming("edge"), stored.Float("worst_utilization"), stored.Float("worst_load"), stored.Float("capacity"), stored.Text("worst_scenario"))
	pairs, _ := today.Input("pairs")
	demand := func(x float64) string { return units.Show(x, pairs.Units["demand"], words.Number) }
	var found hits
	err := today.Scan(ctx, "loads", 1, columns, func(_ int, b *stored.Batch) error {
		utilizations, loads, capacities, causes := b.Columns[4], b.Columns[5].Floats, b.Columns[6].Floats, b.Columns[7]
		for i, utilization := range utilizations.Floats {
			if utilizations.IsNull(i) || !analysis.Fuller(utilization, r.limit/100) {
				continue
			}
			found.add(utilization, func() string {
				when := "with no change"
				if found.scenario = ""; !causes.IsNull(i) {
					found.scenario = causes.String(i)
					when = fmt.Sprintf("in scenario %.60s", found.scenario)
				}
				return fmt.Sprintf("%s, edge %s carries %s of %s, or %s%%", when, today.nameAt(b, i), demand(loads[i]), demand(capacities[i]),
					words.Beside(100*utilization, r.limit))
			})
		}
		return nil
	})
	return found.among("edge"), err
}
