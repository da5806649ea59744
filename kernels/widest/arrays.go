package widest

import (
	"errors"
	"slices"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/kernels/internal/forest"
)

// Arrays is plumbing: an index taken apart, to be stored. It shares the index's memory.
type Arrays struct {
	// Best and Second are the two spanning forests, better edges first.
	Best, Second kernels.Shard
	// The others have a value for each node. NodeAt and Gap are the line. Place numbers the nodes in preorder, and the
	// rest is the rooted forest, by place.
	NodeAt, Gap, Place, Parent, End, Rank, Backup []int32
}

// Arrays is plumbing. It takes the index apart, for [Restore].
func (x *Index) Arrays() Arrays {
	nodeAt, gap := x.base.Line.Arrays()
	return Arrays{x.base.Best, x.base.Second, nodeAt, gap, x.base.Place, x.base.Parent, x.base.End, x.base.Rank, x.base.Backup}
}

// Restore is plumbing. It puts a stored index together again in O(n), without the network. It refuses arrays with
// a value out of range, but only a checksum can show that they are unchanged.
func Restore(a Arrays, options Options) (*Index, error) {
	if !a.inRange() {
		return nil, errors.New("the arrays do not form an index")
	}
	forests := forest.Forests{Order: options.order(), Workers: options.Workers, Nodes: len(a.Place), Best: a.Best, Second: a.Second}
	x := &Index{base: forest.Index{Forests: forests, Backup: a.Backup,
		Tree: forest.Tree{Place: a.Place, Parent: a.Parent, End: a.End, Rank: a.Rank}}}
	flat.Together(options.Workers,
		func() { x.edges = edgesByPlace(&forests, &x.base.Tree) },
		x.base.Finish,
		func() { x.base.Line = forests.LineOf(a.NodeAt, a.Gap) })
	x.addBackupWeights()
	return x, nil
}

func (a *Arrays) inRange() bool {
	nodes := len(a.Place)
	within := func(values []int32, count, least, limit int) bool {
		return len(values) == count && !slices.ContainsFunc(values, func(v int32) bool { return int(v) < least || int(v) >= limit })
	}
	for _, f := range []*kernels.Shard{&a.Best, &a.Second} {
		if len(f.Rows) != f.Len() || !within(f.Src, f.Len(), 0, nodes) || !within(f.Dst, f.Len(), 0, nodes) {
			return false
		}
	}
	if len(a.Gap) != nodes || len(a.Parent) != nodes {
		return false
	}
	for i, gap := range a.Gap {
		if (gap != forest.Disconnected && (i == 0 || uint32(gap) >= uint32(a.Best.Len()))) || a.Parent[i] < forest.None || int(a.Parent[i]) >= i {
			return false
		}
	}
	return within(a.NodeAt, nodes, 0, nodes) && within(a.Place, nodes, 0, nodes) && within(a.End, nodes, 1, nodes+1) &&
		within(a.Rank, nodes, forest.None, a.Best.Len()) && within(a.Backup, nodes, forest.None, a.Second.Len())
}
