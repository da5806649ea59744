package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// PinSnapshots fixes the snapshot of each lake table that the job reads. Runs with the same cache get the same ones.
func PinSnapshots(ctx context.Context, r *run.Run) error {
	job := &r.Job
	asOf, err := parseAsOf(job.AsOf)
	if err != nil {
		return err
	}
	r.Pins = map[string]string{}
	edgeTables := 0
	for _, input := range job.Inputs() {
		location, options := *input.Value.(*string), table.ReadOptions{AsOf: asOf}
		if slices.Contains([]string{"index", "result", "baseline"}, input.Name) || (input.Name == "nodes" && !job.Report && job.Result == "") {
			continue
		}
		if location == job.Edges || slices.Contains(job.MoreEdges, location) {
			options.Snapshot = job.Snapshot
		}
		pin, err := run.Shared(r, fmt.Sprintf("pin %q %q %q", location, options.Snapshot, job.AsOf), func() (string, error) {
			return table.Pin(ctx, location, options)
		})
		if err != nil {
			return err
		}
		if pin == "" {
			continue
		}
		if r.Pins[location] = pin; input.Name == "edges" {
			edgeTables++
		}
	}
	switch {
	case job.Snapshot != "" && edgeTables == 0:
		return fault.Input("--snapshot needs --edges to name a Delta or Iceberg table; check the path, or leave the flag out")
	case job.Snapshot != "" && edgeTables > 1:
		return fault.Input("--snapshot cannot stand for several lake tables; use --as-of")
	case job.AsOf != "" && len(r.Pins) == 0:
		return fault.Input("--as-of needs an input that is a Delta or Iceberg table; check the paths, or leave the flag out")
	}
	return nil
}

func parseAsOf(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	plain := strings.Replace(strings.TrimSuffix(strings.TrimSpace(text), " UTC"), " ", "T", 1)
	for _, clock := range []string{"", "T15:04", "T15:04:05"} {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700"} {
			if at, err := time.Parse(time.DateOnly+clock+zone, plain); err == nil && !at.IsZero() {
				return at, nil
			}
		}
	}
	return time.Time{}, fault.Input("--as-of %.60q is not a time; write it like 2026-12-20, '2026-12-20 03:00' (both UTC) or 2026-12-20T03:00:00+01:00", text)
}

// fileFilter returns what skips the files of a lake table in which --where keeps no row. It is nil if there is no --where,
// or the table is read as more than edges.
func fileFilter(job *spec.Job, location string) func([]string, func(string) (table.Bounds, bool)) bool {
	var tests []*condition
	for _, text := range job.Where {
		if test, err := parseCondition(text, job.CSVDecimal); err == nil { // findFilters reports the others
			tests = append(tests, test)
		}
	}
	if len(tests) == 0 || slices.ContainsFunc(job.Inputs(), func(input spec.Option) bool {
		return input.Name != "edges" && *input.Value.(*string) == location
	}) {
		return nil
	}
	return func(columns []string, boundsOf func(string) (table.Bounds, bool)) bool {
		return slices.ContainsFunc(tests, func(test *condition) bool {
			names := Column{Chosen: test.name}.candidates(columns)
			if len(names) != 1 {
				return false
			}
			bounds, known := boundsOf(names[0])
			return known && test.failsThroughout(bounds)
		})
	}
}

// failsThroughout reports whether the condition is sure to leave out every cell within some bounds.
func (c *condition) failsThroughout(b table.Bounds) bool {
	switch {
	case c.amount.Unit.Base != "":
		return false
	case b.Exact && (!c.numeric || !c.ordered()):
		return !c.holdsFor(strings.TrimSpace(b.Low))
	case c.operator == "!=": // which a null meets
		return false
	case c.numeric:
		return (b.Kind == column.Int || b.Kind == column.Float) && c.failsForNumbers(b)
	case b.Kind != column.Text || truthOf([]byte(c.value)) != unclear:
		return false
	case b.Low == "" || b.High == "" || b.Low[0] <= ' ' || b.High[0] >= utf8.RuneSelf: // a cell may start with a space, which does not count
		return false
	}
	// A bound that only adds to the value, or that the value adds to, may be padded or cut short.
	below := c.value < b.Low && !strings.HasPrefix(b.Low, c.value)
	above := c.value > b.High && !strings.HasPrefix(c.value, b.High)
	return (below && c.operator[0] != '>') || (above && c.operator[0] != '<')
}

func (c *condition) failsForNumbers(b table.Bounds) bool {
	low, lowErr := strconv.ParseFloat(b.Low, 64)
	high, highErr := strconv.ParseFloat(b.High, 64)
	if b.Kind == column.Float && !b.Exact {
		const rounding = 1e-6 // of a float32 that is written in decimal
		low, high = low-math.Abs(low)*rounding, high+math.Abs(high)*rounding
	}
	limit := c.amount.Value()
	switch {
	case lowErr != nil || highErr != nil || math.IsNaN(low) || math.IsNaN(high):
		return false
	case !c.ordered():
		return limit < low || limit > high
	}
	return !c.accepts(cmp.Compare(low, limit)) && !c.accepts(cmp.Compare(high, limit))
}
