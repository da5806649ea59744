package docread

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// tntpColumns are the columns of a network in the order that the format fixes, for a file that does not name them.
var tntpColumns = []string{"init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"}

// headerGaps are the ways in which a header may be spaced. Its names may hold single spaces.
var headerGaps = []*regexp.Regexp{regexp.MustCompile(`\s*\t\s*`), regexp.MustCompile(`\s{2,}|\t`), regexp.MustCompile(`\s+`)}

// tntp reads the network and trip files of Transportation Networks for Research.
type tntp struct {
	*Document
	metadata map[string]string
	header   string // the last comment so far
	origin   string // of the trips that follow
	total    float64
}

func parseTNTP(d *Document, text string) error {
	t, number := &tntp{Document: d, metadata: map[string]string{}}, 0
	for line := range strings.Lines(text) {
		number++
		line, comment, _ := strings.Cut(line, "~")
		var err error
		switch line = strings.TrimSpace(line); {
		case line == "" && comment != "":
			t.header = strings.Trim(comment, "; \t\r\n")
		case line == "" || line == ";" || line == "\x1a" || line[0] == '#':
		case line[0] == '<':
			name, value, _ := strings.Cut(line[1:], ">")
			value, _, _ = strings.Cut(value, "#")
			t.metadata[strings.ToUpper(name)] = strings.TrimSpace(value)
		case len(line) > 6 && strings.EqualFold(line[:6], "origin") && (t.origin != "" || len(d.rows) == 0):
			origin := strings.TrimSpace(line[6:])
			t.origin = strings.Fields(origin)[0]
			err = t.readTrips(number, origin[len(t.origin):])
		case t.origin != "":
			err = t.readTrips(number, line)
		default:
			err = t.readLink(number, line)
		}
		if err != nil {
			return err
		}
	}
	if t.origin != "" {
		return t.describeTrips()
	}
	return t.describeNetwork()
}

func (t *tntp) readLink(number int, line string) error {
	values, rest, _ := strings.Cut(line, ";")
	fields := strings.Fields(values)
	if len(t.names) == 0 {
		if len(fields) < 2 || len(fields) > maxColumns {
			return t.errAt(number, "%.60q is not a link, which has two nodes and then its numbers", line)
		}
		if fields[0][0]-'0' > 9 && t.header == "" { // a header without its ~
			t.header = strings.TrimSpace(values)
			return nil
		}
		t.nameColumns(len(fields))
	}
	if len(fields) != len(t.names) || strings.Trim(rest, "; \t") != "" {
		return t.errAt(number, "the link %.60q does not have %d values and then a semicolon, as the first has", line, len(t.names))
	}
	return t.addInOrder(number, fields)
}

// addInOrder adds a row with a value for each column.
func (g *grid) addInOrder(line int, values []string) error {
	cells := make([]cell, len(values))
	for i, value := range values {
		cells[i] = cell{value, int32(i), true}
	}
	return g.add(line, cells...)
}

// nameInOrder gives a grid its columns. Those past the known names are column11 and so on.
func (g *grid) nameInOrder(names []string, width int) {
	for i := range width {
		if i < len(names) {
			g.column(names[i])
		} else {
			g.column(fmt.Sprint("column", i+1))
		}
	}
}

func (t *tntp) nameColumns(width int) {
	for _, gap := range headerGaps {
		names := gap.Split(t.header, width+1)
		// A link that is commented out is no header.
		if len(names) == width && len(slices.Compact(slices.Sorted(slices.Values(names)))) == width &&
			!slices.ContainsFunc(names, func(name string) bool { return name == "" || name[0]-'0' <= 9 || len(name) > maxName }) {
			t.nameInOrder(names, width)
			return
		}
	}
	t.nameInOrder(tntpColumns, width)
}

// readTrips reads entries such as "2 : 50.0;". The matrix lists every zone, but a pair without trips is no pair.
func (t *tntp) readTrips(number int, line string) error {
	for entry := range strings.SplitSeq(line, ";") {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		destination, flow, ok := strings.Cut(entry, ":")
		if destination, flow = strings.TrimSpace(destination), strings.TrimSpace(flow); !ok || strings.Contains(flow, ":") {
			return t.errAt(number, `%.60q is not a destination and its trips, such as "2 : 50.0;"`, entry)
		}
		trips, err := strconv.ParseFloat(flow, 64)
		if t.total += trips; err == nil && trips == 0 {
			continue
		}
		if err := t.add(number, t.cell("origin", t.origin), t.cell("destination", destination), t.cell("demand", flow)); err != nil {
			return err
		}
	}
	return nil
}

func (t *tntp) describeTrips() error {
	t.description.Format = "TNTP trips"
	// Published totals are rounded.
	if stated, err := strconv.ParseFloat(t.metadata["TOTAL OD FLOW"], 64); err == nil && math.Abs(stated-t.total) > 1e-4*stated+0.5 {
		t.warn("declared", "its <TOTAL OD FLOW> is %.10g, but its trips add up to %.10g; it may be cut short", stated, t.total)
	}
	return nil
}

func (t *tntp) describeNetwork() (err error) {
	t.description.Format, t.description.Directed = "TNTP network", true
	if len(t.rows) == 0 {
		return nil
	}
	t.prefer("src", t.names[0])
	t.prefer("dst", t.names[1])
	if first, stated := t.metadata["FIRST THRU NODE"]; stated {
		if t.description.FirstTransitNode, err = strconv.ParseInt(first, 10, 64); err != nil {
			return t.file.Errorf("its <FIRST THRU NODE> is %.60q, which is not a node's number", first)
		}
	}
	switch stated, err := strconv.Atoi(t.metadata["NUMBER OF LINKS"]); {
	case err != nil || stated < 0:
	case len(t.rows) < stated:
		return t.file.Errorf("its <NUMBER OF LINKS> is %d, but it has %d; it may be cut short, or that line needs mending", stated, len(t.rows))
	case len(t.rows) > stated:
		t.warn("declared", "its <NUMBER OF LINKS> is %d, but it has %d; all were read", stated, len(t.rows))
	}
	return nil
}
