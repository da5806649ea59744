package storage

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
)

func TestMemoryReadsAcrossPages(t *testing.T) {
	memory := NewMemory("edges")
	ctx := memory.Attach(t.Context())
	content := make([]byte, 2*memoryPageBytes+17)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	file := memory.Create(ctx, memory.Location())
	_, err := io.CopyBuffer(file, struct{ io.Reader }{bytes.NewReader(content)}, make([]byte, 300_001))
	must(t, err)
	if _, err := List(ctx, memory.Location()); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an open file is listed: %v", err)
	}
	must(t, file.Close())

	objects, err := List(ctx, memory.Location())
	must(t, err)
	opened, err := Open(ctx, objects[0])
	must(t, err)
	tail := make([]byte, memoryPageBytes+100)
	n, err := opened.ReadAt(tail, memoryPageBytes-5)
	if !errors.Is(err, io.EOF) || !bytes.Equal(tail[:n], content[memoryPageBytes-5:]) || objects[0].Size != int64(len(content)) {
		t.Errorf("read %d bytes of %v: %v", n, objects, err)
	}
	if _, err := List(t.Context(), memory.Location()); !fault.IsInput(err) {
		t.Errorf("without Attach: %v", err)
	}
}

func TestMemoryPublishesWholeResults(t *testing.T) {
	memory := NewMemory("result")
	ctx := memory.Attach(t.Context())
	stage := func(name string) *Staging {
		s, err := Begin(ctx, memory.Location(), true)
		must(t, err)
		for name, content := range (tree{name: "rows", manifestName: `{"format":"edgetol-result","files":["` + name + `"]}`}) {
			file, err := s.Create(ctx, name)
			must(t, err)
			_, _ = io.WriteString(file, content)
			must(t, file.Close())
		}
		return s
	}
	must(t, stage("pairs/old.csv").Commit(ctx))
	must(t, stage("pairs/new.csv").Commit(ctx))
	must(t, stage("pairs/dropped.csv").Abort())
	all, err := List(ctx, memory.Location())
	must(t, err)
	tables, err := List(ctx, "memory://result/*/*.csv")
	must(t, err)
	if len(all) != 3 || len(tables) != 1 || tables[0].Name != "pairs/new.csv" {
		t.Errorf("the files are %v, and the tables %v", all, tables)
	}
}
