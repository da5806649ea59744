package load

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/decimal"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Network is an edge table in flat arrays. Edge e is its good row e; Table.Row and Table.Find convert.
type Network struct {
	kernels.Network
	Table *Edges
	// IDs has the edges' ids, and Extra a vector for each of EdgeSpec.Extra. An absent column is nil.
	IDs   *column.Vector
	Extra []*column.Vector
	// Arcs is what kernels should search.
	Arcs *Arcs

	oneWay []bool // by edge; nil unless the network is mixed
}

// ReadNetwork reads --edges into flat arrays, which the caller must not change. spec.Folder must be nil.
func ReadNetwork(ctx context.Context, r *run.Run, spec EdgeSpec) (*Network, error) {
	edges, err := ReadEdges(ctx, r, spec)
	if err != nil {
		return nil, err
	}
	return edges.Network(r.Workers), nil
}

// Edge returns edge e with its row number.
func (n *Network) Edge(e int) kernels.Edge {
	return kernels.Edge{Row: n.Table.Row(e), Src: n.Src[e], Dst: n.Dst[e], Weight: n.Weight[e]}
}

// CountComponents adds their number to the table's Record, and returns the nodes of the largest. It ignores directions.
func (n *Network) CountComponents() (largest int) {
	parent, count := slices.Repeat([]int32{-1}, n.Nodes), n.Nodes // or, at a root, minus the size
	root := func(node int32) int32 {
		for ; parent[node] >= 0; node = parent[node] {
			if above := parent[parent[node]]; above >= 0 {
				parent[node] = above
			}
		}
		return node
	}
	for e := 0; e < len(n.Src) && count > 1; e++ {
		if a, b := root(n.Src[e]), root(n.Dst[e]); a != b {
			if parent[a] > parent[b] {
				a, b = b, a
			}
			parent[a], parent[b], count = parent[a]+parent[b], a, count-1
		}
	}
	n.Table.Record.Components = count
	return int(-slices.Min(parent))
}

// Network joins the batches of a table that is not streamed. They share its memory from then on.
func (e *Edges) Network(workers int) *Network {
	if e.network != nil {
		return e.network
	}
	all, starts := newShard(e.Len()), make([]int, len(e.batches)+1)
	n := &Network{Table: e, Extra: make([]*column.Vector, len(e.batches[0].extra)),
		Network: kernels.Network{Nodes: e.Nodes.Len(), Src: all.Src, Dst: all.Dst, Weight: all.Weight}}
	for i, b := range e.batches {
		starts[i+1] = starts[i] + b.Len()
		n.IDs = joined(n.IDs, b.IDs)
		for c, values := range b.extra {
			n.Extra[c] = joined(n.Extra[c], values)
		}
		if b.extra = nil; e.Record.Direction == run.Mixed {
			n.oneWay = append(n.oneWay, b.oneWay...)
		}
	}
	flat.Each(workers, len(e.batches), func(_, i int) {
		b, place := e.batches[i], all.Slice(starts[i], starts[i+1])
		copy(place.Src, b.Src)
		copy(place.Dst, b.Dst)
		copy(place.Weight, b.Weight)
		b.Src, b.Dst, b.Weight = place.Src, place.Dst, place.Weight
	})
	e.network, n.Arcs = n, n.arcs(e.noTransit)
	return n
}

func joined(all, more *column.Vector) *column.Vector {
	if all == nil {
		return clone(more)
	}
	appendAll(all, more)
	return all
}

const mergeBytesPerEdge = 96

// mergeParallel merges rows with the same ends into the first of them. One-way and two-way rows stay apart.
func (e *Edges) mergeParallel(r *run.Run, directed bool) error {
	type link struct {
		kernels.Pair
		oneWay bool
	}
	type place struct{ batch, edge, number int32 }
	allowed, how := e.selected[0].columns[weightColumn].Allowed, r.Job.MergeParallel
	firstOf := make(map[link]place, e.Len())
	var merged, mirrored []int64
	var added sums
	kept := make([][]int, len(e.batches))
	for at, b := range e.batches {
		for i := range b.Len() {
			edge := b.Edge(i)
			ends := link{kernels.Pair{Src: edge.Src, Dst: edge.Dst}, directed}
			if b.oneWay != nil {
				ends.oneWay = b.oneWay[i]
			}
			if !ends.oneWay {
				ends.Pair = kernels.Pair{Src: min(edge.Src, edge.Dst), Dst: max(edge.Src, edge.Dst)}
			}
			first, seen := firstOf[ends]
			if !seen {
				firstOf[ends], kept[at] = place{int32(at), int32(i), int32(len(firstOf))}, append(kept[at], i)
				continue
			}
			weight := &e.batches[first.batch].Weight[first.edge]
			if how == "sum" {
				added.note(int(first.number), weight, edge.Weight)
			}
			if *weight = merge(how, *weight, edge.Weight); !allowed.has(*weight) {
				at, _ := e.Find(edge.Row)
				return fault.Input("%s: the sum %v of the parallel weights %s; merge with max or min", e.Where(at), *weight, allowed.Reason(*weight))
			}
			if merged = append(merged, edge.Row); how == "sum" && e.batches[first.batch].Src[first.edge] != edge.Src {
				mirrored = append(mirrored, edge.Row)
			}
		}
	}
	added.settle(allowed)
	if len(mirrored) > 0 {
		at, _ := e.Find(mirrored[0])
		r.Warn("--merge-parallel sum added %s to an earlier one that runs the other way (the first is %s); "+
			"a link that is listed from both ends now counts twice, which max or min would avoid", words.Count(len(mirrored), "row"), e.Where(at))
	}
	for at, b := range e.batches {
		e.batches[at] = b.pick(kept[at])
	}
	e.Missing = append(e.Missing, merged...)
	slices.Sort(e.Missing)
	return nil
}

func merge(how string, a, b float64) float64 {
	switch how {
	case "max":
		return max(a, b)
	case "min":
		return min(a, b)
	default:
		return decimal.Add(a, b)
	}
}
