package deltaread

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/testdata/public"
)

// FuzzLog takes its input as a commit and as a checkpoint. Any refusal must be the input's fault.
func FuzzLog(f *testing.F) {
	f.Add([]byte(`{"protocol":{"minReaderVersion":1}}{"metaData":{"schemaString":"{\"fields\":[{\"name\":\"a\",\"type\":\"long\"}]}"}}` +
		`{"add":{"path":"a","deletionVector":{"storageType":"i","pathOrInlineDv":"wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L","cardinality":6}}}`))
	for _, path := range public.Glob(f, "delta/dv-*/delta/_delta_log/*10.[cj]*") {
		data, _ := os.ReadFile(path)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, name := range []string{"00000000000000000000.json", "00000000000000000000.checkpoint.parquet"} {
			log := filepath.Join(t.TempDir(), "_delta_log")
			if os.Mkdir(log, 0o777) != nil || os.WriteFile(filepath.Join(log, name), data, 0o666) != nil {
				t.Fatal("cannot write the log")
			}
			files, _ := lake.Folder(t.Context(), log)
			table, _ := Open(t.Context(), filepath.Dir(log), files)
			snapshot, err := table.Snapshot(t.Context(), "0", true)
			for i := 0; err == nil && i < len(snapshot.Files); i++ {
				if file := snapshot.Files[i]; file.Deleted != nil && file.DeleteFiles == nil {
					_, err = file.Deleted(t.Context())
				}
			}
			if err != nil && !fault.IsInput(err) {
				t.Fatal(err)
			}
		}
	})
}
