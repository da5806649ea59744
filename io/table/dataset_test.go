package table_test

import (
	"path/filepath"
	"testing"

	"github.com/edgetol/edgetol/io/table"
)

func layLake(t *testing.T) string {
	return layFiles(t,
		"_SUCCESS", "", "_temporary/0/part", "junk", "date=1/.part-0.crc", "\x00\x01", "date=1_$folder$", "x",
		"date=1/site=a%2Fb/part-0", encodeEdges(t, table.Parquet, 2),
		"date=1/site=c/empty", "",
		"date=1/site=c/no-rows", encodeEdges(t, table.Parquet, 0),
		"date=2/site=c/part-0", "Weight,extra,DST,src\n5,x,b,a\n",
		"date=3/site=__HIVE_DEFAULT_PARTITION__/part-0", encodeEdges(t, table.Arrow, 1))
}

func TestDatasetsAndPartitions(t *testing.T) {
	lake := layLake(t)
	wants := append([]table.Want{{Name: "date", As: table.AsNumber}, {Name: "site"}}, edgeWants()...)
	const first, second, third = "1|a/b|0|0|0 1|a/b|1|7|0.25", "2|c|a|b|5", "3|<null>|0|0|0"
	for _, c := range []struct {
		below      string
		partitions []string
		want       string
	}{
		{"", nil, first + " " + second + " " + third},
		{"", []string{"date=2"}, second},
		{"", []string{"date=3", "DATE=2"}, second + " " + third},
		{"", []string{"date=1", "date=2", "site=a/b"}, first},
		{"date=2", []string{"date=2"}, second},
		{"date=[13]/*/part-*", nil, first + " " + third},
		{"date=2/site=c/part-0", nil, second},
	} {
		l, err := loadTable(filepath.Join(lake, c.below), table.ReadOptions{Partitions: c.partitions}, wants...)
		if err != nil || l.rows() != c.want {
			t.Errorf("%q with %q: got %+v, %v", c.below, c.partitions, l, err)
		}
	}
	from, err := table.Open(t.Context(), lake, table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	expectCells(t, "columns", from.Columns(), []string{"src", "dst", "weight", "extra", "date", "site"})
	if len(from.Files()) != 5 {
		t.Errorf("got files %v", from.Files())
	}
	_, err = loadOpened(from, []table.Want{{Name: "extra"}})
	expectRefusal(t, err, "part-0", `no column "extra"`)
	_, err = loadTable(lake, table.ReadOptions{Partitions: []string{"date=9"}})
	expectRefusal(t, err, "date=9", `["1" "2" "3"]`)
	_, err = loadTable(lake, table.ReadOptions{Partitions: []string{"day=1"}})
	expectRefusal(t, err, "day=VALUE")
}

func TestHiddenAndEmptyFiles(t *testing.T) {
	dir := layFiles(t, "_edges.csv", cleanText)
	if l := mustLoad(t, filepath.Join(dir, "_edges.csv")); l.rows() != cleanRows {
		t.Errorf("a hidden file that is named gives %s", l.rows())
	}
	_, err := loadTable(dir, table.ReadOptions{})
	expectRefusal(t, err, "only hidden files")
	if l := mustLoad(t, layFiles(t, "part-0", encodeEdges(t, table.Parquet, 0))); l.rows() != "" {
		t.Errorf("an empty table gives %s", l.rows())
	}
	_, err = loadTable(layFiles(t, "a", cleanText, "b", "1,2,3\n"), table.ReadOptions{})
	expectRefusal(t, err, "--csv-header")
}

func TestManagedTablesAreRefused(t *testing.T) {
	part := encodeEdges(t, table.Parquet, 1)
	dir := layFiles(t,
		"delta/_delta_log/0.json", "{}", "delta/day=1/a.parquet", part,
		"iceberg/metadata/v1.metadata.json", "{}", "iceberg/data/day=1/a.parquet", part,
		"iceberg/data/sNo-hg/day=1/a.parquet", part, "iceberg/data/0101/0110/1001/10110010/a.parquet", part,
		"hudi/.hoodie/hoodie.properties", "x", "hudi/a.parquet", part,
		"plain/metadata/notes.json", "{}", "plain/data/a.parquet", part)
	for below, name := range map[string]string{
		"delta/day=1": "Delta", "delta/*/*.parquet": "Delta", "d*/**/*.parquet": "Delta",
		"iceberg/data": "Iceberg", "iceberg/data/day=1/*": "Iceberg", "hudi": "Hudi",
		"iceberg/data/s*": "Iceberg", "iceberg/data/0101": "Iceberg",
	} {
		_, err := loadTable(filepath.Join(dir, below), table.ReadOptions{})
		expectRefusal(t, err, name, "deleted rows")
	}
	mustLoad(t, filepath.Join(dir, "plain/data"))
	mustLoad(t, filepath.Join(dir, "delta/day=1/a.parquet"))
}
