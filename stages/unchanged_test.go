package stages

import (
	"strings"
	"testing"

	"github.com/edgetol/edgetol/internal/release"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
)

func TestAnotherBuildOfTheSameNameIsNotUpToDate(t *testing.T) {
	for _, build := range []string{"", "0123456789abcdef"} {
		if build == release.Fingerprint() {
			continue
		}
		earlier := stored.Result{Manifest: result.Manifest{Release: release.Name(), Build: build}}
		if change, err := whatChanged(t.Context(), nil, new(run.Run), earlier); !strings.Contains(change, "another build") {
			t.Errorf("build %q: got %q, %v", build, change, err)
		}
	}
}
