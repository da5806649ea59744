package storage

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkPublish publishes a result of 100 MiB that is made at 400 MiB a second. What matters is the commit's time.
func BenchmarkPublish(b *testing.B) {
	out, page := filepath.Join(b.TempDir(), "out"), make([]byte, 256<<10)
	_, _ = rand.Read(page)
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	var committing time.Duration
	for b.Loop() {
		s, err := Begin(b.Context(), out, false)
		check(err)
		check(WriteFile(b.Context(), s.Staged(manifestName), []byte(result("", "part")[manifestName])))
		file, err := s.Create(b.Context(), "part")
		check(err)
		begun := time.Now()
		for i := range 400 {
			time.Sleep(time.Until(begun.Add(time.Duration(i) * time.Second / 1600)))
			_, err = file.Write(page)
		}
		check(errors.Join(err, file.Close()))
		start := time.Now()
		check(s.Commit(b.Context()))
		committing += time.Since(start)
		check(os.RemoveAll(out))
	}
	b.ReportMetric(committing.Seconds()*1000/float64(b.N), "commit-ms/op")
}
