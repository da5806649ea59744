package docread

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/buger/jsonparser"
)

// edgeLists are the keys under which documents keep their edges.
var edgeLists = []string{"links", "edges"}

// wrappers hold attributes that belong to the object around them, in Cytoscape, graphology, JGF and NetJSON.
var wrappers = []string{"data", "attributes", "metadata", "properties"}

// jsonGraph is the parts of a JSON document that matter. Each is a slice of its text.
type jsonGraph struct {
	edges, nodes []byte
	directed     string
	others       []string // the keys of other lists of objects
	other        []byte   // the last of those
	refused      string   // what it is, if that is not read
}

// findGraph looks through a valid document, and down into the members that some formats wrap a graph in.
func findGraph(text []byte) (g jsonGraph) {
	if text[0] == '[' {
		return jsonGraph{edges: text}
	}
	var inner [][]byte
	visit := func(name, value []byte, kind jsonparser.ValueType, _ int) error {
		switch key, isList := string(name), kind == jsonparser.Array; {
		case key == "type" && (string(value) == "FeatureCollection" || string(value) == "Topology"):
			g.refused = "a GeoJSON or TopoJSON map"
		case key == "_class" && string(value) == "pandapowerNet":
			g.refused = "a pandapower network"
		case key == "adjacency" && isList:
			g.refused = "networkx's adjacency form of JSON"
		case (key == "directed" || key == "is_directed" || key == "isDirected") && kind != jsonparser.Null:
			g.directed = strings.ToLower(string(value))
		case key == "options" && kind == jsonparser.Object:
			kind, _ := jsonparser.GetString(value, "type")
			if stated, ok := map[string]string{"directed": "true", "mixed": "true", "undirected": "false"}[kind]; ok {
				g.directed = stated
			} else if directed, err := jsonparser.GetBoolean(value, "directed"); err == nil {
				g.directed = strconv.FormatBool(directed)
			}
		case (key == "graph" || key == "elements") && kind == jsonparser.Object:
			inner = append(inner, value)
		case key == "nodes" && isList:
			g.nodes = value
		case !isList || bytes.TrimLeft(value[1:], " \t\r\n")[0] != '{':
		case slices.Contains(edgeLists, key) && g.edges != nil:
			g.refused = `JSON with both "links" and "edges"`
		case slices.Contains(edgeLists, key):
			g.edges = value
		default:
			g.others, g.other = append(g.others, key), value
		}
		return nil
	}
	_ = jsonparser.ObjectEach(text, visit) // the text is valid, and visit does not fail
	for _, object := range inner {
		if g.edges == nil {
			_ = jsonparser.ObjectEach(object, visit)
		} else if directed, err := jsonparser.GetBoolean(object, "directed"); err == nil && g.directed == "" {
			g.directed = strconv.FormatBool(directed)
		}
	}
	return g
}

// isJSONLines reports whether the first line is a whole object, and a row: either more follow, or it holds no table.
func isJSONLines(sample []byte, whole bool) bool {
	line, rest, _ := bytes.Cut(sample, []byte{'\n'})
	if line = quoteBareWords(line); line[0] != '{' || !json.Valid(line) {
		return false
	}
	if !whole || len(bytes.TrimSpace(rest)) > 0 {
		return true
	}
	g := findGraph(line)
	return g.edges == nil && g.nodes == nil && g.others == nil && g.refused == ""
}

var stringOrBareWord = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?Infinity|NaN`)

// quoteBareWords mends the NaN and Infinity that Python writes, which JSON does not allow.
func quoteBareWords(text []byte) []byte {
	if !bytes.Contains(text, []byte("NaN")) && !bytes.Contains(text, []byte("Infinity")) || json.Valid(text) {
		return text
	}
	return stringOrBareWord.ReplaceAllFunc(text, func(token []byte) []byte {
		if token[0] == '"' {
			return token
		}
		return strconv.AppendQuote(nil, string(token))
	})
}

// view returns bytes that never change as a string, without a copy.
func view(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// jsonReader turns lists of objects into rows.
type jsonReader struct {
	*Document
	text []byte
}

func parseJSON(d *Document, document string) error {
	text := quoteBareWords(unsafe.Slice(unsafe.StringData(document), len(document)))
	if !json.Valid(text) {
		syntax := new(json.SyntaxError)
		if err := json.Unmarshal(text, new(struct{})); !errors.As(err, &syntax) {
			return err
		}
		line := 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte{'\n'})
		return d.errAt(line, "this is not one whole JSON document (%v), nor JSON Lines, with one object on each line; it may be cut short", syntax)
	}
	top := bytes.TrimLeft(text, " \t\r\n")
	if top[0] != '{' && top[0] != '[' {
		return d.file.Errorf("this JSON document is a single value, not a list of edges")
	}
	g, r := findGraph(top), jsonReader{d, text}
	switch {
	case g.refused != "":
		return refuse(d.file, g.refused)
	case g.edges != nil && len(g.others) > 0:
		d.warn("lists", `only its list of "links" or "edges" was read as edges, and not %.200s`, strings.Join(g.others, ", "))
	case g.edges != nil:
	case len(g.others) == 1 && g.others[0] == "graphs":
		return refuse(d.file, "JSON with a list of graphs")
	case len(g.others) == 1:
		g.edges = g.other
	case len(g.others) > 1:
		return d.file.Errorf(`this JSON document has the lists %.200s; name the one with the edges "edges"`, strings.Join(g.others, ", "))
	default:
		return d.file.Errorf(`this JSON document has no list of objects under "links" or "edges"; ` +
			"write such a list, or JSON Lines, with one object on each line")
	}
	if err := r.readList(g.edges, d.grid); err != nil {
		return err
	}
	if err := r.readNodes(g.nodes); err != nil {
		return err
	}
	if g.directed != "" {
		directed, err := strconv.ParseBool(g.directed)
		if err != nil {
			return d.file.Errorf(`it has "directed": %.60q; write true or false`, g.directed)
		}
		d.stateDirection(directed)
	}
	switch {
	case d.has("node1_pub") && d.has("node2_pub"):
		d.describeLightning()
	case g.nodes != nil:
		d.description.Format = "node-link JSON"
		d.describeGraph()
	}
	return nil
}

// stateDirection records a graph's direction, which is only a default if some edges have their own.
func (d *Document) stateDirection(directed bool) {
	for i := 0; i < len(d.rows) && directed && d.has("undirected"); i++ { // graphology's mixed graphs
		if edge := &d.rows[i]; d.value(edge, "undirected") == "true" {
			edge.cells = append(edge.cells, d.cell("directed", "false"))
		}
	}
	if d.has("directed") {
		d.defaults[d.column("directed")] = strconv.FormatBool(directed)
		return
	}
	d.description.Directed, d.description.Undirected = directed, !directed
}

// readList adds a row for each object of a list.
func (r jsonReader) readList(list []byte, table *grid) error {
	// The list is a slice of the text, which gives its line.
	start := int(uintptr(unsafe.Pointer(&list[0])) - uintptr(unsafe.Pointer(&r.text[0])))
	line, counted := 1+bytes.Count(r.text[:start], []byte{'\n'}), 0
	item := &record{grid: table}
	for at := 1; ; {
		if at = len(list) - len(bytes.TrimLeft(list[at:], ", \t\r\n")); list[at] == ']' {
			return nil
		}
		line, counted = line+bytes.Count(list[counted:at], []byte{'\n'}), at
		object, kind, size, err := jsonparser.Get(list[at:])
		if err != nil {
			return err
		}
		switch at += size; {
		case kind == jsonparser.Object:
		case table == r.nodes:
			continue // a bare id tells nothing more
		default:
			return r.errAt(line, `this JSON array holds %.60q; each of its rows must be an object, such as {"src": "A", "dst": "B", "weight": 1}`, object)
		}
		item.cells = item.cells[:0]
		if err := item.readObject(object, "", 0); err != nil {
			return err
		}
		if err := table.add(line, item.cells...); err != nil {
			return err
		}
	}
}

// readObject names a value in an inner object as in "node1_policy.disabled". It goes no deeper.
func (r *record) readObject(object []byte, prefix string, depth int) error {
	return jsonparser.ObjectEach(object, func(key, value []byte, kind jsonparser.ValueType, _ int) (err error) {
		name := prefix + string(key)
		switch kind {
		case jsonparser.Object:
			switch {
			case depth > 0:
				return nil
			case slices.Contains(wrappers, name):
				// The object's own values count over the wrapped ones, so they must come later.
				own := r.cells
				r.cells = nil
				err = r.readObject(value, "", 1)
				r.cells = append(r.cells, own...)
				return err
			}
			return r.readObject(value, name+".", 1)
		case jsonparser.Null:
			if depth == 0 && strings.HasSuffix(name, "_policy") {
				return nil // LND's missing object
			}
			value = nil
		case jsonparser.Array: // networkx's ids may be tuples
			var compact bytes.Buffer
			err, value = json.Compact(&compact, value), compact.Bytes()
		case jsonparser.String:
			if bytes.IndexByte(value, '\\') >= 0 {
				var text string
				err = json.Unmarshal(slices.Concat([]byte{'"'}, value, []byte{'"'}), &text)
				value = []byte(text)
			}
		}
		r.cells = append(r.cells, cell{view(value), r.grid.column(name), kind == jsonparser.Number})
		return err
	})
}

// readNodes reads the nodes, and gives each its id in the column "node".
func (r jsonReader) readNodes(list []byte) error {
	if list == nil {
		return nil
	}
	nodes := r.nodes
	if err := r.readList(list, nodes); err != nil {
		return err
	}
	known := map[string]bool{}
	for i := range nodes.rows {
		node := &nodes.rows[i]
		id := strconv.Itoa(i)
		for _, name := range []string{"name", "key", "node", "pub_key", "id"} { // the last counts
			if value := nodes.value(node, name); value != "" {
				id = value
			}
		}
		node.cells, known[id] = append(node.cells, nodes.cell("node", id)), true
		if x, y, ok := strings.Cut(strings.Trim(nodes.value(node, "pos"), "[]"), ","); ok {
			node.cells = append(node.cells, nodes.cell("x", x), nodes.cell("y", y))
		}
	}
	r.resolvePositions(known)
	return nil
}

// resolvePositions is for D3 and networkx 1, whose links give the positions of their ends in the list of nodes.
// They are told by ends that are all positions, and not all ids.
func (d *Document) resolvePositions(ids map[string]bool) {
	if !d.has("source") || !d.has("target") {
		return
	}
	var ends []*cell
	allIDs := true
	for i := range d.rows {
		for _, name := range []string{"source", "target"} {
			end := d.rows[i].find(d.places[name])
			if end == nil || !end.number {
				return
			}
			if position, err := strconv.Atoi(end.value); err != nil || position < 0 || position >= len(d.nodes.rows) {
				return
			}
			ends, allIDs = append(ends, end), allIDs && ids[end.value]
		}
	}
	if allIDs || len(ids) < len(d.nodes.rows) {
		return
	}
	for _, end := range ends {
		position, _ := strconv.Atoi(end.value)
		*end = cell{value: d.nodes.value(&d.nodes.rows[position], "node"), column: end.column}
	}
	d.warn("positions", "the ends of its links were read as positions in its list of nodes, so 0 is %.60q", d.nodes.value(&d.nodes.rows[0], "node"))
}

// describeLightning is for the output of lncli describegraph. It adds the column "disabled", for either end's mark.
func (d *Document) describeLightning() {
	d.description.Format, d.description.Undirected = "LND describegraph JSON", true
	d.prefer("src", "node1_pub")
	d.prefer("dst", "node2_pub")
	d.prefer("edge_id", "channel_id")
	for i := range d.rows {
		channel := &d.rows[i]
		off := d.value(channel, "node1_policy.disabled") == "true" || d.value(channel, "node2_policy.disabled") == "true"
		channel.cells = append(channel.cells, d.cell("disabled", strconv.FormatBool(off)))
	}
}
