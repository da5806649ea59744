package forest

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/internal/objective"
)

// plainKruskal takes edges in the given order, relabelling a whole component at each union.
func plainKruskal(nodes int, edges []kernels.Edge) (taken []int64, rejected []kernels.Edge) {
	label := make([]int, nodes)
	for node := range label {
		label[node] = node
	}
	for _, e := range edges {
		from, to := label[e.Src], label[e.Dst]
		if from == to {
			rejected = append(rejected, e)
			continue
		}
		taken = append(taken, e.Row)
		for node := range label {
			if label[node] == from {
				label[node] = to
			}
		}
	}
	return taken, rejected
}

func TestFoldMatchesPlainKruskal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, weight := range map[string]func(row int) float64{
		"uniform":   func(int) float64 { return random.Float64() },
		"tied":      func(int) float64 { return float64(random.IntN(3)) },
		"all equal": func(int) float64 { return 1 },
		"ascending": func(row int) float64 { return float64(row) },
		"skewed":    func(int) float64 { return math.Exp(200*random.NormFloat64()) * float64(2*random.IntN(2)-1) },
	} {
		for _, size := range [][2]int{{1, 0}, {5, 9}, {900, 1000}, {700, 80000}} {
			nodes, edges := size[0], make([]kernels.Edge, size[1])
			for row := range edges {
				edges[row] = kernels.Edge{Row: int64(row), Src: int32(random.IntN(1 + random.IntN(nodes))),
					Dst: int32(random.IntN(nodes)), Weight: weight(row)}
			}
			var shuffled kernels.Shard
			for _, row := range random.Perm(len(edges)) {
				shuffled.Append(edges[row])
			}
			slices.SortStableFunc(edges, func(a, b kernels.Edge) int { return cmp.Compare(b.Weight, a.Weight) })
			best, rejected := plainKruskal(nodes, edges)
			second, _ := plainKruskal(nodes, rejected)

			f, half := Forests{Order: objective.HeaviestFirst, Workers: 3}, shuffled.Len()/9
			for _, part := range []kernels.Shard{shuffled.Slice(0, half), shuffled.Slice(half, shuffled.Len())} {
				if err := f.Fold(t.Context(), nodes, part); err != nil {
					t.Fatal(err)
				}
			}
			if !slices.Equal(f.Best.Rows, best) || !slices.Equal(f.Second.Rows, second) {
				t.Errorf("%s weights, size %v: the forests differ", name, size)
			}
		}
	}
}

func TestRangeMaxMatchesAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int32{1, 31, 32, 33, 64, 257, 1024, 1500} {
		values := make([]int32, n)
		for i := range values {
			values[i] = random.Int32N(1000)
		}
		values[0] = Disconnected
		r := newRangeMax(values)
		var ends []end
		r.eachEnd(func(e end) { ends = append(ends, e) })
		for range 2000 {
			a, b, least := random.Int32N(n), random.Int32N(n), 1001-random.Int32N(1+random.Int32N(100))
			low, high := min(a, b), max(a, b)
			if a != b && (r.between(&ends[a], &ends[b]) != slices.Max(values[low+1:high+1]) || r.over(low, high) != slices.Max(values[low+1:high+1])) {
				t.Fatalf("%d values: wrong maximum between %d and %d", n, a, b)
			}
			next, previous := a+1, a
			for ; next < n && values[next] < least; next++ {
			}
			for ; values[previous] < least; previous-- {
			}
			if r.next(&ends[a], least) != next || r.previous(&ends[a], least) != previous {
				t.Fatalf("%d values: wrong neighbours of %d at %d or more", n, a, least)
			}
		}
	}
}
