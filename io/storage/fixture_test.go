package storage

import (
	"encoding/json"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/testdata/fakeclouds"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

// tree is the content of files by their slash-separated names.
type tree = map[string]string

// site is an empty place in one store. Its functions go around the package under test.
type site struct {
	at    func(name string) string
	put   func(files tree)
	files func() tree
}

// everyStore runs a test of the conformance suite.
func everyStore(t *testing.T, test func(*testing.T, site)) {
	t.Run("disk", func(t *testing.T) { test(t, diskSite(t, t.TempDir())) })
	for _, cloud := range fakeclouds.Available() {
		t.Run(cloud.Scheme, func(t *testing.T) { test(t, bucketSite(t, cloud.Start(t))) })
		t.Run("flaky "+cloud.Scheme, func(t *testing.T) {
			server := cloud.Start(t)
			server.Inject(fakes3.Flaky())
			test(t, bucketSite(t, server))
		})
	}
}

func diskSite(t *testing.T, root string) site {
	at := func(name string) string { return root + string(filepath.Separator) + filepath.FromSlash(name) }
	return site{
		at: at,
		put: func(files tree) {
			for name, content := range files {
				must(t, os.MkdirAll(filepath.Dir(at(name)), 0o777))
				must(t, os.WriteFile(at(name), []byte(content), 0o666))
			}
		},
		files: func() tree { return readTree(t, root) },
	}
}

// readTree shows an empty directory as a name that ends in a slash, so that litter of that kind counts too.
func readTree(t *testing.T, root string) tree {
	files := tree{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
		case entry.IsDir():
			if entries, _ := os.ReadDir(filepath.Join(root, name)); len(entries) == 0 {
				files[name+"/"] = ""
			}
		case entry.Type() == fs.ModeSymlink:
			files[name], err = os.Readlink(filepath.Join(root, name))
		default:
			var content []byte
			content, err = os.ReadFile(filepath.Join(root, name))
			files[name] = string(content)
		}
		return err
	}))
	return files
}

func bucketSite(t *testing.T, server fakeclouds.Server) site {
	return site{
		at: server.URL,
		put: func(files tree) {
			for name, content := range files {
				server.Put(t, name, content)
			}
		},
		files: func() tree { return server.Files(t, "") },
	}
}

// result returns a whole result whose files all hold the tag.
func result(tag string, names ...string) tree {
	listing, _ := json.Marshal(map[string]any{"format": "edgetol-result", "version": 1, "files": names, "tag": tag})
	files := tree{manifestName: string(listing), successName: ""}
	for _, name := range names {
		files[name] = tag
	}
	return files
}

var (
	older = result("older", "pairs/part-0.csv", "tolerances/part-0.csv", "tolerances/part-1.csv", "rejected/part-0.csv")
	newer = result("newer", "pairs/part-0.csv", "tolerances/part-0.csv", "edges/100% sure+é!.csv")
	notes = tree{"notes.txt": "mine", "tolerances/mine.csv": "mine", ".git/config": "mine"}
)

// under puts trees into one directory.
func under(dir string, trees ...tree) tree {
	all := tree{}
	for _, files := range trees {
		for name, content := range files {
			all[strings.TrimPrefix(dir+"/"+name, "/")] = content
		}
	}
	return all
}

func writeFiles(t *testing.T, s *Staging, files tree) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if name == successName {
			continue
		}
		file, err := s.Create(t.Context(), name)
		if err != nil {
			return err
		}
		_, _ = io.WriteString(file, files[name]) // Close must report a failure
		if err := file.Close(); err != nil {
			return err
		}
	}
	return nil
}

func stage(t *testing.T, location string, overwrite bool, files tree) *Staging {
	t.Helper()
	s, err := Begin(t.Context(), location, overwrite)
	must(t, err)
	must(t, writeFiles(t, s, files))
	return s
}

func publish(t *testing.T, location string, overwrite bool, files tree) {
	t.Helper()
	s := stage(t, location, overwrite, files)
	must(t, s.Commit(t.Context()))
	must(t, s.Abort())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFiles(t *testing.T, got, want tree) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Fatalf("files are\n%.60q\nwant\n%.60q", got, want)
	}
}

func wantInputFault(t *testing.T, err error, words string) {
	t.Helper()
	if !fault.IsInput(err) || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), "\n") {
		t.Fatalf("got %v, want a one-line input fault with %q", err, words)
	}
}
