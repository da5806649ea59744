package table_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/testdata/deltalog"
	"github.com/edgetol/edgetol/testdata/fakeclouds"
	"github.com/edgetol/edgetol/testdata/public"
)

type object = deltalog.Object

// onDiskAndInClouds runs a test on a folder, and on a copy of it in each cloud.
func onDiskAndInClouds(t *testing.T, dir string, test func(t *testing.T, at func(name string) string)) {
	t.Run("disk", func(t *testing.T) { test(t, func(name string) string { return filepath.Join(dir, name) }) })
	for _, cloud := range fakeclouds.Available() {
		t.Run(cloud.Scheme, func(t *testing.T) {
			server := cloud.Start(t)
			upload(t, server, dir)
			test(t, func(name string) string { return server.URL("lake/" + name) })
		})
	}
}

func upload(t *testing.T, server fakeclouds.Server, dir string) {
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, ".crc") {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		server.Put(t, "lake/"+name, string(data))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// textOf reads some columns, parted by commas or else by spaces, as rows like "a|1 b|2".
func textOf(location string, opts table.ReadOptions, names string) (string, error) {
	var wants []table.Want
	list := strings.Split(names, ",")
	if len(list) == 1 {
		list = strings.Fields(names)
	}
	for _, name := range list {
		wants = append(wants, table.Want{Name: name, As: table.AsText})
	}
	l, err := loadTable(location, opts, wants...)
	if err != nil {
		return "", err
	}
	return l.rows(), nil
}

func expectText(t *testing.T, location string, opts table.ReadOptions, names, want string) {
	t.Helper()
	if got, err := textOf(location, opts, names); got != want || err != nil {
		t.Errorf("%s with %v%v: got %.300q, %v; want %.300q", location, opts.Snapshot, opts.Partitions, got, err, want)
	}
}

func TestPublicDeltaTables(t *testing.T) {
	dir := public.Path(t, "delta")
	logs, _ := filepath.Glob(filepath.Join(dir, "*/delta"))
	refusals := map[string]string{"deltalog-invalid-protocol-version": "reader version 99", "versions-not-contiguous": "gap: version 1"}
	onDiskAndInClouds(t, dir, func(t *testing.T, at func(string) string) {
		for _, log := range logs {
			name := filepath.Base(filepath.Dir(log))
			opened, err := table.Open(t.Context(), at(name+"/delta"), table.ReadOptions{})
			if why, refused := refusals[name]; refused {
				expectRefusal(t, err, why)
				continue
			} else if err != nil {
				t.Fatal(err)
			}
			expected, compared := filepath.Join(dir, name, "expected"), ""
			for _, c := range opened.Columns() {
				if _, err := textOf(expected, table.ReadOptions{}, c); err == nil {
					compared += " " + c
				}
			}
			want, _ := textOf(expected, table.ReadOptions{}, compared)
			got, err := textOf(at(name+"/delta"), table.ReadOptions{}, compared)
			if err != nil || want == "" || !slices.Equal(slices.Sorted(strings.FieldsSeq(got)), slices.Sorted(strings.FieldsSeq(want))) {
				t.Errorf("%s,%s: got %.300s, %v; want %.300s", name, compared, got, err, want)
			}
		}
	})
}

// numbered is a block of the columns id and label, whose labels are null for every seventh id.
func numbered(first, n int) []column.Vector {
	block := []column.Vector{{Kind: column.Int}, {Kind: column.Text}}
	for id := first; id < first+n; id++ {
		if block[0].AppendInt(int64(id)); id%7 == 0 {
			block[1].AppendNull()
		} else {
			block[1].AppendString(fmt.Sprint("n", id))
		}
	}
	return block
}

func newDelta(t *testing.T) *deltalog.Table {
	d := &deltalog.Table{Dir: t.TempDir()}
	d.Commit(deltalog.Protocol(), deltalog.Metadata("id:long label:string day:date", "", "day"))
	return d
}

func TestEveryDeltaVersionHasItsLiveRows(t *testing.T) {
	type liveFile struct {
		deltalog.File
		first, rows int
		dead        map[int]bool
	}
	d, random, live := newDelta(t), rand.New(rand.NewPCG(5, 6)), map[string]*liveFile{}
	wanted, next := []string{""}, 0
	for version := 1; version < 24; version++ {
		name := fmt.Sprint("part-", random.IntN(5))
		switch file := live[name]; {
		case file == nil:
			size := 1 + random.IntN(30)
			if version == 1 {
				size = 17000 // more than a batch
			}
			file = &liveFile{d.Parquet(fmt.Sprint(name, "-", version), "id label", numbered(next, size), numbered(next+size, 9)), next, size + 9, map[int]bool{}}
			file.Partitions, live[name], next = map[string]string{"day": "2026-01-0" + name[5:]}, file, next+file.rows
			d.Commit(file.Add())
		case random.IntN(5) == 0:
			d.Commit(file.Remove())
			delete(live, name)
		default:
			for range 1 + random.IntN(file.rows) {
				file.dead[random.IntN(file.rows)] = true
			}
			old := file.File
			file.File = d.Without(old, version%2 == 0, slices.Sorted(maps.Keys(file.dead))...)
			d.Commit(file.Add(), old.Remove())
		}
		var rows []string
		for _, name := range slices.Sorted(maps.Keys(live)) {
			for row := range live[name].rows {
				id, label := live[name].first+row, nullCell
				if id%7 != 0 {
					label = fmt.Sprint("n", id)
				}
				if !live[name].dead[row] {
					rows = append(rows, fmt.Sprintf("%d|%s|%s", id, label, live[name].Partitions["day"]))
				}
			}
		}
		wanted = append(wanted, strings.Join(rows, " "))
	}
	for version, want := range wanted {
		opts := table.ReadOptions{Snapshot: fmt.Sprint(version)}
		if version%2 == 1 {
			opts = table.ReadOptions{AsOf: deltalog.Start.Add(time.Duration(version)*time.Hour + time.Duration(version%4/2)*time.Minute)}
		}
		expectText(t, d.Dir, opts, "id label day", want)
	}
	_, err := textOf(d.Dir, table.ReadOptions{AsOf: deltalog.Start.Add(-time.Second)}, "id")
	expectRefusal(t, err, "no version as of")
	_, err = textOf(d.Dir, table.ReadOptions{Snapshot: "24"}, "id")
	expectRefusal(t, err, "latest is 23")
}

func TestDeletedRowsAreNeitherProblemsNorCountedInPlaces(t *testing.T) {
	d := newDelta(t)
	d.Commit(d.Without(d.Parquet("a", "id label", numbered(0, 5)), true, 1, 2, 4).Add())
	l := mustLoad(t, d.Dir, table.Want{Name: "label", As: table.AsNumber})
	if len(l.problems) != 1 || !strings.Contains(l.problems[0], "n3") || !strings.HasSuffix(l.places[1], "row 4") {
		t.Errorf("got the problems %q and the places %q", l.problems, l.places)
	}
}

func TestAFileIsRemovedUnderAnySpellingInEveryCloud(t *testing.T) {
	d := newDelta(t)
	d.Commit(d.Parquet("a", "id label", numbered(0, 1)).Add(), d.Parquet("b", "id label", numbered(1, 1)).Add())
	spell := strings.NewReplacer("s3://", "s3a://", "gs://", "gcs://", "az://", "abfss://", "/lake/", "/lake//").Replace
	onDiskAndInClouds(t, d.Dir, func(t *testing.T, at func(string) string) {
		root := at("")
		path := spell(strings.Replace(storage.Canonical(root), fakeclouds.Account, fakeclouds.Account+".dfs.core.windows.net", 1) + "/a")
		remove := deltalog.JSON(deltalog.File{Path: path}.Remove())
		commit := storage.Join(root, "_delta_log/00000000000000000002.json")
		if err := storage.WriteFile(t.Context(), commit, []byte(remove)); err != nil {
			t.Fatal(err)
		}
		expectText(t, root, table.ReadOptions{}, "id", "1")
	})
}

func TestTheProtocolsOwnInlineVector(t *testing.T) {
	d := newDelta(t)
	file := d.Parquet("a", "id label", numbered(0, 30))
	file.Vector = object{"storageType": "i", "pathOrInlineDv": "wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L", "sizeInBytes": 40, "cardinality": 6}
	d.Commit(file.Add())
	expectText(t, d.Dir, table.ReadOptions{}, "id", "0 1 2 5 6 8 9 10 12 13 14 15 16 17 19 20 21 22 23 24 25 26 27 28")
}

func parquetOf[T any](t *testing.T, rows []T, options ...parquet.WriterOption) []byte {
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestDeltaColumnMappingAndWidening(t *testing.T) {
	type row struct {
		A int32   `parquet:"x,id(2)"`
		B float32 `parquet:"y,id(1)"`
	}
	for mode, want := range map[string]string{"name": "7|0.5|<null>|1.5", "id": "0.5|7|<null>|1.5"} {
		d := &deltalog.Table{Dir: t.TempDir()}
		d.Write("a b%.parquet", parquetOf(t, []row{{7, 0.5}}))
		d.Commit(deltalog.Protocol("columnMapping", "typeWidening"),
			deltalog.Metadata("first:double:x:1 second:double:y:2 x:long:z:3 rate:decimal(9,2):p:4", mode, "rate"),
			deltalog.File{Path: "a%20b%25.parquet", Partitions: map[string]string{"p": "1.5"}}.Add())
		expectText(t, d.Dir, table.ReadOptions{Partitions: []string{"rate=1.50"}}, "first second x rate", want)
		if l := mustLoad(t, d.Dir, table.Want{Name: "first", As: table.AsStored}); l.kinds[0] != column.Float {
			t.Errorf("a widened column is of kind %v", l.kinds[0])
		}
	}
}

func TestDeltaCheckpointsInParquet(t *testing.T) {
	type add struct {
		Path   string            `parquet:"path"`
		Values map[string]string `parquet:"partitionValues"`
		Stats  string            `parquet:"stats"`
	}
	type metadata struct {
		Schema     string   `parquet:"schemaString"`
		Partitions []string `parquet:"partitionColumns,list"`
	}
	type protocol struct {
		Version  int32    `parquet:"minReaderVersion"`
		Features []string `parquet:"readerFeatures,list"`
	}
	type sidecar struct {
		Path string `parquet:"path"`
	}
	type action struct {
		Add      *add      `parquet:"add"`
		Remove   *add      `parquet:"remove"`
		Metadata *metadata `parquet:"metaData"`
		Protocol *protocol `parquet:"protocol"`
		Sidecar  *sidecar  `parquet:"sidecar"`
	}
	schema := deltalog.Metadata("id:long day:date site:string", "", "day")["metaData"].(object)["schemaString"].(string)
	for pages := 1; pages <= 2; pages++ {
		d, adds, want := &deltalog.Table{Dir: t.TempDir()}, []action{{Remove: &add{Path: "gone"}}}, ""
		for i := range 9 {
			d.Parquet(fmt.Sprint(i), "id label", numbered(i, 1))
			adds = append(adds, action{Add: &add{fmt.Sprint(i), map[string]string{"day": "2026-01-01", "site": fmt.Sprint("s", i)},
				`{"numRecords":1}` + strings.Repeat(" ", 20000)}})
			want += fmt.Sprintf(" %d|s%[1]d", i)
		}
		options := []parquet.WriterOption{parquet.DataPageVersion(pages), parquet.PageBufferSize(16), parquet.MaxRowsPerRowGroup(4)}
		write := func(features ...string) {
			d.Write("_delta_log/00000000000000000007.checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.parquet", parquetOf(t, []action{
				{Sidecar: &sidecar{"s.parquet"}}, {Protocol: &protocol{3, features}}, {Metadata: &metadata{schema, []string{"day", "site"}}},
			}, options...))
		}
		write("v2Checkpoint")
		_, err := textOf(d.Dir, table.ReadOptions{}, "id")
		expectRefusal(t, err, "s.parquet is gone")
		d.Write("_delta_log/_sidecars/s.parquet", parquetOf(t, adds, options...))
		expectText(t, d.Dir, table.ReadOptions{}, "id site", want[1:])
		_, err = textOf(d.Dir, table.ReadOptions{Snapshot: "6"}, "id")
		expectRefusal(t, err, "no longer reaches back")
		write("v2Checkpoint", "catalogManaged")
		_, err = textOf(d.Dir, table.ReadOptions{}, "id")
		expectRefusal(t, err, `"catalogManaged"`)
	}
}

func TestUnsoundDeltaTablesAreRefused(t *testing.T) {
	const vector, commit = "deletion_vector_00000000-0000-0000-0000-000000000001.bin", "_delta_log/00000000000000000002.json"
	for why, spoil := range map[string]func(d *deltalog.Table, f deltalog.File){
		"a is gone":       func(d *deltalog.Table, _ deltalog.File) { os.Remove(filepath.Join(d.Dir, "a")) },
		".bin is gone":    func(d *deltalog.Table, _ deltalog.File) { os.Remove(filepath.Join(d.Dir, vector)) },
		"metadata says 5": func(d *deltalog.Table, _ deltalog.File) { d.Parquet("a", "id label", numbered(0, 6)) },
		"checksum": func(d *deltalog.Table, _ deltalog.File) {
			d.Write(vector, append([]byte{1}, bytes.Replace(deltalog.Framed(deltalog.Bitmap([]int{3})), []byte{3, 0}, []byte{2, 0}, 1)...))
		},
		"deletes its row 6": func(d *deltalog.Table, f deltalog.File) { d.Commit(f.Remove(), d.Without(f, true, 5).Add()) },
		"twice":             func(d *deltalog.Table, f deltalog.File) { d.Commit(d.Without(f, true, 1).Add()) },
		"the 2 rows":        func(d *deltalog.Table, f deltalog.File) { f.Vector["cardinality"] = 2; d.Commit(f.Add()) },
		"cut short":         func(d *deltalog.Table, _ deltalog.File) { d.Write(commit, []byte(`{"remove":{"path":"a"`)) },
		"it is empty":       func(d *deltalog.Table, _ deltalog.File) { d.Write(commit, nil) },
		"names version 9": func(d *deltalog.Table, _ deltalog.File) {
			d.Write("_delta_log/_last_checkpoint", []byte(`{"version":9}`))
		},
		"version 2 is missing": func(d *deltalog.Table, _ deltalog.File) { d.Write("_delta_log/00000000000000000002.crc", []byte("{}")) },
		"version 3 is missing": func(d *deltalog.Table, _ deltalog.File) {
			d.Write("_delta_log/00000000000000000001.00000000000000000003.compacted.json", []byte("{}"))
		},
		"bytes, but": func(d *deltalog.Table, f deltalog.File) {
			f.Stats, f.Size = nil, f.Size+1
			d.Commit(f.Add())
		},
		`"timeWarp"`: func(d *deltalog.Table, _ deltalog.File) { d.Commit(deltalog.Protocol("timeWarp")) },
		"no field ids": func(d *deltalog.Table, _ deltalog.File) {
			d.Commit(deltalog.Protocol("columnMapping"), deltalog.Metadata("id:long:id:1", "id"))
		},
		`from "long" to "string"`: func(d *deltalog.Table, _ deltalog.File) {
			d.Commit(object{"metaData": object{"schemaString": `{"fields":[{"name":"id","type":"string","metadata":` +
				`{"delta.typeChanges":[{"fromType":"long","toType":"string"}]}}]}`}})
		},
	} {
		d := newDelta(t)
		file := d.Without(d.Parquet("a", "id label", numbered(0, 5)), false, 3)
		d.Commit(file.Add())
		expectText(t, d.Dir, table.ReadOptions{}, "id", "0 1 2 4")
		spoil(d, file)
		_, err := textOf(d.Dir, table.ReadOptions{}, "id")
		expectRefusal(t, err, why)
	}
}
