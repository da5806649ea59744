package run

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
	"github.com/edgetol/edgetol/stages/internal/spill"
)

// Input is a table that a run reads, and the rows of it that were skipped.
type Input struct {
	InputRecord
	rejected *spill.Groups
}

// Rejection is a bad row.
type Rejection struct {
	Row                          int64
	Where, Column, Value, Reason string
}

// NewInput describes an input table, such as "edges". Give it to Use once it is read.
func (r *Run) NewInput(table string, files []storage.Object) *Input {
	input := &Input{InputRecord{Table: table}, spill.NewGroups(1, r.MemoryLimit/32)}
	for _, file := range files {
		input.Files = append(input.Files, FileRecord{file.Path, file.Size, file.Version})
	}
	if r.member != nil {
		r.member.opened[table] = input.Files
	}
	r.Later(input.rejected.Close)
	return input
}

// Reject lists a row for the rejected table.
func (in *Input) Reject(bad Rejection) error {
	in.Rejected++
	record := binary.LittleEndian.AppendUint64(nil, uint64(bad.Row))
	// Only the value can hold a NUL, so it comes last.
	return in.rejected.Add(0, append(record, bad.Where+"\x00"+bad.Column+"\x00"+bad.Reason+"\x00"+bad.Value...))
}

// Use records that the result rests on an input, which was read to its end.
func (r *Run) Use(input *Input) {
	input.rejected.Finish()
	if !slices.Contains(r.inputs, input) {
		r.inputs = append(r.inputs, input)
	}
}

// Forget takes back Use.
func (r *Run) Forget(input *Input) {
	r.inputs = slices.DeleteFunc(r.inputs, func(used *Input) bool { return used == input })
}

func (r *Run) writeRejected(ctx context.Context) error {
	if r.Job.OnBadRow != "skip" || !r.Writes() {
		return nil
	}
	text := func(name string) column.Field { return column.Field{Name: name, Kind: column.Text} }
	return Write(ctx, r, Table[int]{
		Name: "rejected", Shards: pipeline.Count(len(r.inputs)),
		Fields: []column.Field{text("table"), {Name: "row"}, text("location"), text("column"), text("reason"), text("value")},
		Fill: func(_ context.Context, _, i int, rows *Rows) error {
			return r.inputs[i].rejected.Each(0, func(record []byte) error {
				rows.Columns[0].AppendString(r.inputs[i].Table)
				rows.Columns[1].AppendInt(int64(binary.LittleEndian.Uint64(record)))
				for c, cell := range bytes.SplitN(record[8:], []byte{0}, 4) {
					rows.Columns[2+c].AppendText(cell)
				}
				return rows.FlushIfFull()
			})
		},
	})
}
