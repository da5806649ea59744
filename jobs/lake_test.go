package jobs_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/stages/spec"
	"github.com/edgetol/edgetol/testdata/deltalog"
	"github.com/edgetol/edgetol/testdata/snapshot"
)

// isDead chooses the rows that twinTables deletes. In the zone z1 they are those whose kv ends in 4.
func isDead(file, row int) bool {
	if file < 2 {
		return row%13 == file || row%97 > 93
	}
	return row%10 == 4
}

// twinTables writes one network as "plain" Parquet, and as a "delta" table whose version 1 deletes many more, wide edges.
// File i has kv from 100i to 100i+9, and lies in the partition zone=z(i/2).
func twinTables(t *testing.T, rows int) (lake, *deltalog.Table, []deltalog.File) {
	l, random := lake{t, t.TempDir()}, rand.New(rand.NewPCG(7, 8))
	d, plain := &deltalog.Table{Dir: l.path("delta")}, &deltalog.Table{Dir: l.path("plain")}
	first := []deltalog.Object{deltalog.Protocol(), deltalog.Metadata("src:long dst:long weight:double kv:long zone:string", "", "zone")}
	var second []deltalog.Object
	var files []deltalog.File
	for i := range 4 {
		all := []column.Vector{{Kind: column.Int}, {Kind: column.Int}, {Kind: column.Float}, {Kind: column.Int}}
		live, dead := slices.Clone(all), []int(nil)
		for row := range rows {
			all[0].AppendInt(random.Int64N(40))
			all[1].AppendInt(random.Int64N(40))
			all[2].AppendFloat(float64(random.IntN(1e6)))
			if all[3].AppendInt(int64(100*i + row%10)); isDead(i, row) {
				dead, all[2].Floats[row] = append(dead, row), 1e9
				continue
			}
			for c := range live {
				live[c].AppendFrom(&all[c], row)
			}
		}
		zone := fmt.Sprint("z", i/2)
		name := fmt.Sprintf("zone=%s/%d.parquet", zone, i)
		plain.Parquet(name, "src dst weight kv", live)
		file := d.Parquet(name, "src dst weight kv", all)
		file.Partitions = map[string]string{"zone": zone}
		file.Stats["minValues"], file.Stats["maxValues"] = deltalog.Object{"kv": 100 * i}, deltalog.Object{"kv": 100*i + 9}
		files = append(files, d.Without(file, false, dead...))
		first, second = append(first, file.Add()), append(second, file.Remove(), files[i].Add())
	}
	d.Commit(first...)
	d.Commit(second...)
	l.write("pairs.csv", "src,dst\n1,2\n3,30\n")
	return l, d, files
}

const widestOf = "command: widest; pairs: pairs.csv; format: csv; overwrite: true; edges: "

// rowsAfter runs a job, and returns its tables and its manifest.
func (l lake) rowsAfter(run func(jobs.File) ([]jobs.Result, error), settings string) (tables, manifest string, result jobs.Result) {
	l.t.Helper()
	results, err := run(l.file(settings, "result"))
	if err != nil {
		l.t.Fatal(err)
	}
	for _, name := range []string{"edges", "tolerances", "pairs"} {
		parts, _ := os.ReadDir(l.path("result/" + name))
		for _, part := range parts {
			data, _ := os.ReadFile(l.path("result/" + name + "/" + part.Name()))
			_, rows, _ := strings.Cut(string(data), "\n") // each part has the header
			tables += rows
		}
	}
	if strings.Count(tables, "\n") < 6 {
		l.t.Fatalf("the result is only %q", tables)
	}
	data, _ := os.ReadFile(l.path("result/_manifest.json"))
	return tables, string(data), results[0]
}

func (l lake) here(file jobs.File) ([]jobs.Result, error) { return file.Run(l.t.Context()) }

// expectPlainRows compares a job on a lake table, of which it must skip so many files, with one on the plain table.
func (l lake) expectPlainRows(run func(jobs.File) ([]jobs.Result, error), table, more string, skipped int) {
	l.t.Helper()
	want, _, _ := l.rowsAfter(l.here, widestOf+"plain"+more)
	got, manifest, _ := l.rowsAfter(run, widestOf+table+more)
	if got != want || (skipped > 0) != strings.Contains(manifest, "skipped_files") ||
		(skipped > 0 && !strings.Contains(manifest, fmt.Sprint(`"skipped_files": `, skipped))) {
		l.t.Errorf("with%s, got\n%s\n%s\nwant\n%s", more, manifest, got, want)
	}
}

func TestALakeTableGivesTheResultOfItsLiveRows(t *testing.T) {
	l, _, _ := twinTables(t, 300)
	for more, skipped := range map[string]int{"": 0, "; where: zone = z1": 2, "; where: kv != 5": 0,
		"; where: kv >= 109": 1, "; where: kv > 109": 2, "; where: kv < 200": 2, "; where: kv <= 200": 1, "; where: kv = 300": 3} {
		l.expectPlainRows(l.here, "delta", more, skipped)
	}
	inTasks := func(file jobs.File) ([]jobs.Result, error) { return newCrew(t).run(file, 2) }
	if err := os.Remove(l.path("delta/zone=z0/0.parquet")); err != nil { // which none of the next jobs may need
		t.Fatal(err)
	}
	for _, run := range []func(jobs.File) ([]jobs.Result, error){l.here, inTasks} {
		l.expectPlainRows(run, "delta", "; partition: zone=z1", 0)
		l.expectPlainRows(run, "delta", "; where: zone != z0", 2)
		l.expectPlainRows(run, "delta", "; where: kv > 100", 1)
	}
}

// So many rows in each file of twinTables do not fit in tightLimit, which leaves 1 MiB for data.
const tooManyRows, tightLimit = 20_000, "72MiB"

func (l lake) expectTwoPasses(table string) {
	l.t.Helper()
	var messages strings.Builder
	l.expectPlainRows(func(file jobs.File) ([]jobs.Result, error) {
		file.Analyses[0].Job.Stderr, file.Analyses[0].Job.MemoryLimit = &messages, tightLimit
		return l.here(file)
	}, table, "", 0)
	if !strings.Contains(messages.String(), "read twice") {
		l.t.Errorf("the rows were read once: %s", &messages)
	}
}

func TestALakeTableIsReadTwiceUnderAMemoryLimit(t *testing.T) {
	l, _, _ := twinTables(t, tooManyRows)
	l.expectTwoPasses("delta")
}

func TestARunKeepsToOneSnapshot(t *testing.T) {
	l, d, files := twinTables(t, 300)
	const job = widestOf + "delta; skip-unchanged: true"
	want, _, _ := l.rowsAfter(l.here, job)
	local := snapshot.Take(t, l.path("result"))

	// Tidying the table, or touching its files, makes no new snapshot.
	d.Write("stray.parquet", nil)
	if err := os.Chtimes(l.path("delta/"+files[0].Path), deltalog.Start, deltalog.Start); err != nil {
		t.Fatal(err)
	}
	if _, _, again := l.rowsAfter(l.here, job); !again.Unchanged {
		t.Error("the same snapshot was not up to date")
	}

	os.RemoveAll(l.path("result"))
	c := newCrew(t)
	c.before = func(string, stages.Step) {
		d.Commit(files[0].Remove())
		c.workers = []*stages.Worker{c.hire()}
	}
	got, manifest, _ := l.rowsAfter(func(file jobs.File) ([]jobs.Result, error) { return c.run(file, 4) }, job)
	if local.Expect(t, l.path("result")); got != want || c.tasks["fold edges"] < 2 || !strings.Contains(manifest, `"id": "1"`) {
		t.Errorf("workers did not share version 1: %v, %s", c.tasks, manifest)
	}
	if got, _, again := l.rowsAfter(l.here, job); again.Unchanged || got == want {
		t.Error("a new version was up to date")
	}
	for _, past := range []string{"; snapshot: 1", "; as-of: 2026-01-01 01:30", "; as-of: 2026-01-01T02:00:00+01:00"} {
		if got, _, _ := l.rowsAfter(l.here, job+past); got != want {
			t.Errorf("with%s, the rows are not those of version 1", past)
		}
	}
}

func TestAPageDrawsTheSnapshotOfItsResult(t *testing.T) {
	l, d, files := twinTables(t, 30)
	l.runHere(widestOf+"delta; report: true", "result")
	d.Commit(files[0].Remove())
	if _, err := jobs.Run(t.Context(), jobs.Job{Command: "report", Reporting: spec.Reporting{Result: l.path("result")}}); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"index.html", "report.html"} {
		if page, err := os.ReadFile(l.path("result/" + name)); err != nil || strings.Contains(string(page), "The drawing has only") {
			t.Errorf("%s does not draw the whole network (%v)", name, err)
		}
	}
}

func TestOnlyAChangeToTheSnapshotsFilesFailsARun(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		l, d, files := twinTables(t, 300)
		file, done := l.file(widestOf+"delta; log-format: json", "result"), false
		file.Analyses[0].Job.Stderr = writerFunc(func(line []byte) {
			if done || !strings.Contains(string(line), "Delta version 1") {
				return
			}
			done = true
			d.Commit(files[0].Remove())
			d.Write("_delta_log/_last_checkpoint", []byte("{}"))
			if os.Remove(l.path("delta/" + files[0].Path)); inPlace {
				d.Write(files[1].Path, []byte("other"))
			}
		})
		_, err := l.here(file)
		if !done || inPlace != (err != nil) || (inPlace && !strings.Contains(err.Error(), "changed during the run")) {
			t.Errorf("changed in place: %t; got %v", inPlace, err)
		}
	}
}

type writerFunc func([]byte)

func (f writerFunc) Write(data []byte) (int, error) {
	f(data)
	return len(data), nil
}

func TestLakeJobsThatAreRefused(t *testing.T) {
	l, _, _ := twinTables(t, 30)
	for _, test := range [][3]string{
		{"delta", "delta/_delta_log/result", "lies in the metadata"},
		{"delta; metrics: delta/_delta_log/00000000000000000002.json", "result", "lies in the metadata"},
		{"delta; report: true; report-copy: delta/zone=z0/0.parquet", "result", "would replace"},
		{"delta/zone=z0", "result", "name the table's own directory"},
		{"delta; partition: zone=z9", "result", `its values are ["z0" "z1"]`},
		{"delta; partition: kv=1", "result", "not partitioned by kv"},
		{"delta; as-of: yesterday", "result", "not a time"},
		{"plain; snapshot: 1", "result", "--snapshot needs"},
		{"plain; as-of: 2026-01-02", "result", "--as-of needs"},
	} {
		if _, err := l.here(l.file(widestOf+test[0], test[1])); !fault.IsInput(err) || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("%v: got %v", test, err)
		}
	}
	for range 2 { // a result beside the table's files is none of them
		l.runHere(widestOf+"delta", "delta/_results")
	}
}
