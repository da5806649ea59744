package analysis

import "slices"

// Groups of options that commands share.
var (
	MachineOptions = []string{"workers", "memory-limit", "quiet", "log-format"}
	// SchedulingOptions are taken by every command that writes a result.
	SchedulingOptions = []string{"skip-unchanged", "metrics", "keep"}
	OutputOptions     = []string{"out", "format", "overwrite", "csv-raw", "stdout", "parquet-encoding"}
	ReadingOptions    = []string{"on-bad-row", "as-of", "sheet", "csv-separator", "csv-quote", "csv-decimal", "csv-encoding", "csv-header"}
	MeaningOptions    = []string{"where", "service-col", "direction-col", "reverse-weight-col", "no-transit", "unit-col", "default-weight", "unlimited"}
	EdgeOptions       = slices.Concat([]string{"edges", "src-col", "dst-col", "weight-col", "id-col", "partition", "snapshot", "input-format"}, MeaningOptions, ReadingOptions)
	PairOptions       = []string{"pairs", "from", "to", "pair-src-col", "pair-dst-col", "demand-col"}
	PairSetOptions    = []string{"all-pairs", "among"}
)

// Options returns what every analysis takes, and some more.
func Options(more ...string) []string {
	return slices.Concat(EdgeOptions, OutputOptions, MachineOptions, []string{"alert", "report", "report-copy", "title", "nodes"},
		SchedulingOptions, more)
}

// ToleranceOptions returns what every analysis that gives tolerances takes, and some more.
func ToleranceOptions(more ...string) []string {
	return Options(slices.Concat([]string{"baseline", "factors"}, more)...)
}

// RouteOptions returns what every analysis of the pairs' routes takes, and some more.
func RouteOptions(more ...string) []string {
	return ToleranceOptions(slices.Concat(PairOptions, PairSetOptions, []string{"layout", "merge-parallel"}, more)...)
}

// The subjects of alerts, beside the one that an Objective names.
const (
	// OnValue is a pair's value, whatever the objective calls it.
	OnValue = "value"
	// OnBackup is its value after its worst failure.
	OnBackup      = "backup"
	OnUnreachable = "unreachable"
	OnNewCut      = "new cut"
	OnMargin      = "margin"
	// OnTotal is the manifest's objective: the total weight of a tree, or the cost of a flow.
	OnTotal = "objective"
	// OnUtilization is an edge's worst load, as a share of its capacity.
	OnUtilization = "utilization"
)

// RouteAlerts returns the subjects of an analysis of routes whose objective has this subject.
func RouteAlerts(value string) []string {
	return []string{value, OnValue, OnBackup, OnUnreachable, OnNewCut, OnMargin}
}
