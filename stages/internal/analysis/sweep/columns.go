package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/spec"
)

var probabilities = load.Between(0, 1, "is not a probability, which is from 0 to 1")

// The columns of the edge table that a sweep may read beside the weight.
const (
	failureColumn  = "failure_probability"
	mtbfColumn     = "mtbf"
	mttrColumn     = "mttr"
	groupsColumn   = "group"
	capacityColumn = "capacity"
)

// extraColumns lists those that a job asks for.
func extraColumns(job *spec.Job) []load.Column {
	return slices.DeleteFunc([]load.Column{
		{Name: failureColumn, Flag: "failure-col", Chosen: job.FailureCol, As: table.AsNumber, Allowed: probabilities},
		{Name: mtbfColumn, Flag: "mtbf-col", Chosen: job.MTBFCol, As: table.AsNumber, Units: true,
			Allowed: load.Between(math.SmallestNonzeroFloat64, math.Inf(1), "is not a time between failures, which is above 0")},
		{Name: mttrColumn, Flag: "mttr-col", Chosen: job.MTTRCol, As: table.AsNumber, Units: true,
			Allowed: load.Between(0, math.MaxFloat64, "is not a time to repair, which is finite and 0 or more")},
		{Name: groupsColumn, Flag: "group-col", Chosen: job.GroupCol, As: table.AsText, Nullable: true},
		{Name: capacityColumn, Synonyms: load.CapacityNames, Flag: "capacity-col", Chosen: job.CapacityCol, As: table.AsNumber,
			Optional: true, Nullable: true, Units: true, Allowed: load.Between(0, math.Inf(1), "is not a capacity, which is 0 or more")},
	}, func(c load.Column) bool { return c.Chosen == "" && (c.Name != capacityColumn || !job.Loads) })
}

// extraByName returns the columns that were read. One that was not asked for, or is absent, is nil.
func extraByName(job *spec.Job, edges *load.Network) map[string]*column.Vector {
	byName := map[string]*column.Vector{}
	for i, c := range extraColumns(job) {
		byName[c.Name] = edges.Extra[i]
	}
	return byName
}

// checkLoadUnits refuses capacities that cannot be compared with the demands.
func (s *study) checkLoadUnits() error {
	var capacity, demand string
	for _, input := range s.env.Inputs() {
		capacity, demand = cmp.Or(capacity, input.Units[capacityColumn]), cmp.Or(demand, input.Units["demand"])
	}
	if s.extra[capacityColumn] == nil || capacity == demand {
		return nil
	}
	return fault.Input("the capacities are in %s, but the demands in %s; give both a unit, as in 10G or Traffic (Mbps), or take headers' numbers as they are with --unit-col none",
		cmp.Or(capacity, "no unit"), cmp.Or(demand, "no unit"))
}
