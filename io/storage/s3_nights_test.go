//go:build !lite

package storage

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

func TestNightsTakeFewListings(t *testing.T) {
	server := fakes3.Start(t)
	site := bucketSite(t, server)
	for day := 1; day <= 30; day++ {
		site.put(under(fmt.Sprintf("r/2026-01-%02d/out", day), older))
	}
	var levels, whole atomic.Int32
	server.Inject(func(r *http.Request) fakes3.Fault {
		if query := r.URL.Query(); query.Get("delimiter") == "/" {
			levels.Add(1)
		} else if query.Has("list-type") {
			whole.Add(1)
		}
		return fakes3.None
	})
	nights, err := Directories(t.Context(), site.at("r/*/out"))
	if err != nil || len(nights) != 30 || Canonical(nights[29]) != Canonical(site.at("r/2026-01-30/out")) || levels.Load() != 1 || whole.Load() != 0 {
		t.Fatalf("%d and %d listings gave %v, %v", levels.Load(), whole.Load(), nights, err)
	}
	recoverAt(t, site.at("r/2026-01-31/out"), false)
	if levels.Load() != 2 || whole.Load() != 4 { // three other nights, and its own
		t.Errorf("there were %d and %d listings", levels.Load(), whole.Load())
	}
}

func TestRemoveResultLeavesOtherFiles(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		site.put(under("2026-01-01/out", older, notes))
		site.put(under("2026-01-02/out", older))
		must(t, RemoveResult(t.Context(), site.at("2026-01-01/out")))
		must(t, RemoveResult(t.Context(), site.at("2026-01-02/out")))
		wantFiles(t, site.files(), under("2026-01-01/out", notes))
	})
}
