package storage

import (
	"path/filepath"
	"testing"
)

func TestJoin(t *testing.T) {
	for location, want := range map[string]string{
		"out/":                              filepath.Join("out", "a", "b", "c"),
		"s3://bucket":                       "s3://bucket/a/b/c",
		"s3://bucket/x?/":                   "s3://bucket/x?/a/b/c",
		"s3://bucket/x/?endpoint=http://h/": "s3://bucket/x/a/b/c?endpoint=http://h/",
	} {
		if got := Join(location, "a/b", "c"); got != want {
			t.Errorf("Join(%q) = %q, want %q", location, got, want)
		}
	}
}

func TestRedact(t *testing.T) {
	for location, want := range map[string]string{
		"me:you@host/file?token=1":                      "me:you@host/file?token=1",
		"s3://b/me@example/k?region=r&profile=p":        "s3://b/me@example/k?region=r&profile=p",
		"s3://b/10:30@x.csv":                            "s3://b/10:30@x.csv",
		"s3://KEY:se/cr+et@b/k":                         "s3://b/k",
		"s3://KEY:se@cret@b/k":                          "s3://b/k",
		"abfss://box@me.dfs.core.windows.net/k?sig=abc": "abfss://box@me.dfs.core.windows.net/k?sig=REDACTED",
		"wasbs://box:key@me.blob.core.windows.net/k":    "wasbs://me.blob.core.windows.net/k",
		"az://box/k?storage_account=me&sig=abc":         "az://box/k?storage_account=me&sig=REDACTED",
		"https://TOKEN@host/k":                          "https://host/k",
		"s3://b/k?X-Amz-Signature=abc&region=r":         "s3://b/k?X-Amz-Signature=REDACTED&region=r",
		"s3://b/k?region=r;secret=abc":                  "s3://b/k?region=REDACTED",
		"s3://b/k?endpoint=http://u:p@h:9000":           "s3://b/k?endpoint=http://h:9000",
		"s3://b/k?endpoint=http%3A%2F%2Fu%3Ap%40h":      "s3://b/k?endpoint=http://h",
	} {
		if got := Redact(location); got != want {
			t.Errorf("Redact(%q) = %q, want %q", location, got, want)
		}
	}
}
