package load

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start begins a run whose edge table is these CSV files.
func start(t *testing.T, job spec.Job, files ...string) *run.Run {
	job.Edges = t.TempDir()
	for i, text := range files {
		check(t, os.WriteFile(filepath.Join(job.Edges, fmt.Sprintf("%02d.csv", i)), []byte(text), 0o600))
	}
	var cache run.Cache
	t.Cleanup(cache.Close)
	r, err := run.Start(job, &cache)
	check(t, err)
	t.Cleanup(r.Close)
	return r
}

// Every good row keeps its number, its ends and its weight, whatever is skipped or merged around it, and nodes are
// numbered as they first appear.
func TestEdgesAreTheGoodRowsInOrder(t *testing.T) {
	type row struct {
		number   int64
		src, dst string
		weight   float64
	}
	for seed := range uint64(40) {
		random, merged, directed := rand.New(rand.NewPCG(seed, 0)), seed%2 == 0, seed%4 < 2
		var files, names []string
		var want []row
		var total int64
		for file := range 4 {
			text := "src,dst,weight\n"
			for range 1 + random.IntN(30) {
				r := row{total, fmt.Sprint(random.IntN(9)), fmt.Sprint(random.IntN(9)), float64(random.IntN(4))}
				if total++; file == 3 && random.IntN(4) == 0 {
					r.dst = "town " + r.dst
				}
				if total > 1 && random.IntN(8) == 0 {
					text += r.src + "," + r.dst + ",wide\n"
					continue
				}
				text += fmt.Sprintf("%s,%s,%v\n", r.src, r.dst, r.weight)
				for _, name := range []string{r.src, r.dst} {
					if !slices.Contains(names, name) {
						names = append(names, name)
					}
				}
				twin := slices.IndexFunc(want, func(o row) bool {
					return (o.src == r.src && o.dst == r.dst) || (!directed && o.src == r.dst && o.dst == r.src)
				})
				if merged && twin >= 0 {
					want[twin].weight += r.weight
				} else {
					want = append(want, r)
				}
			}
			files = append(files, text)
		}
		job := spec.Job{Workers: 3, Reading: spec.Reading{OnBadRow: "skip", MergeParallel: map[bool]string{true: "sum"}[merged]}}
		network, err := ReadNetwork(t.Context(), start(t, job, files...), EdgeSpec{Directed: directed})
		check(t, err)
		var got []row
		for e := range network.Src {
			edge := network.Edge(e)
			got = append(got, row{edge.Row, names[edge.Src], names[edge.Dst], edge.Weight})
		}
		if !slices.Equal(got, want) || network.Table.Total != total || network.Nodes != len(names) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestMirroredRowsGetTheCallersAdvice(t *testing.T) {
	const twins = "src,dst,weight\na,b,1\nb,a,1\nb,c,2\nc,b,2\n"
	for _, directed := range []bool{false, true} {
		r := start(t, spec.Job{}, twins)
		_, err := ReadEdges(t.Context(), r, EdgeSpec{Directed: directed, TwinAdvice: "--this"})
		check(t, err)
		if warned := strings.HasSuffix(strings.Join(r.Warnings, ""), "add --this"); warned == directed {
			t.Errorf("directed %v: the warnings are %v", directed, r.Warnings)
		}
	}
}

func TestColumnsAreFoundByNameBeforeSynonym(t *testing.T) {
	weight := Column{Name: "weight", Synonyms: CapacityNames, Flag: "weight-col"}
	for header, want := range map[string]string{
		"a capacity weight": "weight", "a Band_Width": "Band_Width", "cap width": "cap width", "a b": "", "a Capacity(Mbps)": "Capacity(Mbps)", "cap weight:float": "cap",
	} {
		if got := strings.Join(weight.candidates(strings.Fields(header)), " "); got != want {
			t.Errorf("%s: got %s, want %s", header, got, want)
		}
	}
}
