package storage_test

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/testdata/fakeclouds"
)

func inEveryStore(t *testing.T, test func(t *testing.T, dir string)) {
	t.Run("disk", func(t *testing.T) { test(t, t.TempDir()) })
	for _, cloud := range fakeclouds.Available() {
		t.Run(cloud.Scheme, func(t *testing.T) { test(t, cloud.Start(t).URL("dir")) })
	}
}

func TestLockKeepsOutOtherLocksOnly(t *testing.T) {
	inEveryStore(t, func(t *testing.T, dir string) {
		out := storage.Join(dir, "out")
		unlock, err := storage.Lock(t.Context(), out)
		if err != nil {
			t.Fatal(err)
		}
		staging, err := storage.Begin(t.Context(), out, false)
		if err != nil {
			t.Fatal(err)
		}
		file, err := staging.Create(t.Context(), "file")
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(file.Close(), staging.Commit(t.Context())); err != nil {
			t.Fatalf("cannot publish under the lock: %v", err)
		}
		soon, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if _, err := storage.Lock(soon, out); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a second lock gave %v", err)
		}
		unlock()
		if unlock, err = storage.Lock(t.Context(), out); err != nil {
			t.Fatal(err)
		}
		unlock()
		if left, err := storage.List(t.Context(), dir); err != nil || len(left) != 2 {
			t.Errorf("left behind: %v, %v", left, err)
		}
	})
}

func TestOnlyMarkedFilesAreReplaceable(t *testing.T) {
	inEveryStore(t, func(t *testing.T, dir string) {
		for name, content := range map[string]string{"ours": "a MARK b", "empty": "", "theirs": "data", "dir/ours": "MARK"} {
			if err := storage.WriteFile(t.Context(), storage.Join(dir, name), []byte(content)); err != nil {
				t.Fatal(err)
			}
		}
		for name, refused := range map[string]bool{"ours": false, "empty": false, "absent": false, "theirs": true, "dir": true} {
			if err := storage.CheckReplaceable(t.Context(), storage.Join(dir, name), "MARK"); (err != nil) != refused || fault.IsInput(err) != refused {
				t.Errorf("%s: %v", name, err)
			}
		}
	})
}

func TestLocationsResolveAndCompare(t *testing.T) {
	here, _ := filepath.Abs(".")
	for _, c := range [][2]string{
		{storage.Resolve("s3://b/jobs?region=x", "../a"), "s3://b/a?region=x"},
		{storage.Resolve(here, "s3://b/a"), "s3://b/a"},
		{storage.Resolve("s3://b", here), here},
		{storage.Canonical("s3://b/a//c/?region=x"), "s3://b/a/c"},
		{storage.Canonical("S3A://b/a"), "s3://b/a"},
		{storage.Canonical("gcs://b"), "gs://b"},
		{storage.Canonical("abfss://box@me.dfs.core.windows.net/a/"), "az://box@me/a"},
		{storage.Canonical("x/../a?b=c/"), filepath.ToSlash(here) + "/a?b=c"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestAnAzureLocationIncludesItsAccount(t *testing.T) {
	for _, c := range [][4]string{
		{"", "", "az://box/a", "az://box/a"},
		{"me", "AccountName=other", "az://box/a", "az://box@me/a"},
		{"me", "", "az://box/a?storage_account=other", "az://box@other/a"},
		{"me", "", "wasbs://box@other.blob.core.windows.net/a?storage_account=third", "az://box@other/a"},
		{"", "AccountKey=ZmFrZQ==;AccountName=me", "az://box", "az://box@me"},
		{"", "BlobEndpoint=https://me.blob.core.windows.net/;SharedAccessSignature=sig=fake", "az://box/a", "az://box@me/a"},
		{"", "BlobEndpoint=http://127.0.0.1:1/me", "az://box/a", "az://box@me/a"},
	} {
		t.Setenv("AZURE_STORAGE_ACCOUNT", "")
		t.Setenv("AZURE_STORAGE_ACCOUNT_NAME", c[0])
		t.Setenv("AZURE_STORAGE_CONNECTION_STRING", c[1])
		if got := storage.Canonical(c[2]); got != c[3] || storage.Canonical(got) != got {
			t.Errorf("%q: got %s, and from that %s", c, got, storage.Canonical(got))
		}
	}
}
