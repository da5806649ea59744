package table_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

func TestDatasetOnFlakyS3(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "lake/_SUCCESS", "")
	server.Put(t, "lake/day=1/a", encodeEdges(t, table.Parquet, 2))
	server.Put(t, "lake/day=2/a", arrowStream(t, mixedArrowFields(), []string{`[{"src":"a"}]`, `[{"src":"a","weight":2}]`}))
	server.Put(t, "lake/day=3/a", gzipped(cleanText))
	server.Put(t, "delta/_delta_log/0.json", "{}")
	server.Put(t, "delta/day=1/a", cleanText)
	_, err := loadTable(server.URL("delta/day=1"), table.ReadOptions{})
	expectRefusal(t, err, "Delta")

	server.Inject(fakes3.Flaky())
	l := mustLoad(t, server.URL("lake"), append(edgeWants(), table.Want{Name: "day"})...)
	if want := "0|0|0|1 1|7|0.25|1 a|<null>|<null>|2 a|<null>|2|2 Zürich|Bern|1200.5|3 Bern|007|3|3"; l.rows() != want {
		t.Errorf("got %s", l.rows())
	}
}

func TestS3IsAskedOnlyForWantedColumns(t *testing.T) {
	const rows = 250_000
	server := fakes3.Start(t)
	for format, share := range map[table.Format]float64{table.Parquet: 0.4, table.Arrow: 0.4, table.CSV: 1.2} {
		random := rand.New(rand.NewPCG(1, 2))
		content := encodeColumns(t, format, column.Int, rows, func(i int, to []column.Vector) {
			to[0].AppendInt(random.Int64())
			to[1].AppendInt(int64(i))
			to[2].AppendFloat(random.Float64())
		})
		server.Inject(nil)
		server.Put(t, string(format), content)
		asked, requests := 0, 0
		server.Inject(func(r *http.Request) fakes3.Fault {
			var first, last int
			if n, _ := fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-%d", &first, &last); n == 2 {
				asked, requests = asked+last-first+1, requests+1
			}
			return fakes3.None
		})
		from, err := table.Open(t.Context(), server.URL(string(format)), table.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		l, err := loadOpened(from, []table.Want{{Name: "dst"}})
		if err != nil || len(l.cells[0]) != rows || l.cells[0][rows-1] != fmt.Sprint(rows-1) {
			t.Fatalf("%s: got %d rows, %v", format, len(l.cells[0]), err)
		}
		server.Inject(func(*http.Request) fakes3.Fault { return fakes3.Denied })
		if asked == 0 || float64(asked) > share*float64(len(content)) || requests > 16 {
			t.Errorf("%s: %d requests for %d of %d bytes", format, requests, asked, len(content))
		}
		if _, err := loadOpened(from, edgeWants()); err == nil || strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: a refused request gives %v", format, err)
		}
	}
}
