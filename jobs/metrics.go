package jobs

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages"
)

// metricsMark starts every file of metrics.
const metricsMark = "# HELP edgetol_"

// metric is one gauge. Its values are by the value of its own label, or by "" if it has none.
type metric struct {
	name, label, help string
	// always is set if it has values for an analysis that failed or never started.
	always bool
	values func(s *step) map[string]float64
}

var metrics = []metric{
	{"success", "", "1 if the analysis ended with a complete result, 0 if it failed or did not start.", true,
		func(s *step) map[string]float64 { return flag(s.done) }},
	{"last_run_timestamp_seconds", "", "When the job last ended, well or not.", true,
		func(*step) map[string]float64 { return one(float64(time.Now().Unix())) }},
	{"duration_seconds", "", "How long the analysis took.", true,
		func(s *step) map[string]float64 { return one(float64(int64(s.seconds*1000)) / 1000) }},
	{"unchanged", "", "1 if the result was up to date already.", false,
		func(s *step) map[string]float64 { return flag(s.result.Unchanged) }},
	{"result_timestamp_seconds", "", "When the result was finished.", false,
		func(s *step) map[string]float64 { return one(float64(s.result.Finished.Unix())) }},
	{"phase_seconds", "phase", "How long each phase of making the result took.", false,
		func(s *step) map[string]float64 { return s.result.Seconds }},
	{"input_rows", "table", "Rows read, the rejected ones too.", false,
		func(s *step) map[string]float64 { return counts(s.result.Read) }},
	{"output_rows", "table", "Rows written.", false,
		func(s *step) map[string]float64 { return counts(s.result.Rows) }},
	{"warnings", "", "Warnings in the manifest.", false,
		func(s *step) map[string]float64 { return one(float64(len(s.result.Warnings))) }},
	{"changes", "kind", "Changes since the baseline.", false,
		func(s *step) map[string]float64 { return counts(s.result.Changes) }},
	{"alert", "rule", "How many pairs, edges or outcomes fired the rule; 0 if it did not fire.", false, alertCounts},
}

func one(value float64) map[string]float64 { return map[string]float64{"": value} }

func flag(set bool) map[string]float64 {
	if set {
		return one(1)
	}
	return one(0)
}

func counts(counts map[string]int64) map[string]float64 {
	values := map[string]float64{}
	for name, count := range counts {
		values[name] = float64(count)
	}
	return values
}

func alertCounts(s *step) map[string]float64 {
	values := map[string]float64{}
	for _, rule := range s.Job.Alerts {
		values[strings.Join(strings.Fields(rule), " ")] = 0
	}
	for _, alert := range s.result.Alerts {
		values[alert.Rule] = float64(alert.Count)
	}
	return values
}

// writeMetrics replaces each file of metrics in one step, with those of all the analyses that name it.
// An interrupted run writes them too, and a file that cannot be written does not hold back the others.
func writeMetrics(ctx context.Context, file string, steps []*step) (err error) {
	byLocation := map[string][]*step{}
	for _, s := range steps {
		if s.Job.Metrics != "" {
			byLocation[s.Job.Metrics] = append(byLocation[s.Job.Metrics], s)
		}
	}
	for _, location := range slices.Sorted(maps.Keys(byLocation)) {
		err = cmp.Or(err, replaceMetrics(ctx, location, formatMetrics(file, byLocation[location]), steps))
	}
	return err
}

func replaceMetrics(ctx context.Context, location string, text []byte, steps []*step) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
	defer cancel()
	// A run that failed early has not checked this.
	if err := storage.CheckReplaceable(ctx, location, metricsMark); err != nil {
		return err
	}
	if err := stages.CheckOutputs(ctx, writing(location, ""), jobsOf(steps)...); err != nil {
		return err
	}
	return storage.WriteFile(ctx, location, text)
}

func formatMetrics(file string, steps []*step) []byte {
	var text bytes.Buffer
	for _, m := range metrics {
		fmt.Fprintf(&text, "%s%s %s\n# TYPE edgetol_%[2]s gauge\n", metricsMark, m.name, m.help)
		for _, s := range steps {
			if !s.done && !m.always {
				continue
			}
			values := m.values(s)
			for _, own := range slices.Sorted(maps.Keys(values)) {
				labels := label("job_name", file) + "," + label("analysis", s.Name)
				if m.label != "" {
					labels += "," + label(m.label, own)
				}
				fmt.Fprintf(&text, "edgetol_%s{%s} %s\n", m.name, labels, strconv.FormatFloat(values[own], 'f', -1, 64))
			}
		}
	}
	return text.Bytes()
}

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func label(name, value string) string {
	return name + `="` + labelEscapes.Replace(strings.ToValidUTF8(value, "?")) + `"`
}
