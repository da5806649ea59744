package storage

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// afterAWeek makes every area that exists count as long untouched.
func afterAWeek(t *testing.T) {
	usual := abandonedAfter
	abandonedAfter = -time.Minute
	t.Cleanup(func() { abandonedAfter = usual })
}

func recoverAt(t *testing.T, location string, want bool) {
	t.Helper()
	if published, err := Recover(t.Context(), location); err != nil || published != want {
		t.Fatalf("Recover gave %v, %v", published, err)
	}
}

func TestRecoverClearsKilledNightsOnADisk(t *testing.T) {
	for _, layout := range []string{"DATE", "DATE/widest", "date=DATE/a/b"} {
		root := filepath.Join(t.TempDir(), "re[s]ults")
		at := func(date string) string { return Join(root, strings.Replace(layout, "DATE", date, 1)) }
		files := result("night", "pairs/part-0.csv")
		stage(t, at("2025-01-01"), false, files).release()
		live, shared := stage(t, at("2026-12-18"), false, files), stage(t, at("2026-12-19"), false, files)
		shared.Ref()
		recoverAt(t, at("2026-12-20"), false)
		must(t, shared.Commit(t.Context()))

		stage(t, at("2026-12-17"), false, files).Ref()
		t.Run("a week later", func(t *testing.T) {
			afterAWeek(t)
			recoverAt(t, at("2026-12-20"), false)
		})
		must(t, live.Commit(t.Context()))
		if left, _ := os.ReadDir(root); len(left) != 2 {
			t.Errorf("with %s, there are %v", layout, left)
		}
	}
}

func TestRecoverClearsOnlyAbandonedSharedAreas(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		files := result("night", "pairs/part-0.csv")
		stage(t, site.at("2026-12-01/out"), false, files).Ref()
		live := stage(t, site.at("2026-12-19/out"), false, files)
		live.Ref()
		recoverAt(t, site.at("2026-12-20/out"), false)
		must(t, live.Commit(t.Context()))
		afterAWeek(t)
		recoverAt(t, site.at("2026-12-20/out"), false)
		files[successName] = live.ID
		wantFiles(t, site.files(), under("2026-12-19/out", files))
	})
}

func TestRecoverSaysWhoseResultStands(t *testing.T) {
	earlier, next := result("earlier", "pairs/part-0.csv", "pairs/part-1.csv"), result("next", "pairs/part-0.csv")
	for _, killed := range []string{"before", "midway", "after"} {
		everyStore(t, func(t *testing.T, site site) {
			out := site.at("2026-12-19")
			publish(t, out, false, earlier)
			s := stage(t, out, true, next)
			p, err := s.prepare(t.Context())
			must(t, err)
			must(t, s.publishInPlace(t.Context(), p))
			s.release()
			want := next
			switch killed {
			case "before":
				want = earlier
				must(t, s.store.remove(t.Context(), s.Destination, p.Files...))
				site.put(under("2026-12-19", earlier))
			case "midway":
				must(t, s.store.remove(t.Context(), s.Destination, successName))
				afterAWeek(t)
				recoverAt(t, site.at("2026-12-20"), false) // which must leave it to its own date
			}
			recoverAt(t, out, killed != "before")
			recoverAt(t, out, false)
			wantFiles(t, site.files(), under("2026-12-19", want))
		})
	}
}
