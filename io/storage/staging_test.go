package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
)

func TestCommitPublishesWhole(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		s := stage(t, site.at("a/b/out"), false, newer)
		must(t, WriteFile(t.Context(), Join(s.Scratch(), "spill/0"), []byte("spill")))
		for name := range site.files() {
			if !strings.Contains(name, workName+"/") || strings.HasSuffix(name, ".csv") {
				t.Errorf("%s can be seen before the commit", name)
			}
		}
		must(t, s.Commit(t.Context()))
		must(t, s.Commit(t.Context()))
		must(t, s.Abort())
		wantFiles(t, site.files(), under("a/b/out", newer))
	})
}

func TestLargeFile(t *testing.T) {
	site := diskSite(t, t.TempDir())
	files := under("", result("x", "large"), tree{"large": strings.Repeat("0123456789 ", writeBackBytes/4)})
	publish(t, site.at("out"), false, files)
	wantFiles(t, site.files(), under("out", files))
}

func TestOverwriteReplacesOnlyTheEarlierResult(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		neighbours := tree{"out-2/x": "mine", "outside": "mine"}
		grasping := maps.Clone(older)
		grasping[manifestName] = strings.Replace(older[manifestName], `"files":[`, `"files":["../outside",".git","",`, 1)
		site.put(under("", neighbours, under("out", grasping, notes)))
		s := stage(t, site.at("out/"), true, newer)
		for name, content := range under("out", grasping, notes) {
			if site.files()[name] != content {
				t.Errorf("%s changed before the commit", name)
			}
		}
		must(t, s.Commit(t.Context()))
		wantFiles(t, site.files(), under("", neighbours, under("out", newer, notes)))
	})
}

func TestBeginRefuses(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		before := under("", under("result", older), under("notes", notes),
			under("spark", tree{successName: "", manifestName: `{"files":["x"]}`, "x": "x"}))
		site.put(before)
		_, err := Begin(t.Context(), site.at("result"), false)
		wantInputFault(t, err, "add --overwrite")
		for _, dir := range []string{"notes", "spark"} {
			_, err = Begin(t.Context(), site.at(dir), true)
			wantInputFault(t, err, "is not an earlier result")
		}
		wantFiles(t, site.files(), before)
	})
}

func TestCommitRefusesToReplaceOtherFiles(t *testing.T) {
	for _, name := range []string{"edges", "edges/100% sure+é!.csv", "edges/100% sure+é!.csv/inner"} {
		everyStore(t, func(t *testing.T, site site) {
			before := under("out", older, tree{name: "mine"})
			site.put(before)
			s := stage(t, site.at("out"), true, newer)
			wantInputFault(t, s.Commit(t.Context()), "in the way")
			must(t, s.Abort())
			wantFiles(t, site.files(), before)
		})
	}
}

func TestAbortLeavesNothing(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		site.put(under("out", older))
		for _, dir := range []string{"out", "new/deep/out"} {
			ctx, cancel := context.WithCancel(t.Context())
			s, err := Begin(ctx, site.at(dir), true)
			must(t, err)
			must(t, writeFiles(t, s, newer))
			file, err := s.Create(ctx, "unfinished")
			must(t, err)
			cancel()
			if err := file.Close(); !errors.Is(err, context.Canceled) {
				t.Errorf("Close after cancelling: %v", err)
			}
			if err := s.Commit(ctx); !errors.Is(err, context.Canceled) {
				t.Errorf("Commit after cancelling: %v", err)
			}
			must(t, s.Abort())
			must(t, s.Abort())
			if s.Commit(t.Context()) == nil {
				t.Error("Commit succeeded after Abort")
			}
			wantFiles(t, site.files(), under("out", older))
		}
	})
}

func TestUnfinishedFileStopsTheCommit(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		s := stage(t, site.at("out"), false, tree{manifestName: result("x", "part")[manifestName]})
		file, err := s.Create(t.Context(), "part")
		must(t, err)
		_, err = io.WriteString(file, "half")
		must(t, err)
		file.(pendingFile).Abort()
		if err := file.Close(); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("Close after Abort: %v", err)
		}
		if err := s.Commit(t.Context()); err == nil || !strings.Contains(err.Error(), "part is in the manifest") {
			t.Errorf("Commit: %v", err)
		}
		for _, name := range []string{"", ".", "../x", "/x", successName, workName + "/lock"} {
			if _, err := s.Create(t.Context(), name); err == nil {
				t.Errorf("Create(%q) succeeded", name)
			}
		}
		must(t, s.Abort())
		wantFiles(t, site.files(), tree{})
	})
}

func TestRunsAtOnceDoNotMix(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		results := []tree{older, newer, result("third", "pairs/part-0.csv", "pairs/part-1.csv")}
		var runs []*Staging
		for _, files := range results {
			s := stage(t, site.at("out"), true, files)
			s.Ref() // lets the next one begin
			runs = append(runs, s)
		}
		failures := make([]error, len(runs))
		var group errgroup.Group
		for i, s := range runs {
			group.Go(func() error {
				failures[i] = s.Commit(t.Context())
				return s.Abort()
			})
		}
		must(t, group.Wait())
		winners := 0
		for i, err := range failures {
			if err == nil {
				winners++
				wantFiles(t, site.files(), under("out", results[i], tree{successName: runs[i].ID}))
			} else if !strings.Contains(err.Error(), "another run finished there first") {
				t.Error(err)
			}
		}
		if winners != 1 {
			t.Errorf("%d runs succeeded", winners)
		}
	})
}

func TestSharedArea(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		site.put(under("out", older))
		first := stage(t, site.at("out"), true, nil)
		ref := first.Ref()
		resume := func() *Staging {
			s, err := Resume(t.Context(), ref)
			must(t, err)
			return s
		}
		// Another run that comes and goes must not take the area for a dead one.
		must(t, stage(t, site.at("out"), true, older).Abort())

		slow, err := resume().Create(t.Context(), "pairs/part-0.csv")
		must(t, err)
		_, err = io.WriteString(slow, "slow")
		must(t, err)
		var attempts errgroup.Group
		for range 2 {
			s := resume()
			attempts.Go(func() error { return writeFiles(t, s, newer) })
		}
		must(t, attempts.Wait())
		must(t, resume().Commit(t.Context()))

		_, _ = io.WriteString(slow, " duplicate")
		if slow.Close() == nil || writeFiles(t, resume(), older) == nil {
			t.Error("writing after the commit succeeded")
		}
		must(t, resume().Commit(t.Context()))
		must(t, first.Abort())
		wantFiles(t, site.files(), under("out", newer, tree{successName: first.ID}))
	})
}

func TestResumeRefusesOtherReferences(t *testing.T) {
	for _, ref := range []string{
		"", `{"version":2,"destination":"out","work":"w","id":"AAAAAAAAAAAAAAAAAAAAAAAAAA"}`,
		`{"version":1,"destination":"out","work":"w","id":".."}`,
	} {
		_, err := Resume(t.Context(), ref)
		wantInputFault(t, err, "same version")
	}
}
