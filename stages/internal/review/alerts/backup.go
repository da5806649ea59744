package alerts

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
)

// testBackups looks at each pair's value after its worst failure.
func (r Rule) testBackups(ctx context.Context, today namedResult) (hits, error) {
	if today.Manifest.Pairs != nil {
		return r.testPairs(ctx, today)
	}
	columns := append(naming("pair"), stored.Text("status"), stored.Float("value"), stored.Float("value_after_failure"), stored.Int("worst_edge"))
	cutFires := r.firesWithoutRoute(today.Objective)
	var found hits
	culprit := int64(-1) // the edge whose name the message still lacks
	err := today.Scan(ctx, "pairs", 1, columns, func(_ int, b *stored.Batch) error {
		statuses, values, backups, edges := b.Columns[4], b.Columns[5].Floats, b.Columns[6], b.Columns[7]
		for i, backup := range backups.Floats {
			failure := func() string {
				if culprit = -1; edges.IsNull(i) {
					return "whichever edge fails"
				}
				culprit = edges.Ints[i]
				return "if edge"
			}
			switch status := statuses.String(i); {
			case status == result.SameNode:
			case cutFires && !today.Connects(status, values[i]):
				found.add(math.Inf(1), func() string {
					culprit = -1
					return fmt.Sprintf("pair %s is cut off", today.nameAt(b, i))
				})
			case cutFires && (backups.IsNull(i) || today.CarriesNothing(backup)):
				found.add(math.MaxFloat64, func() string { return fmt.Sprintf("pair %s is cut off %s", today.nameAt(b, i), failure()) })
			case !backups.IsNull(i) && r.crossedBy(backup, today.Exact):
				found.add(min(math.Abs(backup-r.limit), math.MaxFloat64/2), func() string {
					return fmt.Sprintf("pair %s has %s %s %s", today.nameAt(b, i), today.Objective.Short, r.show(backup), failure())
				})
			}
		}
		return nil
	})
	if err == nil && culprit >= 0 {
		err = today.Scan(ctx, "edges", 1, naming("edge"), func(_ int, b *stored.Batch) error {
			if i := slices.Index(b.Columns[0].Ints, culprit); i >= 0 {
				found.message += " " + today.nameAt(b, i) + " fails"
			}
			return nil
		})
	}
	return found.among("pair"), err
}
