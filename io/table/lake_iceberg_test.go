//go:build !lite

package table_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/apache/iceberg-go"
	"github.com/klauspost/compress/gzip"

	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/testdata/deltalog"
	"github.com/edgetol/edgetol/testdata/fakes3"
	"github.com/edgetol/edgetol/testdata/iceberglog"
	"github.com/edgetol/edgetol/testdata/public"
)

func TestPublicIcebergTables(t *testing.T) {
	onDiskAndInClouds(t, public.Path(t, "iceberg"), func(t *testing.T, at func(string) string) {
		for name, want := range map[string]int{"java/bunnies/metadata/v2.metadata.json": 21, "java/bunnies/metadata/v4.metadata.json": 15,
			"java/bunnies/metadata/v1.metadata.json": 0, "java/bunnies": 15, "hive_partitioned_table": 6, "athena/example": -1} {
			opened, err := table.Open(t.Context(), at(name), table.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			l, err := loadOpened(opened, []table.Want{{Name: opened.Columns()[0], As: table.AsText}})
			if claimed, _ := opened.Rows(); want < 0 {
				want = max(int(claimed), 1)
			}
			if err != nil || len(l.cells[0]) != want || len(opened.Warnings()) > 0 {
				t.Errorf("%s: got %d rows, %v, %q; want %d", name, len(l.cells[0]), err, opened.Warnings(), want)
			}
		}
		all := table.ReadOptions{}
		if got, err := textOf(at("java/bunnies"), all, "Breed Name,Popularity Rank"); strings.Count(got, "New Zealand") != 1 || !strings.Contains(got, "New Zealand|0") {
			t.Errorf("got %s, %v", got, err)
		}
		expectText(t, at("equality-deletes"), all, "id name", "5|e 4|d")
		expectText(t, at("spark/rename_column"), all, "id event_date", "1|2022-01-01 2|2022-01-01 4|2022-01-02 3|<null>")
		expectText(t, at("hive_partitioned_table"), table.ReadOptions{Partitions: []string{"event_date=2024-01-03", "event_type=view"}},
			"user_id event_type event_date", "13579|view|2024-01-03")
	})
}

type icebergTable struct {
	iceberglog.Table
	t *testing.T
}

type icebergRow struct {
	ID   int32   `parquet:"id,id(1)"`
	Zone *string `parquet:"zone,id(2)"`
	Seen int64   `parquet:"seen,timestamp(microsecond),id(3)"`
}

func icebergRows(zone string, ids ...int32) (rows []icebergRow) {
	for _, id := range ids {
		if rows = append(rows, icebergRow{ID: id, Seen: int64(id) * 1000}); zone != "" {
			rows[len(rows)-1].Zone = &zone
		}
	}
	return rows
}

func (w *icebergTable) check(err error) {
	if w.t.Helper(); err != nil {
		w.t.Fatal(err)
	}
}

// newIceberg returns a table with a current schema in which id is renamed and widened, seen is dropped, and cost is added.
func newIceberg(t *testing.T, version int) *icebergTable {
	first := iceberg.NewSchema(0, iceberg.NestedField{ID: 1, Name: "id", Type: iceberg.PrimitiveTypes.Int32},
		iceberg.NestedField{ID: 2, Name: "zone", Type: iceberg.PrimitiveTypes.String},
		iceberg.NestedField{ID: 3, Name: "seen", Type: iceberg.PrimitiveTypes.TimestampTz})
	cost := object{"id": 4, "name": "cost", "type": "long", "required": false}
	if version == 3 {
		cost["initial-default"] = int64(1<<53 + 1)
	}
	current := object{"type": "struct", "schema-id": 1, "fields": []object{
		{"id": 1, "name": "key", "type": "long", "required": false}, {"id": 2, "name": "zone", "type": "string", "required": false}, cost}}
	w := &icebergTable{iceberglog.Table{Table: deltalog.Table{Dir: t.TempDir()}, Version: version, Schema: first, Extra: object{
		"schemas": []any{first, current}, "current-schema-id": 1,
		"properties": object{"schema.name-mapping.default": `[{"field-id":1,"names":["old","id"]}]`}}}, t}
	type imported struct {
		ID int32 `parquet:"id"`
	}
	w.Commit(w.data("a", "", append(icebergRows("n", 1, 2), icebergRows("", 3, 4)...)), w.data("b", "n", icebergRows("n", 1, 5, 6)),
		w.File(iceberg.EntryContentData, iceberg.ParquetFile, "c", "s", 2, parquetOf(t, []imported{{1}, {7}})))
	return w
}

func (w *icebergTable) data(name, zone string, rows []icebergRow) *iceberg.DataFileBuilder {
	return w.File(iceberg.EntryContentData, iceberg.ParquetFile, name, zone, int64(len(rows)), parquetOf(w.t, rows))
}

func (w *icebergTable) equal(name, zone string, rows []icebergRow, ids ...int) *iceberg.DataFileBuilder {
	return w.File(iceberg.EntryContentEqDeletes, iceberg.ParquetFile, name, zone, int64(len(rows)), parquetOf(w.t, rows)).EqualityFieldIDs(ids)
}

func (w *icebergTable) position(name, zone, of string, row int64) *iceberg.DataFileBuilder {
	type position struct {
		Path string `parquet:"file_path,id(2147483546)"`
		Row  int64  `parquet:"pos,id(2147483545)"`
	}
	return w.File(iceberg.EntryContentPosDeletes, iceberg.ParquetFile, name, zone, 1, parquetOf(w.t, []position{{iceberglog.Home + "data/" + of, row}}))
}

func TestIcebergDeletesKeepToTheirScope(t *testing.T) {
	w, now := newIceberg(t, 2), table.ReadOptions{}
	steps := []string{"1|n 2|n 3|<null> 4|<null> 1|n 5|n 6|n 1|s 7|s"}
	expect := func(want string) {
		t.Helper()
		expectText(t, w.Dir, now, "key zone", want)
		steps = append(steps, want)
	}
	expectText(t, w.Dir, table.ReadOptions{Partitions: []string{"zone=n"}}, "key cost", "1|<null> 2|<null> 1|<null> 5|<null> 6|<null>")

	// A delete by value spares other partitions and its own commit. One by position does not spare its commit.
	w.Commit(w.equal("e1", "n", icebergRows("n", 1), 1), w.data("d", "n", icebergRows("n", 1, 8)), w.position("p1", "n", "d", 1))
	expect("1|n 2|n 3|<null> 4|<null> 5|n 6|n 1|s 7|s 1|n")
	// An unpartitioned one applies everywhere, to nulls, and to values that only the metadata has.
	w.Commit(w.equal("e2", "", append(icebergRows("", 3, 5), icebergRows("s", 7)...), 2, 1))
	expect("1|n 2|n 4|<null> 5|n 6|n 1|s 1|n")
	// Its column may be a timestamp, and may have been dropped.
	w.Commit(w.equal("e3", "", icebergRows("", 2, 6), 3))
	expect("1|n 4|<null> 5|n 1|s 1|n")

	for i, want := range steps {
		expectText(t, w.Dir, table.ReadOptions{Snapshot: fmt.Sprint(i + 1)}, "id zone", want)
		expectText(t, w.Dir, table.ReadOptions{AsOf: deltalog.Start.Add(time.Duration(i+1) * time.Hour)}, "id zone", want)
	}
	pin, err := table.Pin(t.Context(), w.Dir, now)
	w.check(err)
	w.Write("metadata/version-hint.text", []byte("4"))
	w.Commit(w.position("p2", "", "a", 0))
	expectText(t, w.Dir, table.ReadOptions{Snapshot: pin}, "key zone", steps[3])
	expect("4|<null> 5|n 1|s 1|n")

	for name, why := range map[string]string{"data/p2": "p2 is gone", "data/e1": "e1 is gone", "metadata/m3.avro": "m3.avro is gone"} {
		path := filepath.Join(w.Dir, name)
		w.check(os.Rename(path, path+"~"))
		_, err := textOf(w.Dir, now, "key")
		expectRefusal(t, err, why)
		w.check(os.Rename(path+"~", path))
	}
}

func TestIcebergVersion3(t *testing.T) {
	w := newIceberg(t, 3)
	blob := deltalog.Framed(deltalog.Bitmap([]int{0, 2}))
	w.Commit(w.File(iceberg.EntryContentPosDeletes, iceberg.PuffinFile, "v", "n", 2, append([]byte("PFA1"), blob...)).
		ReferencedDataFile(iceberglog.Home + "data/b").ContentOffset(4).ContentSizeInBytes(int64(len(blob))))
	expectText(t, w.Dir, table.ReadOptions{Partitions: []string{"zone=n"}}, "key cost", "1|9007199254740993 2|9007199254740993 5|9007199254740993")
}

func TestIcebergVersion1(t *testing.T) {
	w := newIceberg(t, 1)
	expectText(t, w.Dir, table.ReadOptions{}, "key", "1 2 3 4 1 5 6 1 7")
	delete(w.Snapshots[0], "manifest-list")
	w.Snapshots[0]["manifests"] = []string{iceberglog.Home + "metadata/m2.avro"}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(w.Metadata())
	w.check(packer.Close())
	w.Write("metadata/v2.gz.metadata.json", packed.Bytes())
	expectText(t, w.Dir, table.ReadOptions{}, "key zone", "1|s 7|s")
}

func TestIcebergBounds(t *testing.T) {
	w := newIceberg(t, 2)
	w.Commit(w.data("d", "n", icebergRows("n", -2, 300)).
		LowerBoundValues(map[int][]byte{1: {0xfe, 0xff, 0xff, 0xff}}).UpperBoundValues(map[int][]byte{1: {44, 1, 0, 0}}))
	expectText(t, w.Dir, table.ReadOptions{Skip: func(_ []string, boundsOf func(string) (table.Bounds, bool)) bool {
		key, _ := boundsOf("key")
		zone, _ := boundsOf("zone")
		return (key.Low == "-2" && key.High == "300") || (zone.Exact && zone.Low == "s")
	}}, "key", "1 2 3 4 1 5 6 <null> <null> <null> <null>")
}

func TestIcebergsCurrentMetadataIsFoundOrRefused(t *testing.T) {
	const unclear = "which is current"
	for _, c := range []struct{ stale, current, hint, refusal string }{
		{"00001-a", "00002-b", "", ""},
		{"00002-a", "00002-b", "00002-b", ""},
		{"a", "b", "b", ""},
		{"12345678-9abc-4def-8123-456789abcdef", "v2", "1", ""},
		{"00002-a", "00002-b", "", unclear},
		{"00001-a", "00003-b", "00001-a", unclear},
		{"v5", "00000-b", "5", unclear},
	} {
		w := newIceberg(t, 2)
		w.Commit(w.equal("e", "", icebergRows("", 1), 1))
		for from, to := range map[string]string{"v1": c.stale, "v2": c.current} {
			w.check(os.Rename(filepath.Join(w.Dir, "metadata", from+".metadata.json"), filepath.Join(w.Dir, "metadata", to+".metadata.json")))
		}
		w.Write("metadata/version-hint.text", []byte(c.hint))
		if got, err := textOf(w.Dir, table.ReadOptions{}, "key"); c.refusal != "" {
			expectRefusal(t, err, c.refusal)
		} else if got != "2 3 4 5 6 7" {
			t.Errorf("%q: got %q, %v", c, got, err)
		}
	}
}

func TestAnIcebergBranchHasTodaysColumnsAndATagItsOwn(t *testing.T) {
	w := newIceberg(t, 2)
	w.Extra["refs"] = object{"main": object{"snapshot-id": 2, "type": "branch"}, "audit/0": object{"snapshot-id": 1, "type": "branch"},
		"first": object{"snapshot-id": 1, "type": "tag"}, "1": object{"snapshot-id": 2, "type": "branch"}}
	w.Commit(w.equal("e", "", icebergRows("", 1), 1))
	expectText(t, w.Dir, table.ReadOptions{Snapshot: "main"}, "key", "2 3 4 5 6 7")
	expectText(t, w.Dir, table.ReadOptions{Snapshot: "audit/0"}, "key", "1 2 3 4 1 5 6 1 7")
	expectText(t, w.Dir, table.ReadOptions{Snapshot: "first"}, "id", "1 2 3 4 1 5 6 1 7")
	expectText(t, w.Dir, table.ReadOptions{Snapshot: "1"}, "id", "1 2 3 4 1 5 6 1 7")
}

func TestIcebergWarnsOfFewerFilesThanItsSummaryCounts(t *testing.T) {
	const listed = "lists 3 files of data and 1 of deletes where its summary counts "
	for counts, want := range map[[2]string]string{{"3", "0"}: "", {"3", "1"}: "",
		{"3", "2"}: listed + "3 and 2", {"2", "2"}: listed + "2 and 2", {"4", "0"}: listed + "4 and 0"} {
		w := newIceberg(t, 2)
		w.Commit(w.equal("e", "", icebergRows("", 1), 1))
		w.Snapshots[1]["summary"] = object{"operation": "delete", "total-data-files": counts[0], "total-delete-files": counts[1]}
		w.Write("metadata/v2.metadata.json", w.Metadata())
		opened, err := table.Open(t.Context(), w.Dir, table.ReadOptions{})
		w.check(err)
		if got := strings.Join(opened.Warnings(), "\n"); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("with %v files counted, the warnings are %q", counts, got)
		}
	}
}

func TestIcebergMetadataThatLiesApart(t *testing.T) {
	w := newIceberg(t, 2)
	w.Extra["location"] = "s3://first/home?endpoint=http://127.0.0.1:1"
	w.Write("apart/v1.metadata.json", w.Metadata())
	_, err := textOf(filepath.Join(w.Dir, "apart/v1.metadata.json"), table.ReadOptions{}, "key")
	expectRefusal(t, err, "settings of its own")
}

func TestIcebergFeaturesAreRefusedByName(t *testing.T) {
	for why, spoil := range map[string]func(*icebergTable){
		`"ORC"`: func(w *icebergTable) {
			w.Commit(w.File(iceberg.EntryContentData, iceberg.OrcFile, "o", "", 1, []byte("ORC")))
		},
		"none of the snapshot's delete files": func(w *icebergTable) {
			w.Snapshots[0]["summary"] = object{"operation": "delete", "total-data-files": "3", "total-delete-files": "1"}
			w.Write("metadata/v1.metadata.json", w.Metadata())
		},
		"encryption":       func(w *icebergTable) { w.Commit(w.data("d", "", icebergRows("", 1)).KeyMetadata([]byte("k"))) },
		"unknown field":    func(w *icebergTable) { w.Commit(w.equal("e", "", icebergRows("", 1), 9)) },
		"lacks the column": func(w *icebergTable) { w.Commit(w.equal("e", "", icebergRows("", 1), 4)) },
		"format version 4": func(w *icebergTable) { w.Write("metadata/v2.metadata.json", []byte(`{"format-version":4}`)) },
		"names version 2":  func(w *icebergTable) { w.Write("metadata/version-hint.text", []byte("2\n")) },
		"damaged":          func(w *icebergTable) { w.Write("metadata/m1.avro", []byte("Obj\x01")) },
	} {
		w := newIceberg(t, 2)
		spoil(w)
		_, err := textOf(w.Dir, table.ReadOptions{}, "key")
		expectRefusal(t, err, why)
	}
}

func TestIcebergCatalogs(t *testing.T) {
	const secret = "fake-secret"
	store, source := fakes3.Start(t), public.Path(t, "iceberg/java/bunnies")
	home, _ := url.Parse(store.URL("lake"))
	upload(t, store, source)
	data, _ := os.ReadFile(filepath.Join(source, "metadata/v4.metadata.json"))
	current := "s3://" + home.Host + "/lake/metadata/v4.metadata.json"
	signed := regexp.MustCompile(`^AWS4-HMAC-SHA256 Credential=fake-key/\d+/eu-west-1/s3tables/`)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.Header().Set("Content-Type", "application/json")
		switch auth := r.Header.Get("Authorization"); {
		case r.Header.Get("X-Amz-Target") == "AWSGlue.GetTable" && strings.Contains(auth, "fake-key") &&
			strings.Contains(string(body), `"bunnies"`) && strings.Contains(string(body), `"012345678901"`):
			_, _ = io.WriteString(w, deltalog.JSON(object{"Table": object{"Name": "bunnies", "Parameters": object{"table_type": "ICEBERG", "metadata_location": current}}}))
		case r.Header.Get("X-Amz-Target") != "":
			http.Error(w, `{"__type":"EntityNotFoundException"}`, http.StatusBadRequest)
		case r.URL.Path == "/v1/oauth/tokens" && strings.Contains(string(body), secret):
			_, _ = io.WriteString(w, `{"access_token":"granted","token_type":"bearer","expires_in":3600}`)
		case r.URL.Path == "/v1/oauth/tokens":
			http.Error(w, `{"error":"invalid_client"}`, http.StatusBadRequest)
		case strings.HasPrefix(r.URL.Path, "/v1/echo/"):
			http.Error(w, `{"error":{"message":"use fake-unused"}}`, http.StatusUnauthorized)
		case auth != "Bearer granted" && !signed.MatchString(auth):
			http.Error(w, deltalog.JSON(object{"error": object{"message": "not " + auth, "type": "NotAuthorizedException", "code": 401}}), http.StatusUnauthorized)
		case r.URL.Path == "/v1/config" && r.URL.Query().Get("warehouse") == "arn:a/b" && r.Header.Get("Realm") == "west":
			_, _ = io.WriteString(w, `{"defaults":{"prefix":"arn%3Aa%2Fb"},"overrides":{"namespace-separator":"%2E"}}`)
		case r.URL.Query().Get("warehouse") == "echoing":
			_, _ = io.WriteString(w, `{"defaults":{"token":"fake-unused","prefix":"echo"}}`)
		case r.URL.Query().Get("warehouse") == "handing":
			_, _ = io.WriteString(w, `{"overrides":{"token":"fake-served"}}`)
		case r.URL.Path == "/v1/config" && !r.URL.Query().Has("warehouse"):
			_, _ = io.WriteString(w, `{"defaults":{},"overrides":{"prefix":"main"}}`)
		case r.URL.Path == "/v1/main/namespaces/farm\x1fyard/tables/bunnies", r.RequestURI == "/v1/arn%3Aa%2Fb/namespaces/farm%2Efield/tables/bunnies":
			fmt.Fprintf(w, `{"metadata-location":%q,"metadata":%s}`, current, data)
		default:
			http.Error(w, `{"error":{"message":"none","type":"NoSuchTableException","code":404}}`, http.StatusNotFound)
		}
	}))
	defer server.Close()
	s3 := fmt.Sprintf("s3: {endpoint: '%s', region: us-east-1}", home.Query().Get("endpoint"))
	dir := layFiles(t, ".pyiceberg.yaml", fmt.Sprintf(`catalog:
  rest: {uri: '%[1]s', credential: 'me:%[2]s', %[3]s}
  aws: {type: glue, glue.id: 012345678901, glue.endpoint: '%[1]s', glue.region: us-east-1, glue.access-key-id: fake-key, glue.secret-access-key: %[2]s, %[3]s}
  signed: {uri: '%[1]s/', warehouse: 'arn:a/b', header.Realm: west, %[3]s, client.access-key-id: fake-key, client.secret-access-key: %[2]s,
    rest: {sigv4-enabled: true, signing-name: s3tables, signing-region: eu-west-1}}
  stranger: {uri: '%[1]s', credential: 'me:wrong'}
  handing: {uri: '%[1]s', token: granted, warehouse: handing}
  echoing: {uri: '%[1]s', token: granted, warehouse: echoing}
  lost: {uri: '%[1]s', token: granted, warehouse: lost}
  hive: {type: hive}`, server.URL, secret, s3))
	for name, value := range map[string]string{"HOME": dir, "PYICEBERG_HOME": dir, "GOICEBERG_HOME": dir, "AWS_EC2_METADATA_DISABLED": "true",
		"PYICEBERG_CATALOG__MY_OWN__URI": server.URL, "PYICEBERG_CATALOG__MY_OWN__TOKEN": secret} {
		t.Setenv(name, value)
	}
	want, err := textOf(filepath.Join(source, "metadata/v4.metadata.json"), table.ReadOptions{}, "Breed Name,Popularity Rank")
	if err != nil {
		t.Fatal(err)
	}
	for _, location := range []string{"iceberg://rest/farm.yard.bunnies", "iceberg://signed/farm.field.bunnies", "iceberg://aws/farm.bunnies"} {
		expectText(t, location, table.ReadOptions{}, "Breed Name,Popularity Rank", want)
	}
	for location, why := range map[string]string{"rest/farm.hares": "no such table", "aws/farm.hares": "no such table", "my-own/farm.bunnies": "refused access",
		"handing/a.b": "not Bearer REDACTED)", "echoing/a.b": "use REDACTED)", "lost/a.b": "check its uri and warehouse",
		"stranger/farm.bunnies": "refused access", "hive/a.b": `"hive"`, "other/a.b": "no catalog", "rest/bunnies": "write it as", "me:" + secret + "@rest/a.b": "write it as"} {
		_, err := textOf("iceberg://"+location, table.ReadOptions{}, "id")
		if expectRefusal(t, err, why); strings.Contains(err.Error(), secret) {
			t.Errorf("%v has a secret", err)
		}
	}
}
