package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

// CI unpacks and runs a real tar archive, but never builds for Windows.
func TestZipHoldsTheFiles(t *testing.T) {
	files := []file{{"edgetol.exe", 0o755, []byte("MZ")}, {"completions/edgetol.bash", 0o644, []byte("complete")}}
	archive, err := zipped(files)
	if err != nil {
		t.Fatal(err)
	}
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil || len(r.File) != len(files) {
		t.Fatalf("got %v, %v", r, err)
	}
	for i, want := range files {
		content, err := fs.ReadFile(r, want.name)
		if err != nil || !bytes.Equal(content, want.content) || r.File[i].Mode() != want.mode {
			t.Errorf("%s: got %q, %v, %v", want.name, content, r.File[i].Mode(), err)
		}
	}
}

func TestBadPlatformsAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, platforms := range [][]string{nil, {"linux"}, {"linux/amd64", "/arm64"}} {
		if err := release("v1.0.0", platforms, nil); err == nil || !strings.Contains(err.Error(), "linux/amd64") {
			t.Errorf("%q: got %v", platforms, err)
		}
	}
}
