package run

import (
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/spill"
)

// Input is a table that a run reads, and the rows of it that were skipped.
type Input struct {
	InputRecord
	rejected *spill.Groups[int64] // each is its row number, with the rest as text
}

// InputRecord describes a table that was read. Rows counts the rejected ones too.
type InputRecord struct {
	Table    string            `json:"table"`
	Rows     int64             `json:"rows"`
	Rejected int64             `json:"rejected"`
	Columns  map[string]string `json:"columns"` // the name in the input of each column that was used
	Files    []FileRecord      `json:"files"`
	// Snapshots are those of the lake tables. In Files, each such table is one file, whose version is its snapshot.
	Snapshots []SnapshotRecord `json:"snapshots,omitempty"`
	// MoreColumns has the Columns of each further edge table.
	MoreColumns []map[string]string `json:"more_columns,omitempty"`
	// Units has the base unit of each column whose numbers were converted to one.
	Units map[string]string `json:"units,omitempty"`
	// LeftOut counts the rows that a filter left out, or that are out of service.
	LeftOut int64 `json:"left_out,omitempty"`
	// Honoured says what was taken from the table without a flag.
	Honoured []string `json:"honoured,omitempty"`
	// Network is set for the edges, or their index.
	Network *NetworkRecord `json:"network,omitempty"`
}

// Direction says which ways the edges of a network can be used.
type Direction string

// The directions. A Mixed network has both one-way and two-way edges.
const (
	Undirected Direction = "undirected"
	Directed   Direction = "directed"
	Mixed      Direction = "mixed"
)

// NetworkRecord says what network the edge tables turned out to hold.
type NetworkRecord struct {
	Direction Direction `json:"direction"`
	Nodes     int       `json:"nodes"`
	Edges     int       `json:"edges"`
	// EdgeNumbers is above the number of every edge: the rows, or twice as many if they have reverse weights.
	EdgeNumbers int64 `json:"edge_numbers"`
	// Components counts the parts that no edge joins, whichever way it runs. It is 0 if they were not counted.
	Components int `json:"components,omitempty"`
	// NoTransit counts the nodes that no route may pass.
	NoTransit int `json:"no_transit,omitempty"`
	// Unit is that of the weights, such as "bit/s", if they have one.
	Unit string `json:"unit,omitempty"`
}

// Edges returns how many edges an edge table has, and a number above that of every one.
func (in InputRecord) Edges() (count, numbers int64) {
	if in.Network == nil {
		return in.Rows - in.Rejected, in.Rows
	}
	return int64(in.Network.Edges), in.Network.EdgeNumbers
}

// FileRecord identifies an input file as it was when read.
type FileRecord struct {
	Path    string `json:"path"`
	Bytes   int64  `json:"bytes"`
	Version string `json:"version"`
}

// RecordOf returns the record of a file.
func RecordOf(file storage.Object) FileRecord { return FileRecord{file.Path, file.Size, file.Version} }

// Rejection is a bad row.
type Rejection struct {
	Row                          int64
	Where, Column, Value, Reason string
}

// NewInput describes an input table, such as "edges". Give it to Use once it is read.
func (r *Run) NewInput(table string, files []storage.Object) *Input {
	input := &Input{InputRecord{Table: table}, spill.NewGroups[int64](1, r.MemoryLimit/32)}
	for _, file := range files {
		input.Files = append(input.Files, RecordOf(file))
	}
	r.opened[table] = files
	r.Later(input.rejected.Close)
	return input
}

// Reject lists a row for the rejected table.
func (in *Input) Reject(bad Rejection) error {
	in.Rejected++
	// Only the value can hold a NUL, so it comes last.
	return in.rejected.Add(0, []int64{bad.Row}, []byte(bad.Where+"\x00"+bad.Column+"\x00"+bad.Reason+"\x00"+bad.Value))
}

// EachRejected calls visit with the rows that were skipped, in order.
func (in *Input) EachRejected(visit func(Rejection) error) error {
	return in.rejected.Each(0, func(row []int64, text []byte) error {
		cells := strings.SplitN(string(text), "\x00", 4)
		return visit(Rejection{Row: row[0], Where: cells[0], Column: cells[1], Reason: cells[2], Value: cells[3]})
	})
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

// Inputs returns the tables that the run has read to their ends.
func (r *Run) Inputs() []*Input { return r.inputs }

// Opened returns the files of each table that the run has begun to read, by the table's role.
func (r *Run) Opened() map[string][]storage.Object { return r.opened }
