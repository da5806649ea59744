package flow_test

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/kernels/flow"
	"github.com/edgetol/edgetol/testdata/public"
)

func readInstance(t testing.TB, name string) (p flow.Problem) {
	text, err := os.ReadFile(public.Path(t, "dimacs/"+name+".min"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		number := func(i int) float64 {
			x, err := strconv.ParseFloat(fields[i], 64)
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		switch line[0] {
		case 'p':
			p.Nodes = int(number(2))
			p.Supply = make([]float64, p.Nodes)
		case 'n':
			p.Supply[int(number(1))-1] = number(2)
		case 'a':
			p.Src, p.Dst = append(p.Src, int32(number(1))-1), append(p.Dst, int32(number(2))-1)
			p.MinFlow, p.Capacity, p.Weight = append(p.MinFlow, number(3)), append(p.Capacity, number(4)), append(p.Weight, number(5))
		}
	}
	p.Quadratic = make([]float64, len(p.Src))
	return p
}

func TestPublicInstances(t *testing.T) {
	for name, want := range map[string]int64{
		"netgen_8_08a": 142274536, "netgen_8_10a": 369269289, "netgen_8_13a": 1184953451, "netgen_8_14a": 1772056888,
		"assignment_50x50": 50, "transport_40x30": 42667,
	} {
		t.Run(name, func(t *testing.T) {
			p := readInstance(t, name)
			s := solve(t, p)
			if s.WholeCost.Int64() != want {
				t.Errorf("cost %v, want %v", s.WholeCost, want)
			}
			checkCertificate(t, p, s)
			if len(p.Src) < 3000 {
				checkRanges(t, p, s, ranges(t, s))
			}
		})
	}
}

func TestRangesDependOnNeitherWorkersNorPotentials(t *testing.T) {
	p := readInstance(t, "netgen_8_10a")
	solved := solve(t, p)
	checked, err := flow.Check(t.Context(), p, solved.Flow)
	if err != nil {
		t.Fatal(err)
	}
	done := 0
	got, err := checked.Ranges(t.Context(), 5, func(edges int) { done += edges })
	if err != nil || !slices.Equal(got, ranges(t, solved)) || done != len(p.Src) {
		t.Errorf("the ranges differ, or progress reached %d of %d: %v", done, len(p.Src), err)
	}
}

func BenchmarkSolve(b *testing.B) {
	p := readInstance(b, "netgen_8_14a")
	for b.Loop() {
		solve(b, p)
	}
}

func BenchmarkSolveQuadratic(b *testing.B) {
	p := readInstance(b, "netgen_8_13a")
	for e := range p.Quadratic {
		p.Quadratic[e] = float64(1 + e%10)
	}
	for b.Loop() {
		solve(b, p)
	}
}

func BenchmarkCheck(b *testing.B) {
	p := readInstance(b, "netgen_8_14a")
	flows := solve(b, p).Flow
	for b.Loop() {
		if _, err := flow.Check(b.Context(), p, flows); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRanges(b *testing.B) {
	s := solve(b, readInstance(b, "netgen_8_14a"))
	for b.Loop() {
		ranges(b, s)
	}
}
