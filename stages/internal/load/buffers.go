package load

import (
	"context"

	"github.com/edgetol/edgetol/stages/internal/run"
)

// guessedBytesPerRow stands for the names and nodes of a table that has not been read.
const guessedBytesPerRow = 256

// reserveBuffers counts the table's buffers against the run's memory, until release is called. That may leave the run
// fewer workers. If not even one reader fits, the limit that it asks for has room for the rows too: bytesPerRow for
// each, and a guess for what only reading would show.
func (list selections) reserveBuffers(ctx context.Context, r *run.Run, bytesPerRow int64) (release func(), err error) {
	var each, once int64
	for _, s := range list {
		itsEach, itsOnce, err := s.Table.Buffers(ctx, s.wants, r.UsualBuffers())
		if err != nil {
			return nil, err
		}
		each, once = max(each, itsEach), max(once, itsOnce)
	}
	before, reading := r.Machine, r.Reading(each, once)
	if reading == before {
		return func() {}, nil
	}
	if reading.Spare(0) < 0 {
		guess := each + once
		if rows, known := list.rows(); known {
			rows = min(rows, 1<<36)
			guess = rows*bytesPerRow + min(rows*guessedBytesPerRow, 2*guess)
		}
		return nil, reading.Require(guess, "the rows of "+list.source().Location+" and its large pages, batches, dictionaries or compression window")
	}
	r.Machine = reading
	return func() { r.Machine = before }, nil
}
