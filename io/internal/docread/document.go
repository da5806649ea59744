// Package docread turns documents into tables: GraphML, GML, JSON, TNTP and MATPOWER files, and the sheets of workbooks.
//
// Unlike a table, a document has no rows to cut it at, and its last line may add a column. So it is parsed whole.
package docread

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	maxBytes   = 512 << 20 // once unpacked
	maxColumns = 4096
	maxDepth   = 100 // of nested lists or elements
	maxName    = 256 // bytes of a column's name
)

// Format is a kind of document.
type Format struct {
	Name  string
	parse func(d *Document, text string) error
}

// Formats are the kinds of document, by their names for --input-format.
var Formats = map[string]*Format{
	"graphml":  {"GraphML", parseGraphML},
	"gml":      {"GML", parseGML},
	"json":     {"JSON", parseJSON},
	"tntp":     {"TNTP", parseTNTP},
	"matpower": {"MATPOWER", parseMATPOWER},
}

// Document is a parsed file. As a source, it is the file's main table.
type Document struct {
	*grid
	nodes       *grid
	description scan.Description
	room        int64 // bytes that its rows may still take
}

// Parse reads a whole document, which is in UTF-8.
func (f *Format) Parse(file *scan.File, text string) (_ *Document, err error) {
	defer file.Explain(f.Name, &err)
	d := &Document{room: memoryShare() - int64(len(text)),
		description: scan.Description{Format: f.Name, Columns: map[string]string{}, Units: map[string]string{}}}
	d.grid, d.nodes = newGrid(file, &d.room), newGrid(file, &d.room)
	d.nodes.column("node")
	d.bytes = int64(len(text)) // most cells are slices of it
	if err := f.parse(d, text); err != nil {
		return nil, err
	}
	if len(d.rows) == 0 {
		return nil, file.Errorf("this %s file lists no edges or other rows", f.Name)
	}
	return d, nil
}

// Description returns what the document says beside its rows.
func (d *Document) Description() scan.Description { return d.description }

// Nodes returns the document's nodes, or nil if it lists none.
func (d *Document) Nodes() scan.Source {
	if len(d.nodes.rows) == 0 {
		return nil
	}
	return d.nodes
}

// memoryShare is what a document may take. The analysis needs the rest.
func memoryShare() int64 { return debug.SetMemoryLimit(-1) / 2 }

const errMemory = scan.Limit("it is read whole, and needs more than half of the memory; raise --memory-limit, or export it as CSV or Parquet")

// MaxSize returns the most bytes that a document may have, and the error for one that has more.
func MaxSize() (int64, error) {
	// Its rows take at least as much again.
	if most := memoryShare() / 2; most < maxBytes {
		return most, errMemory
	}
	return maxBytes, scan.Limit(fmt.Sprintf("it is read whole, and is larger than the limit of %d MiB once unpacked; "+
		"export it as CSV or Parquet, which may be of any size", maxBytes>>20))
}

var errDepth = scan.Limit(fmt.Sprintf("it is nested deeper than the limit of %d levels", maxDepth))

func (d *Document) errAt(line int, format string, args ...any) error {
	return fault.Input("%s, line %d: %s", d.file.Path, line, fmt.Sprintf(format, args...))
}

func (d *Document) warn(topic, format string, args ...any) {
	d.file.Warn(topic, d.file.Path+": "+fmt.Sprintf(format, args...))
}

// prefer names the first of some columns that the table has as the one for a role.
func (d *Document) prefer(role string, names ...string) {
	if i := slices.IndexFunc(names, d.has); i >= 0 {
		d.description.Columns[role] = names[i]
	}
}

// describeGraph names the columns of a graph whose edges have a source, a target and any attributes.
func (d *Document) describeGraph() {
	d.prefer("src", "source")
	d.prefer("dst", "target")
	// Some writers number only the edges that are parallel.
	if d.isKey("id") {
		d.prefer("edge_id", "id")
	}
	// The Internet Topology Zoo has the speed in three more forms, none of them comparable.
	if d.prefer("capacity", "LinkSpeedRaw"); d.has("LinkSpeedRaw") {
		d.description.Units["LinkSpeedRaw"] = "bit/s"
	}
}

// warnOfNumberLabels is for networkx's GML, which numbers the nodes anew and keeps the user's numbers as labels.
func (d *Document) warnOfNumberLabels() {
	for i := range d.nodes.rows {
		id, label := d.nodes.value(&d.nodes.rows[i], "node"), d.nodes.value(&d.nodes.rows[i], "label")
		if label != id && label != "" && strings.Trim(label, "0123456789") == "" {
			d.warn("labels", "nodes are named by their ids, not by labels that are other numbers: node %.60s has the label %.60s", id, label)
			return
		}
	}
}
