//go:build !lite

package cluster

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/jobs"
)

func TestARunThatNeverStartsWritesMetrics(t *testing.T) {
	notTemporal := httptest.NewServer(http.NotFoundHandler())
	defer notTemporal.Close()
	t.Setenv("TEMPORAL_CONFIG_FILE", os.DevNull)
	for words, run := range map[string]func(jobs.File) error{
		"--tasks -1": func(file jobs.File) error {
			_, err := Cluster{Address: notTemporal.Listener.Addr().String()}.Run(t.Context(), file, -1)
			return err
		},
		"cannot reach Temporal": func(file jobs.File) error {
			_, err := Cluster{Address: notTemporal.Listener.Addr().String()}.Run(t.Context(), file, 0)
			return err
		},
		"the job was submitted or scheduled by another release": func(file jobs.File) error {
			_, err := execute(&recorder{}, request{Version: requestVersion + 1, File: file, TimeZone: "UTC"})
			return err
		},
	} {
		dir := t.TempDir()
		text := "edges: e.csv\nout: out\nmetrics: m.prom\nanalyses: [{command: mst}, {command: spt, from: a}]"
		file, err := jobs.ParseFile(filepath.Join(dir, "job.yaml"), []byte(text), jobs.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		err = run(file)
		metrics, _ := os.ReadFile(filepath.Join(dir, "m.prom"))
		if err == nil || !strings.HasPrefix(err.Error(), words) || !strings.Contains(string(metrics), `edgetol_success{job_name="job",analysis="mst"} 0`) {
			t.Errorf("got %v, want %q; the metrics are %q", err, words, metrics)
		}
	}
}
