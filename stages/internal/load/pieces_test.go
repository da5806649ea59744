package load

import (
	"testing"

	"github.com/edgetol/edgetol/stages/spec"
)

func TestTheSecondPassOverPiecesCountsTheBuffersOfTheFirst(t *testing.T) {
	r := start(t, spec.Job{MemoryLimit: "512MiB", Workers: 4}, "src,dst,weight\na,b,1\n")
	selected, err := selectEdges(t.Context(), r, EdgeSpec{})
	check(t, err)
	pieces := &Pieces{run: r, selected: selected, tables: selected, input: r.NewInput("edges", selected.files())}
	digest, edges, err := pieces.Read(t.Context(), 0, EdgeSpec{})
	check(t, err)
	want := r.Reading(100<<20, 20<<20)
	digest.ReaderBytes, digest.TableBytes = want.Buffers()
	merger := pieces.NewMerger()
	check(t, merger.Add(digest, edges))
	_, err = pieces.Edges(&merger.Digest)
	check(t, err)
	if r.Machine != want || r.Workers != 1 {
		t.Errorf("got %+v, want %+v", r.Machine, want)
	}
}
