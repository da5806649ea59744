//go:build linux || darwin

package storage

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestListFollowsLinks(t *testing.T) {
	site := diskSite(t, t.TempDir())
	site.put(tree{"lake/a": "a", "elsewhere/b": "bb"})
	for link, target := range map[string]string{"dir": "../elsewhere", "file": "a", "loop": ".", ".#editor": "absent"} {
		must(t, os.Symlink(target, site.at("lake/"+link)))
	}
	objects, err := List(t.Context(), site.at("lake"))
	if err != nil || len(objects) != 3 || objects[1].Name != "dir/b" || objects[1].Size != 2 {
		t.Errorf("listed %+v, %v", objects, err)
	}
	must(t, os.Symlink("absent", site.at("lake/part-1")))
	_, err = List(t.Context(), site.at("lake"))
	wantInputFault(t, err, "part-1")
}

func TestPipesAreNotReplaced(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(pipe, 0o666))
	written := make(chan error)
	go func() { written <- WriteFile(t.Context(), pipe, []byte("through")) }()
	objects, err := List(t.Context(), pipe)
	must(t, err)
	file, err := Open(t.Context(), objects[0])
	must(t, err)
	defer file.Close()
	data, err := io.ReadAll(file.(io.Reader))
	must(t, errors.Join(err, <-written))
	if string(data) != "through" || objects[0].Size != -1 {
		t.Errorf("read %q from %+v", data, objects[0])
	}
}

func TestDestinationStaysTheSameDirectory(t *testing.T) {
	site := diskSite(t, t.TempDir())
	must(t, os.Mkdir(site.at("out"), 0o700))
	t.Chdir(site.at("out"))
	for _, files := range []tree{older, newer} {
		publish(t, ".", true, files)
		wantFiles(t, readTree(t, "."), files)
		wantFiles(t, site.files(), under("out", files))
	}
	if info, err := os.Stat(site.at("out")); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the directory is now %v, %v", info.Mode(), err)
	}
}

func TestDestinationThroughLinks(t *testing.T) {
	site := diskSite(t, t.TempDir())
	must(t, os.Symlink("not/yet", site.at("latest")))
	publish(t, site.at("latest"), false, older)
	must(t, os.Symlink("nowhere", site.at("latest/mine")))
	publish(t, site.at("latest/"), true, newer)
	wantFiles(t, site.files(), under("", tree{"latest": "not/yet"}, under("not/yet", newer, tree{"mine": "nowhere"})))

	// A table directory that is a link is the user's, and so is what it leads to.
	must(t, os.Rename(site.at("not/yet/pairs"), site.at("kept")))
	must(t, os.Symlink("../../kept", site.at("not/yet/pairs")))
	before := site.files()
	s := stage(t, site.at("latest"), true, older)
	wantInputFault(t, s.Commit(t.Context()), `"pairs"`)
	must(t, s.Abort())
	wantFiles(t, site.files(), before)
}

func TestOddDestinations(t *testing.T) {
	site := diskSite(t, t.TempDir())
	site.put(tree{"file": "mine"})
	must(t, os.Symlink("loop", site.at("loop")))
	for name, words := range map[string]string{
		"file": "is a file", "file/out": "not a directory", "loop": "links", strings.Repeat("x", 300): "too long",
	} {
		_, err := Begin(t.Context(), site.at(name), true)
		wantInputFault(t, err, words)
	}
	long := strings.Repeat("x", 255)
	publish(t, site.at(long), false, newer)
	wantFiles(t, site.files(), under("", under(long, newer), tree{"file": "mine", "loop": "loop"}))
}

func TestSecondRunIsRefused(t *testing.T) {
	site := diskSite(t, t.TempDir())
	first := stage(t, site.at("out"), true, newer)
	_, err := Begin(t.Context(), site.at("out"), true)
	wantInputFault(t, err, "another run is writing")
	must(t, first.Commit(t.Context()))
	wantFiles(t, site.files(), under("out", newer))
}

// watched calls a function before each file is placed. Its error stands for a failure of the disk.
type watched struct {
	disk
	mutex   sync.Mutex
	before  func() error
	inPlace bool
}

func (w *watched) place(ctx context.Context, from, to string) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if err := w.before(); err != nil {
		return err
	}
	return w.disk.place(ctx, from, to)
}

func (w *watched) publish(ctx context.Context, s *Staging, p plan) error {
	if w.inPlace {
		return s.publishInPlace(ctx, p)
	}
	return w.disk.publish(ctx, s, p)
}

func TestEarlierResultStandsUntilTheLastMoment(t *testing.T) {
	site := diskSite(t, t.TempDir())
	site.put(under("out", older, notes))
	s := stage(t, site.at("out"), true, newer)
	want := under("", older, notes)
	s.store = &watched{before: func() error {
		if got := readTree(t, site.at("out")); !maps.Equal(got, want) {
			t.Errorf("in mid-commit the files are %.40q", got)
		}
		want["saved/meanwhile"] = "mine"
		site.put(tree{"out/saved/meanwhile": "mine"})
		return nil
	}}
	must(t, s.Commit(t.Context()))
	wantFiles(t, site.files(), under("out", newer, notes, tree{"saved/meanwhile": "mine"}))
}

func TestCommitCutShort(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		for steps := range len(newer) {
			site := diskSite(t, t.TempDir())
			site.put(under("out", older, notes))
			s := stage(t, site.at("out"), true, newer)
			s.store = &watched{inPlace: inPlace, before: func() error {
				if steps--; steps < 0 {
					return syscall.EIO
				}
				return nil
			}}
			if err := s.Commit(t.Context()); !errors.Is(err, syscall.EIO) {
				t.Fatalf("Commit: %v", err)
			}
			s.release() // all that a kill does
			want := older
			if inPlace {
				want = newer
				if _, marked := site.files()["out/"+successName]; marked {
					t.Error("_SUCCESS marks a half-changed result")
				}
			}
			_, err := Begin(t.Context(), site.at("out"), false)
			wantInputFault(t, err, "add --overwrite")
			wantFiles(t, site.files(), under("out", want, notes))
		}
	}
}
