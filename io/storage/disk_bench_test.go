package storage

import (
	"crypto/rand"
	"errors"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkPublish replaces a result of 100 MiB, written as fast as the page cache takes it.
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
		s, err := Begin(b.Context(), out, true)
		check(err)
		check(WriteFile(b.Context(), s.Staged(manifestName), []byte(result("", "part")[manifestName])))
		file, err := s.Create(b.Context(), "part")
		check(err)
		for range 400 {
			_, err = file.Write(page)
		}
		check(errors.Join(err, file.Close()))
		start := time.Now()
		check(s.Commit(b.Context()))
		committing += time.Since(start)
	}
	b.ReportMetric(committing.Seconds()*1000/float64(b.N), "commit-ms/op")
}
