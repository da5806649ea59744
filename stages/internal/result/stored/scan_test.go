package stored_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/result/stored"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

var names = []string{"=1+1", "007", "1.0", "-5", "'-5", "-x", "it's", " a ", "#b", "a,\"b\"\nc", "@é"}

const rows = 40_000

func weight(i int) float64 { return []float64{1.234, math.Inf(1), math.Inf(-1), 1e-300}[i%4] }

// write stages a table, and an empty one.
func write(t *testing.T, out, format string) (*result.Writer, *storage.Staging) {
	t.Helper()
	r, err := run.Start(spec.Job{Out: out, Format: format, Directed: true}, new(run.Cache))
	check(t, err)
	t.Cleanup(r.Close)
	staging, err := storage.Begin(t.Context(), out, false)
	check(t, err)
	w := result.NewWriter(r, result.Format, staging, nil)
	fields := []column.Field{{Name: "edge"}, {Name: "name", Kind: column.Text}, {Name: "weight", Kind: column.Float},
		{Name: "in_tree", Kind: column.Bool}, {Name: "step", Nullable: true}}
	fill := func(_, from, to int, c []column.Vector) {
		for i := from; i < to; i++ {
			c[0].AppendInt(int64(i))
			c[1].AppendString(names[i%len(names)])
			c[2].AppendFloat(weight(i))
			c[3].AppendBool(i%3 == 0)
			c[4].AppendNull()
		}
	}
	check(t, result.WriteRows(t.Context(), w, "edges", fields, rows, fill))
	check(t, result.WriteRows(t.Context(), w, "empty", fields, 0, fill))
	return w, staging
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var columns = []stored.Column{stored.Int("edge"), stored.Text("absent").IfPresent(), stored.Text("name"), stored.Float("weight"),
	stored.Bool("in_tree"), stored.Int("step")}

func readsBack(t *testing.T, result stored.Result) {
	t.Helper()
	seen := make([]bool, rows)
	check(t, result.Scan(t.Context(), "edges", 3, columns, func(_ int, b *stored.Batch) error {
		c := b.Columns
		for row := range b.Rows {
			i := int(c[0].Ints[row])
			if c[1] != nil || c[2].String(row) != names[i%len(names)] || c[3].Floats[row] != weight(i) ||
				c[4].Bools[row] != (i%3 == 0) || !c[5].IsNull(row) {
				return fmt.Errorf("row %d came back as %q, %v, %v", i, c[2].String(row), c[3].Floats[row], c[4].Bools[row])
			}
			seen[i] = true
		}
		return nil
	}))
	if i := slices.Index(seen, false); i >= 0 {
		t.Errorf("row %d was not read", i)
	}
	check(t, result.Scan(t.Context(), "empty", 1, columns, func(int, *stored.Batch) error { return fmt.Errorf("rows in an empty table") }))
	if !result.Flag("directed") || result.Flag("minimax") || result.Option("format") == "" {
		t.Errorf("options: %v", result.Manifest.Options)
	}
}

func TestScanGivesWhatWasWritten(t *testing.T) {
	for _, name := range []string{"parquet", "arrow", "csv", "parquet on S3"} {
		t.Run(name, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "out")
			format, remote := strings.CutSuffix(name, " on S3")
			if remote {
				out = fakes3.Start(t).URL("out")
			}
			w, staging := write(t, out, format)
			readsBack(t, stored.Staged(w))
			check(t, cmp.Or(w.Seal(t.Context()), staging.Commit(t.Context())))
			result, err := stored.Open(t.Context(), w.Location())
			check(t, err)
			readsBack(t, result)
		})
	}
}

func TestScanRefusesAChangedResult(t *testing.T) {
	w, staging := write(t, filepath.Join(t.TempDir(), "out"), "csv")
	check(t, cmp.Or(w.Seal(t.Context()), staging.Commit(t.Context())))
	result, err := stored.Open(t.Context(), w.Location())
	check(t, err)
	const header = "edge,name,weight,in_tree,step\n"
	part := filepath.Join(w.Location(), "edges", "part-00000.csv")
	for content, want := range map[string]string{
		header + "0,a,1,true,\n":    "has 1 rows, not 40000",
		header + "0,a,wide,true,\n": `"wide" is not a number`,
		header + "x,a,1,true,\n":    "column edge is not of its usual type",
		"edge,name\n0,a\n":          "has no column weight",
		"":                          "is missing",
	} {
		check(t, os.WriteFile(part, []byte(content), 0o600))
		if content == "" {
			check(t, os.Remove(part))
		}
		err := result.Scan(t.Context(), "edges", 1, columns, func(int, *stored.Batch) error { return nil })
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}
