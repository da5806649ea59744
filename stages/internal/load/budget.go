package load

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
)

// surveyTime is how long a table that does not fit is read on, to say exactly how much it needs.
const surveyTime = 2 * time.Second

func (p *firstPass) nodeBytes() int64 {
	// The dictionary doubles as it grows.
	return p.spec.Bytes + 2*(p.Nodes.Bytes()+p.isolated.Bytes()) + p.spec.BytesPerNode*int64(p.Nodes.Len()) + 16*int64(len(p.Missing))
}

// need returns the least memory for the nodes so far, and some rows that take some bytes.
func (p *firstPass) need(rows, bytes int64) int64 {
	if p.spec.Folder != nil {
		// Folding costs as much as reading a few edges a node, so there must be room for some.
		return p.nodeBytes() + 32*int64(p.Nodes.Len())
	}
	// The batches are copied into flat arrays.
	return p.nodeBytes() + max(2*bytes, bytes+rows*p.spec.BytesPerEdge)
}

// checkRows refuses more rows than flat arrays can index.
func (p *firstPass) checkRows(rows int64) error {
	if rows > math.MaxInt32/2 {
		return fault.Input("%s has more than %s rows, the limit of all but mst and the plain undirected widest; split it by component",
			p.Location, humanize.Comma(math.MaxInt32/2))
	}
	return nil
}

// survey is for a table that does not fit. It drops the edges but lets the reading go on, for as long as that is quick
// and the nodes' names fit, so that the refusal can say how much memory is needed.
func (p *firstPass) survey() error {
	if p.overSince.IsZero() {
		p.overSince, p.batches = time.Now(), nil
	}
	if time.Since(p.overSince) < surveyTime && p.run.MemoryLimit/2 > 2*(p.Nodes.Bytes()+p.isolated.Bytes()) {
		return nil
	}
	part := "the first " + words.Count(p.Total, "row") + " of "
	if rows, known := p.selected.rows(); known && rows > p.Total {
		most := float64(p.need(p.Total, p.held)) * float64(rows) / float64(p.Total)
		part = fmt.Sprintf("the first %s (at this rate, all would need %s) of ", words.Count(p.Total, "row"), p.run.LimitFor(int64(most)))
	}
	return p.errTooLarge(part)
}

// errIfSurveyed ends a pass that has read all of a table that does not fit.
func (p *firstPass) errIfSurveyed() error {
	if p.overSince.IsZero() {
		return nil
	}
	return p.errTooLarge("")
}

// errTooLarge says how much memory the table needs, or a part of it.
func (p *firstPass) errTooLarge(part string) error {
	what := fmt.Sprintf("the %s of %s%s", words.Count(p.Nodes.Len(), "node"), part, p.Location)
	if p.spec.Folder == nil {
		what = fmt.Sprintf("the %s of %s%s, all held at once,", words.Count(p.Total, "edge"), part, p.Location)
	}
	return p.run.Require(p.need(p.Total, p.held), what)
}

func (p *firstPass) foldIfFull(ctx context.Context) error {
	// Folding needs scratch memory in proportion to the edges held.
	if p.held+p.held/2 < p.run.Spare(p.nodeBytes()) {
		return nil
	}
	if !p.streamed {
		p.run.Note("The edges do not fit in memory, so they will be read twice.")
	}
	return p.fold(ctx)
}

func (p *firstPass) fold(ctx context.Context) error {
	p.streamed, p.held = true, 0
	if err := p.spec.Folder.Fold(ctx, p.Nodes.Len(), p.Unfolded()...); err != nil {
		return err
	}
	p.sieve.Store(new(p.spec.Folder.Sieve()))
	return nil
}
