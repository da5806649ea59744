package load

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/spec"
)

// MostListed is how many pairs of every two nodes are listed at most. Their number grows with the square of the nodes',
// so beyond it lie hours of work that nobody meant to ask for.
const MostListed = 5_000_000

// PairSet is pairs that a job describes, and does not list: every two of all nodes or of some, or one with each other.
type PairSet struct {
	// Among is the nodes of --among, and Weights their weights. Either may be nil.
	Among   *column.Vector
	Weights []float64
	// Unlisted is set by an analysis that answers for the set without listing it.
	Unlisted bool

	from *column.Vector
	rows *Rows // of --among
}

// AsksForAllPairs reports whether a job's pairs are every two of all nodes, or of some.
func AsksForAllPairs(job *spec.Job) bool { return job.Pairs+job.From+job.To == "" }

// readPairSet returns nil if the job names its pairs one by one.
func readPairSet(ctx context.Context, r *run.Run) (set *PairSet, err error) {
	job := &r.Job
	switch {
	case (job.AllPairs || job.Among != "") && !AsksForAllPairs(job):
		return nil, fault.Input("--all-pairs and --among take the place of --pairs, --from and --to; give the pairs in one way")
	case job.Pairs != "" || job.To != "":
		return nil, nil
	case job.Routes != "":
		return nil, fault.Input("--routes needs the pairs that they belong to; give --pairs TABLE, or --from A --to B")
	case job.From != "":
		return &PairSet{from: oneID(job.From)}, nil
	case job.Among == "":
		return new(PairSet), nil
	}
	rows, err := readAmong(ctx, r)
	if err != nil {
		return nil, err
	}
	if rows.Len() < 2 {
		return nil, fault.Input("%s has %s, but a pair needs two; add a row for each node", rows.Location, words.Count(rows.Len(), "node"))
	}
	set = &PairSet{Among: rows.Columns[0], rows: rows}
	if weights := rows.Columns[1]; weights != nil {
		set.Weights = weights.Floats
	}
	numbers := make([]int32, rows.Len())
	ids.New().Add(set.Among, numbers)
	for i, number := range numbers {
		if int(number) != i {
			return nil, fault.Input("%s: node %.60q is listed already (%s); list each node once", rows.Where(i), set.Among.String(i), rows.Where(int(number)))
		}
	}
	return set, nil
}

// readAmong reads the columns node and weight of --among.
func readAmong(ctx context.Context, r *run.Run) (*Rows, error) {
	source, err := Open(ctx, r, "among", r.Job.Among)
	if err != nil {
		return nil, err
	}
	s, err := source.selecting(r, []Column{
		{Name: "node", Synonyms: []string{"node_id", "id", "name"}, rarer: []string{"site", "city", "zone", "zone_id", "bus", "station", "router"}, As: table.AsID},
		// With this bound, no sum of products overflows.
		{Name: "weight", As: table.AsNumber, Optional: true, Allowed: Between(0, 1e100, "is not a node's weight, which is from 0 to 1e100")}})
	if err != nil {
		return nil, err
	}
	if !s.has(1) {
		numbers, err := s.unusedNumbers(ctx, r)
		if err != nil {
			return nil, err
		}
		places := named(numbers, "x", "y", "x_coord", "y_coord", "easting", "northing", "lon", "lng", "long", "longitude", "lat", "latitude")
		if numbers = slices.DeleteFunc(numbers, func(name string) bool { return slices.Contains(places, name) }); len(numbers) > 0 {
			r.Warn("%s has no column weight, so each pair counts as 1; if one of its columns of numbers %s is the nodes' weight, name it weight", s.Location, list(numbers))
		}
	}
	return s.readAll(ctx, r)
}

// Count returns how many pairs the set has in a network of so many nodes.
func (s *PairSet) Count(nodes int, directed bool) int64 {
	if s.Among != nil {
		nodes = s.Among.Len()
	}
	switch n := int64(nodes); {
	case s.from != nil:
		return n - 1
	case directed:
		return n * (n - 1)
	default:
		return n * (n - 1) / 2
	}
}

// Describe says which pairs those are, as in "6 pairs (every two of 4 nodes)".
func (s *PairSet) Describe(nodes int, directed bool) string {
	count := words.Count(s.Count(nodes, directed), "pair")
	if s.from != nil {
		return fmt.Sprintf("%s (%.60s to every other node)", count, s.from.String(0))
	}
	if s.Among != nil {
		nodes = s.Among.Len()
	}
	if directed {
		return fmt.Sprintf("%s (every two of %s, each way)", count, words.Count(nodes, "node"))
	}
	return fmt.Sprintf("%s (every two of %s)", count, words.Count(nodes, "node"))
}

// CheckSize refuses a set that has no pair, or too many to list, in a network of at least so many nodes.
func (s *PairSet) CheckSize(nodes int, directed bool) error {
	switch count := s.Count(nodes, directed); {
	case count == 0:
		return fault.Input("the network has only one node, so it has no pairs; check the columns of its ends")
	case count > MostListed && s.from == nil && !s.Unlisted:
		return fault.Input("this job would have to list %s, and the limit is %s; choose fewer with --among, --from or --pairs "+
			"(only undirected widest, with its default routes and --layout edges, has no limit)", s.Describe(nodes, directed), words.Whole(MostListed))
	}
	return nil
}

// Find returns the number of each node of --among, or ids.Unknown. It warns of misnamed ones, and fails unless two are not.
func (s *PairSet) Find(r *run.Run, edges *Edges) ([]int32, error) {
	numbers := make([]int32, s.Among.Len())
	edges.Nodes.Find(s.Among, numbers)
	switch misnamed, first := edges.findMisnamed(s.Among, numbers); {
	case len(numbers)-misnamed < 2:
		return nil, fault.Input("%s: node %.60q is not in the network, and no pair has two nodes that are; name nodes as the edge table does, such as %.60q",
			s.rows.Where(first), s.Among.String(first), edges.example(s.Among.String(first)))
	case misnamed > 0:
		r.Warn("the network lacks %s of --among, whose pairs have the status unknown_node; the first is %.60q (%s)",
			words.Count(misnamed, "node"), s.Among.String(first), s.rows.Where(first))
	}
	return numbers, nil
}

// List makes the pairs of a Set, once the network is known, and resolves them. held is the memory that is taken by
// then, and bytesPerPair what each pair will take.
func (p *Pairs) List(r *run.Run, edges *Edges, directed bool, held, bytesPerPair int64) (err error) {
	s, nodes, names := p.Set, edges.Nodes, edges.Nodes.Names()
	if err := s.CheckSize(nodes.Len(), directed); err != nil {
		return err
	}
	if s.Among != nil {
		names = s.Among
		if _, err := s.Find(r, edges); err != nil {
			return err
		}
	} else if s.from != nil && nodes.Number(s.from.String(0)) == ids.Unknown {
		return fault.Input("--from: %s", edges.Lacks(s.from.String(0)))
	}
	p.Total = s.Count(nodes.Len(), directed)
	nameBytes := 2 * (8 + int64(len(names.Bytes)/names.Len()))
	if err := r.Require(held+p.Total*(bytesPerPair+nameBytes), "the network and its "+words.Count(p.Total, "pair")); err != nil {
		return err
	}
	r.Note("Listing " + s.Describe(nodes.Len(), directed) + ".")

	p.Src, p.Dst = &column.Vector{Kind: names.Kind}, &column.Vector{Kind: names.Kind}
	order := s.order(names)
	sources := order
	if s.from != nil {
		sources = []int{int(nodes.Number(s.from.String(0)))}
	}
	for at, src := range sources {
		targets := order
		if !directed && s.from == nil {
			targets = order[at:]
		}
		for _, dst := range targets {
			if src == dst {
				continue
			}
			p.Src.AppendFrom(names, src)
			if p.Dst.AppendFrom(names, dst); s.Weights != nil {
				p.Demand = append(p.Demand, s.Weights[src]*s.Weights[dst])
			}
		}
	}
	p.findEnds(r, edges)
	return nil
}

// order lists the indexes of the names: those of --among as they stand, and otherwise sorted, so that the pairs do not
// depend on the order of the edge rows.
func (s *PairSet) order(names *column.Vector) []int {
	order := make([]int, names.Len())
	for i := range order {
		order[i] = i
	}
	switch {
	case s.Among != nil:
	case names.Kind == column.Int:
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(names.Ints[a], names.Ints[b]) })
	default:
		slices.SortFunc(order, func(a, b int) int { return bytes.Compare(names.Text(a), names.Text(b)) })
	}
	return order
}
