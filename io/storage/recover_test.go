package storage

import (
	"os"
	"strings"
	"testing"
)

func TestBeginFinishesAnInterruptedCommit(t *testing.T) {
	sample, err := os.ReadFile("testdata/plan-v1.json")
	must(t, err)
	earlier, next := result("earlier", "pairs/part-0.csv", "pairs/part-1.csv"), result("next", "pairs/part-0.csv")
	delete(earlier, successName)
	interrupt := func(t *testing.T, site site, plan string, left tree) {
		s := stage(t, site.at("out"), true, next)
		must(t, s.stageSuccess(t.Context()))
		must(t, WriteFile(t.Context(), s.path(planName), []byte(plan)))
		s.release()
		site.put(under("out", left))
	}
	everyStore(t, func(t *testing.T, site site) {
		// Nothing is brought back into a destination that has been cleared since.
		interrupt(t, site, string(sample), nil)
		must(t, stage(t, site.at("out"), false, nil).Abort())
		wantFiles(t, site.files(), tree{})

		interrupt(t, site, string(sample), earlier)
		_, err := Begin(t.Context(), site.at("out"), false)
		wantInputFault(t, err, "add --overwrite")
		wantFiles(t, site.files(), under("out", next))
	})
	everyStore(t, func(t *testing.T, site site) {
		interrupt(t, site, `{"version":2}`, earlier)
		if _, err := Begin(t.Context(), site.at("out"), true); err == nil || !strings.Contains(err.Error(), "cannot finish") {
			t.Errorf("with a newer plan, Begin gave %v", err)
		}
	})
}
