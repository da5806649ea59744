package storage

import (
	"errors"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/edgetol/edgetol/testdata/fakeclouds"
)

func TestList(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		files := tree{
			"lake/b.csv": "b", "lake/a.csv": "aa", "lake/_SUCCESS": "", "lake/.a.csv.crc": "crc", "lake-2/z.csv": "z",
			"lake/day=1/p.parquet": "1", "lake/day=2/p.parquet": "2", "lake/day=2/x/q.parquet": "3",
			"odd/a[1] 50%#+@.csv": "odd", "odd/a1.csv": "plain",
		}
		site.put(files)
		for location, want := range map[string]string{
			"lake":                ".a.csv.crc _SUCCESS a.csv b.csv day=1/p.parquet day=2/p.parquet day=2/x/q.parquet",
			"lake/day=2/":         "p.parquet x/q.parquet",
			"lake/a.csv":          "a.csv",
			"lake/_SUCCESS":       "_SUCCESS",
			"lake/*.csv":          "a.csv b.csv",
			"lake/?.csv":          "a.csv b.csv",
			"lake/[!a].csv":       "b.csv",
			"lake/*/*.parquet":    "day=1/p.parquet day=2/p.parquet",
			"lake/**/q.*":         "day=2/x/q.parquet",
			"lake/**/a.csv":       "a.csv",
			"lake/day=[2-9]":      "day=2/p.parquet day=2/x/q.parquet",
			"lake*/z.csv":         "lake-2/z.csv",
			"odd/a[1] 50%#+@.csv": "a[1] 50%#+@.csv",
		} {
			objects, err := List(t.Context(), site.at(location))
			must(t, err)
			var names []string
			for _, object := range objects {
				names = append(names, object.Name)
				content, err := ReadFile(t.Context(), object.Path)
				if err != nil || int64(len(content)) != object.Size || object.Version == "" {
					t.Errorf("%+v holds %q, %v", object, content, err)
				}
			}
			if got := strings.Join(names, " "); got != want {
				t.Errorf("%s lists %s, want %s", location, got, want)
			}
		}
		for _, location := range []string{"absent", "lak", "lake/*.json", "absent/*", "lake/a.csv/x"} {
			_, err := List(t.Context(), site.at(location))
			wantInputFault(t, err, "check the path")
			if !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("%s: %v does not match fs.ErrNotExist", location, err)
			}
		}
		_, err := List(t.Context(), site.at("lake/[a"))
		wantInputFault(t, err, "brackets")
	})
}

func TestOpen(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		for _, content := range []string{"", "0123456"} {
			site.put(tree{"file": content})
			objects, err := List(t.Context(), site.at("file"))
			must(t, err)
			file, err := Open(t.Context(), objects[0])
			must(t, err)
			must(t, iotest.TestReader(io.NewSectionReader(file, 0, objects[0].Size), []byte(content)))
			buffer := make([]byte, 10)
			if n, err := file.ReadAt(buffer, 0); string(buffer[:n]) != content || !errors.Is(err, io.EOF) {
				t.Errorf("reading past the end gave %q, %v", buffer[:n], err)
			}
			must(t, file.Close())
		}
	})
}

func TestWriteFile(t *testing.T) {
	everyStore(t, func(t *testing.T, site site) {
		if _, err := ReadFile(t.Context(), site.at("a/b/page.html")); !errors.Is(err, fs.ErrNotExist) {
			t.Fatalf("got %v, want fs.ErrNotExist", err)
		}
		for _, content := range []string{"first", "", "second"} {
			must(t, WriteFile(t.Context(), site.at("a/b/page.html"), []byte(content)))
			wantFiles(t, site.files(), tree{"a/b/page.html": content})
		}
		wantInputFault(t, WriteFile(t.Context(), site.at("a/c/"), nil), "directory")
	})
}

func TestBadLocations(t *testing.T) {
	fakeclouds.Isolate(t)
	for location, words := range map[string]string{
		"":                                "empty",
		"hdfs://host/key":                 "hdfs:// is not supported",
		"gs://":                           "not a valid Google Cloud Storage URL",
		"gs://b/key?X-Goog-Signature=ret": "unknown setting",
		"gs://KEY:ret@b/key":              "credentials do not belong",
		"az://box/key?sv=1&sig=ret":       "credentials do not belong",
		"abfss://KEY:ret@me.dfs.core.windows.net/key": "credentials do not belong",
		"s3://":                         "not a valid S3 URL",
		"s3://KEY:sec/ret@b/key":        "credentials do not belong",
		"s3://b/key?region=r?token=ret": "separate its settings",
		"s3://b/key?token=ret":          `unknown setting "token"`,
		"s3://b/key?endpoint=http://KEY:ret@127.0.0.1": "credentials do not belong",
	} {
		if !HasS3 && clouds[schemeOf(location)] != "" {
			continue
		}
		_, err := List(t.Context(), location)
		wantInputFault(t, err, words)
		if strings.Contains(err.Error(), "KEY:") || strings.Contains(err.Error(), "ret@") || strings.Contains(err.Error(), "=ret") {
			t.Errorf("%v shows a secret", err)
		}
	}
}
