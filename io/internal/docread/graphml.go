package docread

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// graphML reads the elements of a GraphML file. Nested graphs are flattened, and ports are ignored.
type graphML struct {
	*Document
	xml        *xml.Decoder
	keys       map[string]graphMLKey
	graphs     int
	degrees    bool     // x and y are longitude and latitude, as OSMnx writes them
	directions []string // of each edge: true, false, or empty if the file does not say
}

type graphMLKey struct {
	ID      string `xml:"id,attr"`
	For     string `xml:"for,attr"`
	Name    string `xml:"attr.name,attr"`
	Default string `xml:"default"`
}

func parseGraphML(d *Document, text string) error {
	if declared, _, found := strings.Cut(text[:min(len(text), 100)], "?>"); found { // the decoder refuses XML 1.1 by its number alone
		if at := strings.Index(declared, "1.1"); at >= 0 {
			text = text[:at] + "1.0" + text[at+3:]
		}
	}
	g := &graphML{Document: d, xml: newXMLDecoder(strings.NewReader(text)), keys: map[string]graphMLKey{}}
	g.xml.Entity = xml.HTMLEntity
	d.column("source")
	d.column("target")
	err := g.readInside("", 0, nil)
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		return d.errAt(syntax.Line, "this GraphML file is damaged or cut short (%.200s); write or copy it again", syntax.Msg)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	switch directed, undirected := slices.Contains(g.directions, "true"), slices.Contains(g.directions, "false"); {
	case directed && (undirected || slices.Contains(g.directions, "")):
		for i, direction := range g.directions {
			d.rows[i].cells = append(d.rows[i].cells, d.cell("directed", direction))
		}
	default:
		d.description.Directed, d.description.Undirected = directed, undirected
	}
	if g.degrees && !d.nodes.has("lon") && !d.nodes.has("lat") && d.nodes.has("x") && d.nodes.has("y") {
		d.nodes.names[d.nodes.column("x")], d.nodes.names[d.nodes.column("y")] = "lon", "lat"
	}
	d.describeGraph()
	return nil
}

// newXMLDecoder reads text that is UTF-8 by now, whatever it declares.
func newXMLDecoder(text io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, same io.Reader) (io.Reader, error) { return same, nil }
	return decoder
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// record is the node or edge that is being read.
type record struct {
	grid  *grid
	cells []cell
}

func (r *record) set(name, value string) { r.cells = append(r.cells, r.grid.cell(name, value)) }

// readInside reads to the end of the current element. direction is that of the graph around it.
func (g *graphML) readInside(direction string, depth int, owner *record) error {
	if depth > maxDepth {
		return errDepth
	}
	for {
		line, _ := g.xml.InputPos()
		token, err := g.xml.Token()
		switch e := token.(type) {
		case xml.EndElement:
			return nil
		case xml.StartElement:
			err = g.readElement(e, line, direction, depth+1, owner)
		}
		if err != nil {
			return err
		}
	}
}

func (g *graphML) readElement(e xml.StartElement, line int, direction string, depth int, owner *record) error {
	switch e.Name.Local {
	case "key":
		return g.readKey(e)
	case "graph":
		if depth == 2 {
			if g.graphs++; g.graphs > 1 {
				return g.errAt(line, "a second graph starts here; keep one graph in each file")
			}
		}
		stated := map[string]string{"directed": "true", "undirected": "false"}[strings.ToLower(strings.TrimSpace(attribute(e, "edgedefault")))]
		return g.readInside(cmp.Or(stated, direction), depth, nil)
	case "node":
		node := &record{grid: g.nodes}
		node.set("node", attribute(e, "id"))
		if err := g.readInside(direction, depth, node); err != nil {
			return err
		}
		return g.nodes.add(line, node.cells...)
	case "edge":
		return g.readEdge(e, line, direction, depth)
	case "hyperedge":
		return g.errAt(line, "hyperedges are not read; replace each by a node with an edge to each of its ends")
	case "data":
		return g.readData(e, owner)
	}
	return g.readInside(direction, depth, nil)
}

func (g *graphML) readKey(e xml.StartElement) error {
	var key graphMLKey
	if err := g.xml.DecodeElement(&key, &e); err != nil {
		return err
	}
	g.keys[key.ID] = key
	for kind, table := range map[string]*grid{"edge": g.grid, "node": g.nodes} {
		if value := strings.TrimSpace(key.Default); value != "" && (key.For == kind || key.For == "all" || key.For == "") {
			table.defaults[table.column(g.nameOf(key.ID))] = value
		}
	}
	return nil
}

// nameOf keeps an attribute, such as the source of a survey, from taking the place of an edge's end.
func (g *graphML) nameOf(key string) string {
	name := cmp.Or(strings.TrimSpace(g.keys[key].Name), key)
	if name == "source" || name == "target" || name == "node" {
		return "data." + name
	}
	return name
}

func (g *graphML) readEdge(e xml.StartElement, line int, direction string, depth int) error {
	edge := &record{grid: g.grid}
	for _, a := range e.Attr {
		switch a.Name.Local {
		case "directed":
			directed, err := strconv.ParseBool(strings.TrimSpace(a.Value))
			if err != nil {
				return g.errAt(line, "an edge has directed=%.60q; write true or false", a.Value)
			}
			direction = strconv.FormatBool(directed)
		default:
			if a.Name.Space == "" {
				edge.set(a.Name.Local, a.Value)
			}
		}
	}
	if err := g.readInside(direction, depth, edge); err != nil {
		return err
	}
	g.directions = append(g.directions, direction)
	return g.add(line, edge.cells...)
}

// readData reads a value. yEd puts a drawing there instead, of which the label and the place are kept.
func (g *graphML) readData(e xml.StartElement, owner *record) error {
	var text, label []byte
	for open := []string{"data"}; len(open) > 0; {
		token, err := g.xml.Token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if open = append(open, t.Name.Local); len(open) > maxDepth {
				return errDepth
			}
			if t.Name.Local == "Geometry" && owner != nil {
				owner.set("x", attribute(t, "x"))
				owner.set("y", negated(attribute(t, "y")))
			}
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			switch open[len(open)-1] {
			case "data":
				text = append(text, t...)
			case "NodeLabel", "EdgeLabel":
				label = append(append(label, t...), ' ')
			}
		}
	}
	key, value := attribute(e, "key"), strings.TrimSpace(string(text))
	if owner == nil {
		g.degrees = g.degrees || (g.nameOf(key) == "crs" && strings.HasSuffix(strings.ToLower(value), "epsg:4326"))
		return nil
	}
	if value != "" || g.keys[key].Default != "" {
		owner.set(g.nameOf(key), value)
	}
	if value := strings.TrimSpace(string(label)); value != "" {
		owner.set("label", value)
	}
	return nil
}

// negated turns a screen's y, which grows downwards, into a map's.
func negated(number string) string {
	if rest, negative := strings.CutPrefix(number, "-"); negative || number == "" {
		return rest
	}
	return "-" + number
}
