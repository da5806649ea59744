package load

import (
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/run"
)

const (
	// pieceBytes is a good size for a piece, as stored.
	pieceBytes = 128 << 20
	// A task folds its edges once they take this much memory, and some for each node, however much more there is.
	heldBytes, heldBytesPerNode = 512 << 20, 128
)

// Pieces is an edge table that the workers of a cluster read together. Each piece is folded into a digest,
// neighbouring digests are merged, and the last one left gives the Edges that one machine would have read.
type Pieces struct {
	run      *run.Run
	selected selections
	input    *run.Input
	tables   selections      // by piece
	chunks   [][]chunkRecord // by piece, once they are read
	advice   string          // on mirrored rows
	warn     func(format string, args ...any)
}

// Digest is what the first pass keeps of some neighbouring pieces, beside their edges. It numbers their nodes and rows
// as if they were the whole table.
type Digest struct {
	Names, Isolated column.Vector
	Rows            int64
	Rejected        []run.Rejection
	LeftOut         []int64
	Units           []Sighting
	Chunks          [][]chunkRecord // by piece
	TextIDs         bool            // of edges
	Warnings        map[string]string
	// ReaderBytes and TableBytes are the largest buffers that a piece needed. The second pass needs them again.
	ReaderBytes, TableBytes int64
}

// OpenPieces opens --edges for an undirected analysis that folds them, and cuts it into pieces.
func OpenPieces(ctx context.Context, r *run.Run, cluster *distribute.Member, spec EdgeSpec) (*Pieces, error) {
	selected, err := selectEdges(ctx, r, spec)
	if err != nil {
		return nil, err
	}
	const unit = 1 << 10
	tasks := min(cluster.Tasks(int(selected.bytes()/unit), pieceBytes/unit), distribute.MostTasksWithOutputs)
	p := &Pieces{run: r, selected: selected, advice: spec.TwinAdvice, input: r.NewInput("edges", selected.files())}
	selected.warn(r)
	for _, s := range selected {
		tables, err := s.Table.Split(ctx, s.wants, selected.bytes()/int64(tasks))
		if err != nil {
			return nil, err
		}
		for _, t := range tables {
			piece := *s
			piece.Table, p.tables = t, append(p.tables, &piece)
		}
	}
	return p, nil
}

// Len returns the number of pieces.
func (p *Pieces) Len() int { return len(p.tables) }

// Read reads a piece. It also returns the edges that spec.Folder has not seen.
func (p *Pieces) Read(ctx context.Context, piece int, spec EdgeSpec) (*Digest, []kernels.Shard, error) {
	r, done := p.run.Silent(p.run.Job)
	defer done()
	selected := p.tables[piece : piece+1]
	// The run is this task's own, so nothing needs releasing.
	if _, err := selected.reserveBuffers(ctx, r, 0); err != nil {
		return nil, nil, err
	}
	pass, d := newFirstPass(r, p.selected, spec), new(Digest)
	_, err := scanner[*EdgeBatch]{prepare: pass.prepare, chunks: &pass.chunks, units: &pass.units, take: func(edges *EdgeBatch, first int64) error {
		d.drop(edges.extent.rejected, edges.extent.leftOut, first)
		if err := pass.take(ctx, edges, first); err != nil || pass.held < heldBytes+heldBytesPerNode*int64(pass.Nodes.Len()) {
			return err
		}
		return pass.fold(ctx)
	}}.scan(ctx, r, selected)
	if err == nil {
		err = pass.errIfSurveyed()
	}
	if err != nil {
		return nil, nil, err
	}
	d.Names, d.Rows, d.Chunks = *pass.Nodes.Names(), pass.Total, [][]chunkRecord{pass.chunks}
	d.Isolated = pass.isolatedNames()
	d.ReaderBytes, d.TableBytes = r.Buffers()
	d.TextIDs, d.Units, d.Warnings = pass.ID != nil && pass.ID.Kind == column.Text, pass.units, map[string]string{}
	for topic, message := range selected[0].Table.WarningsByTopic() {
		d.Warnings[selected[0].Location+" "+topic] = message
	}
	return d, pass.Unfolded(), nil
}

func (d *Digest) drop(rejected []run.Rejection, leftOut []int64, first int64) {
	for _, row := range leftOut {
		d.LeftOut = append(d.LeftOut, first+row)
	}
	for _, bad := range rejected {
		bad.Row += first
		d.Rejected = append(d.Rejected, bad)
	}
}

// Merger joins digests.
type Merger struct {
	// Digest is that of all pieces so far.
	Digest
	source Source
	all    *Edges // only its nodes
}

// NewMerger returns a merger of no pieces.
func (p *Pieces) NewMerger() *Merger {
	return &Merger{Digest: Digest{Warnings: map[string]string{}}, source: p.selected.source(), all: &Edges{Nodes: ids.New(), isolated: ids.New()}}
}

// Add takes the digest of the pieces that follow those so far, and renumbers their edges to suit the whole.
// Taking names in this order numbers the nodes as they first appear in the table.
func (m *Merger) Add(next *Digest, edges []kernels.Shard) error {
	if m.all.Nodes.Len()+next.Names.Len() > ids.Most {
		return m.source.errManyNodes()
	}
	numbers := make([]int32, next.Names.Len())
	m.all.Nodes.Add(&next.Names, numbers)
	m.all.addIsolated(&next.Isolated)
	m.Isolated = *m.all.isolated.Names()
	for i := range edges {
		shard := &edges[i]
		for e := range shard.Src {
			shard.Src[e], shard.Dst[e] = numbers[shard.Src[e]], numbers[shard.Dst[e]]
		}
		startAt(shard, m.Rows)
	}
	if err := (*sightings)(&m.Units).add(next.Units); err != nil {
		return err
	}
	m.ReaderBytes, m.TableBytes = max(m.ReaderBytes, next.ReaderBytes), max(m.TableBytes, next.TableBytes)
	m.drop(next.Rejected, next.LeftOut, m.Rows)
	for _, records := range next.Chunks {
		for i := range records {
			records[i].First += m.Rows
		}
	}
	for topic, message := range next.Warnings {
		if least, seen := m.Warnings[topic]; !seen || message < least {
			m.Warnings[topic] = message
		}
	}
	m.Names, m.Rows, m.Chunks, m.TextIDs = *m.all.Nodes.Names(), m.Rows+next.Rows, append(m.Chunks, next.Chunks...), m.TextIDs || next.TextIDs
	return nil
}

// Edges returns the streamed table that has this digest, and makes it an input of the run.
func (p *Pieces) Edges(whole *Digest) (*Edges, error) {
	p.run.Machine = p.run.Reading(whole.ReaderBytes, whole.TableBytes)
	e := newFirstPass(p.run, p.selected, EdgeSpec{}).Edges
	e.input, e.streamed, e.pieces, e.chunks, p.chunks = p.input, true, p, slices.Concat(whole.Chunks...), whole.Chunks
	e.Nodes.Add(&whole.Names, make([]int32, whole.Names.Len()))
	e.addIsolated(&whole.Isolated)
	if whole.TextIDs {
		e.ID.Kind = column.Text
	}
	e.Total, p.input.Rows = whole.Rows, whole.Rows
	var firstBad run.Rejection
	for i, bad := range whole.Rejected {
		if e.Missing = append(e.Missing, bad.Row); i == 0 {
			firstBad = bad
		}
		if err := p.input.Reject(bad); err != nil {
			return nil, err
		}
	}
	e.Missing, e.units, p.input.LeftOut = append(e.Missing, whole.LeftOut...), whole.Units, int64(len(whole.LeftOut))
	slices.Sort(e.Missing)
	p.selected.use(p.run, p.input, slices.Sorted(maps.Values(whole.Warnings)), firstBad, e.units)
	if e.Len() == 0 {
		return nil, e.errNoneLeft()
	}
	p.warn = p.run.WarnLater()
	e.conclude(p.run)
	e.readNodeLists()
	return e, nil
}

// secondPass has a task for each piece. It also looks for mirrored rows, as that needs the nodes' final numbers.
func (p *Pieces) secondPass(e *Edges) distribute.Split[Chunk] {
	mirrors := new(mirrorSample)
	sampled := func(chunk Chunk) Chunk {
		return func(ctx context.Context, each func(*EdgeBatch) error) error {
			return chunk(ctx, func(edges *EdgeBatch) error {
				mirrors.add(edges)
				return each(edges)
			})
		}
	}
	return distribute.Split[Chunk]{
		Tasks: p.Len(),
		Shards: func(ctx context.Context, piece int) iter.Seq2[Chunk, error] {
			return func(yield func(Chunk, error) bool) {
				e.reread(ctx, p.tables[piece:piece+1], p.chunks[piece])(func(chunk Chunk, err error) bool { return yield(sampled(chunk), err) })
			}
		},
		Outputs: []distribute.Output{distribute.Totals[mirrorCounts]{Gathered: &mirrors.mirrorCounts, Merge: func(piece int, share *mirrorCounts) {
			if mirrors.merge(share); piece == p.Len()-1 && mirrors.mostlyMirrored() {
				p.warn(mirrorWarning, e.Location, p.advice)
			}
		}}},
	}
}
