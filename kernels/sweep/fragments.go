package sweep

import (
	"slices"

	"github.com/edgetol/edgetol/kernels/internal/forest"
	"github.com/edgetol/edgetol/kernels/internal/search"
)

// fragments are what is left of the trees that a scenario touches once their changed edges are cut. In preorder, a
// fragment is a few runs of places.
type fragments struct {
	*indexBase
	cuts []cut
	tops []int32 // the top place of each fragment, ascending
	// Run i is the places from starts[i] up to ends[i], and belongs to owners[i].
	starts, ends, owners []int32
	open                 []int32

	groups  unionFind
	members []members // by the root of a group
	nextRun []int32   // links the runs of a group in a ring
	queue   search.Heap
}

// cut is a changed edge of the forest.
type cut struct {
	child    int32
	worsened bool
}

// cut splits the forest, and appends a link for each changed edge that is left.
func (f *fragments) cut(changes changeList, links []link) []link {
	f.cuts, f.tops = f.cuts[:0], f.tops[:0]
	root := int32(forest.None)
	for _, c := range changes {
		src, dst, child := f.network.Src[c.Edge], f.network.Dst[c.Edge], f.childOf(c.Edge)
		if child != forest.None {
			f.cuts, f.tops = append(f.cuts, cut{child, f.worsens(c)}), append(f.tops, child)
		}
		if !c.Fails {
			links = append(links, link{cost: f.costAfter(c), a: src, b: dst, inForest: child != forest.None})
		}
		if own := f.rootOf(f.Place[src]); own != root {
			root, f.tops = own, append(f.tops, own)
		}
	}
	slices.Sort(f.tops)
	f.tops = slices.Compact(f.tops)
	f.listRuns()
	return links
}

func (x *indexBase) worsens(c Change) bool {
	return c.Fails || x.costAfter(c) > x.costBefore(c.Edge)
}

func (x *indexBase) rootOf(place int32) int32 { return x.roots[lastAtMost(x.roots, place)] }

// listRuns walks the places once, with a stack of the fragments whose subtrees are open.
func (f *fragments) listRuns() {
	f.starts, f.ends, f.owners = f.starts[:0], f.ends[:0], f.owners[:0]
	at := int32(0)
	advance := func(to int32) {
		for ; len(f.open) > 0; f.open = f.open[:len(f.open)-1] {
			owner := f.open[len(f.open)-1]
			end := f.End[f.tops[owner]]
			if stop := min(end, to); at < stop {
				f.starts, f.ends, f.owners, at = append(f.starts, at), append(f.ends, stop), append(f.owners, owner), stop
			}
			if end > to {
				break
			}
		}
		at = to
	}
	for fragment, top := range f.tops {
		advance(top)
		f.open = append(f.open, int32(fragment))
	}
	advance(int32(f.network.Nodes))
}

// of returns the fragment of a place in a tree that the scenario touches.
func (f *fragments) of(place int32) int32 { return f.owners[lastAtMost(f.starts, place)] }
