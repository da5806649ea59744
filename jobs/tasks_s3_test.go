package jobs_test

import (
	"testing"

	"github.com/edgetol/edgetol/testdata/fakes3"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

// A URL ends in its settings, so the name of an intermediate file cannot be made by appending to one.
func TestTasksWorkInABucket(t *testing.T) {
	server, l := fakes3.Start(t), newLake(t)
	l.runHere("command: gen; node-count: 100; edge-count: 300; pair-count: 40; distinct: 4", "small")
	const onSmall = "; edges: small/edges; pairs: small/pairs"
	for name, settings := range map[string]string{
		"sparse":    "command: widest; report: true" + onUntidy,
		"dense":     "command: widest; layout: dense" + onSmall,
		"all-pairs": "command: widest; edges: links",
		"shortest":  "command: shortest" + onLinks,
		"doubles":   "command: sweep; each-edge: fail; depth: 2" + onSmall,
		"loads":     "command: sweep; analysis: shortest; each-edge: fail; loads: true" + onSmall,
		"draws":     "command: sweep; monte-carlo: 50; failure-rate: 0.1" + onSmall,
	} {
		t.Run(name, func(t *testing.T) {
			l := lake{t, l.dir}
			l.runHere(settings, name)
			if _, err := newCrew(t).run(l.file(settings, server.URL(name)), 3); err != nil {
				t.Fatal(err)
			}
			snapshot.Take(t, l.path(name)).Expect(t, server.URL(name))
		})
	}
}
