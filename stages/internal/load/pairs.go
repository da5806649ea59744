package load

import (
	"context"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// Pairs is the pairs of a job.
type Pairs struct {
	Numbering
	// Src and Dst are the ends as given. IDs is nil without a pair_id column, and Demand without a demand column.
	Src, Dst, IDs *column.Vector
	Demand        []float64
	// Ends are the node numbers, or ids.Unknown, once Resolve has found them.
	Ends []kernels.Pair

	// Set is not nil if the job describes its pairs. There are none then until List makes them.
	Set *PairSet

	where func(i int) string
	edges *Edges // once the ends are found
}

// ReadPairs reads --pairs, or takes --from and --to, or finds the Set that the job describes.
func ReadPairs(ctx context.Context, r *run.Run) (*Pairs, error) {
	job := &r.Job
	if set, err := readPairSet(ctx, r); set != nil || err != nil {
		return &Pairs{Set: set}, err
	}
	switch {
	case job.Pairs != "" && job.From == "" && job.To == "":
	case job.Pairs == "" && job.From != "" && job.To != "":
		return &Pairs{Numbering: Numbering{Total: 1}, Src: oneID(job.From), Dst: oneID(job.To),
			where: func(int) string { return "--from and --to" }}, nil
	case job.Pairs == "" && job.From == "":
		return nil, fault.Input("--to needs --from; give the pairs either as --pairs TABLE or as --from A --to B, or as --from A alone for A to every other node")
	default:
		return nil, fault.Input("give the pairs either as --pairs TABLE or as --from A --to B")
	}
	rows, err := readPairRows(ctx, r)
	if err != nil {
		return nil, err
	}
	if rows.Len() == 0 {
		return nil, fault.Input("%s has no pairs; add a row for each pair", rows.Location)
	}
	pairs := &Pairs{Numbering: rows.Numbering, Src: rows.Columns[0], Dst: rows.Columns[1], IDs: rows.Columns[2], where: rows.Where}
	if demand := rows.Columns[3]; demand != nil {
		pairs.Demand = demand.Floats
	}
	return pairs, nil
}

func oneID(text string) *column.Vector {
	if integer, ok := column.ParseInt([]byte(text)); ok {
		return &column.Vector{Kind: column.Int, Ints: []int64{integer}}
	}
	id := &column.Vector{Kind: column.Text}
	id.AppendString(text)
	return id
}

// DemandOf returns the demand of pair i.
func (p *Pairs) DemandOf(i int) float64 {
	if p.Demand == nil {
		return 1
	}
	return p.Demand[i]
}

// Misnamed returns the end of pair i, if any, that the edge tables do not name at all.
func (p *Pairs) Misnamed(i int) (node string, found bool) {
	if p.Ends[i].Src == ids.Unknown && !p.edges.IsIsolated(p.Src.String(i)) {
		return p.Src.String(i), true
	}
	if p.Ends[i].Dst == ids.Unknown && !p.edges.IsIsolated(p.Dst.String(i)) {
		return p.Dst.String(i), true
	}
	return "", false
}

func (p *Pairs) findEnds(r *run.Run, edges *Edges) {
	nodes := edges.Nodes
	// All id columns of a result have one type, so that its tables can be joined.
	if slices.Contains([]column.Kind{p.Src.Kind, p.Dst.Kind, nodes.Names().Kind}, column.Text) {
		p.Src.ToText()
		p.Dst.ToText()
	}
	src, dst := make([]int32, p.Len()), make([]int32, p.Len())
	flat.Together(r.Workers, func() { nodes.Find(p.Src, src) }, func() { nodes.Find(p.Dst, dst) })
	p.Ends, p.edges = flat.Make[kernels.Pair](p.Len()), edges
	for i := range p.Ends {
		p.Ends[i] = kernels.Pair{Src: src[i], Dst: dst[i]}
	}
}

// Resolve finds the pairs' ends among a network's nodes. It warns of misnamed ones, and fails if every pair has one.
func (p *Pairs) Resolve(r *run.Run, edges *Edges) error {
	p.findEnds(r, edges)
	unknown, first, node := 0, 0, ""
	for i := range slices.Backward(p.Ends) {
		if name, found := p.Misnamed(i); found {
			unknown, first, node = unknown+1, i, name
		}
	}
	if unknown == 0 {
		return nil
	}
	if r.PairsAreUnknown = unknown == p.Len(); r.PairsAreUnknown && !r.PairsMayBeUnknown {
		return fault.Input("%s: node %.60q is not in the network, and no pair has two nodes that are; name nodes as the edge table does, such as %.60q",
			p.where(first), node, edges.example(node))
	}
	r.Warn("a node is not in the network for %s, with status unknown_node; the first is %.60q (%s)",
		words.Count(unknown, "pair"), node, p.where(first))
	return nil
}
