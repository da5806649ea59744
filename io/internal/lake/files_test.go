package lake

import "testing"

func TestPathsInMetadataKeepToTheirStore(t *testing.T) {
	const refused = ""
	for _, c := range [][3]string{
		{"s3://b/t?region=x", "a", "s3://b/t/a?region=x"},
		{"s3://b/t?region=x", "s3://c/a", "s3://c/a?region=x"},
		{"s3://b/t?region=x", "gs://c/a", "gs://c/a"},
		{"gcs://b/t?anonymous=true", "gs://c/a", "gs://c/a?anonymous=true"},
		{"az://box/t?anonymous=true", "abfss://box@me.dfs.core.windows.net/a", "abfss://box@me.dfs.core.windows.net/a?anonymous=true"},
		{"wasbs://box@me.blob.stack.invalid/t", "abfss://box@me.dfs.stack.invalid/a", "abfss://box@me.dfs.stack.invalid/a"},
		{"az://box/t", "abfss://box@me.dfs.stack.invalid/a", refused},
		{"t", "wasbs://box@me.blob.core.windows.net.invalid/a", refused},
		{"s3://b/t", "s3://b/a?region=y", refused},
		{"s3://b/t", "/a", refused},
	} {
		if got, err := Locate(c[0], c[1]); got != c[2] || (err != nil) != (c[2] == refused) {
			t.Errorf("%q: got %q, %v", c, got, err)
		}
	}
}
