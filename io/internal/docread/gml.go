package docread

import (
	"html"
	"regexp"
	"strings"
)

// gml reads the Graph Modelling Language: keys, each followed by a number, a "string" or a [ list ] of more keys.
type gml struct {
	*Document
	rest   string
	line   int
	graphs int
}

var entity = regexp.MustCompile(`&#?\w+;`)

func parseGML(d *Document, text string) error {
	g := &gml{Document: d, rest: text, line: 1}
	d.column("source")
	d.column("target")
	err := g.readList(0, func(key, _ string, isList bool) error {
		if !isList {
			return nil
		}
		if !strings.EqualFold(key, "graph") {
			return g.readAttributes(1, "", nil)
		}
		if g.graphs++; g.graphs > 1 {
			return g.errAt(g.line, "a second graph starts here; keep one graph in each file")
		}
		return g.readList(1, g.readGraphMember)
	})
	d.describeGraph()
	d.warnOfNumberLabels()
	return err
}

func (g *gml) readGraphMember(key, value string, isList bool) error {
	line := g.line
	switch key = strings.ToLower(key); {
	case key == "directed" && !isList:
		g.description.Directed, g.description.Undirected = value == "1" || strings.EqualFold(value, "true"), value == "0" || strings.EqualFold(value, "false")
		if g.description.Directed == g.description.Undirected {
			return g.errAt(line, "the graph has directed %.60q; write 1 or 0", value)
		}
	case !isList:
	case key == "node" || key == "edge":
		r := &record{grid: g.grid}
		if key == "node" {
			r.grid = g.nodes
		}
		if err := g.readAttributes(2, "", r); err != nil {
			return err
		}
		return r.grid.add(line, r.cells...)
	default:
		return g.readAttributes(2, "", nil)
	}
	return nil
}

// readAttributes reads a list into a record, if there is one. A value in an inner list is named as in "graphics.width".
func (g *gml) readAttributes(depth int, prefix string, r *record) error {
	return g.readList(depth, func(key, value string, isList bool) error {
		switch name := prefix + key; {
		case isList && prefix == "":
			return g.readAttributes(depth+1, key+".", r)
		case isList:
			return g.readAttributes(depth+1, prefix, nil)
		case r == nil:
		case r.grid != g.nodes:
			r.set(name, value)
		case name == "id":
			r.set("node", value)
		case name == "graphics.x":
			r.set("x", value)
		case name == "graphics.y":
			r.set("y", negated(value))
		case name != "node":
			r.set(name, value)
		}
		return nil
	})
}

// readList calls each for the keys up to the list's end, or at depth 0 the file's. each must read an inner list.
func (g *gml) readList(depth int, each func(key, value string, isList bool) error) error {
	if depth > maxDepth {
		return errDepth
	}
	for {
		key := g.next()
		if (key == "" && depth == 0) || (key == "]" && depth > 0) {
			return nil
		}
		line, value := g.line, g.next()
		switch {
		case key != "" && !isGMLKey(key):
			return g.errAt(line, "%.60q is where the name of an attribute should be; in GML, text needs quotes, and a quote in it is &quot;", key)
		case value == "" || value == `"`:
			return g.errAt(line, "this GML file ends inside a list or a quote; it may be cut short")
		case value == "]":
			return g.errAt(line, "the attribute %.60q has no value", key)
		}
		isList := value == "["
		if value[0] == '"' {
			if value = value[1 : len(value)-1]; strings.Contains(value, "&") {
				value = entity.ReplaceAllStringFunc(value, html.UnescapeString)
			}
		}
		if err := each(key, value, isList); err != nil {
			return err
		}
	}
}

func isGMLKey(word string) bool { return word[0] == '_' || word[0]|0x20-'a' < 26 || word[0] >= 0x80 }

// next returns a bracket, a word or a string with its quotes. It returns "" at the end, and a lone quote if that is not closed.
func (g *gml) next() string {
	for g.rest != "" {
		size := 1
		switch c := g.rest[0]; {
		case c == '#':
			_, g.rest, _ = strings.Cut(g.rest, "\n")
			g.line++
			continue
		case c <= ' ':
			if g.rest = g.rest[1:]; c == '\n' {
				g.line++
			}
			continue
		case c == '"':
			size = strings.IndexByte(g.rest[1:], '"') + 2
			g.line += strings.Count(g.rest[:size], "\n")
		case c != '[' && c != ']':
			for size < len(g.rest) && g.rest[size] > ' ' && strings.IndexByte(`[]"`, g.rest[size]) < 0 {
				size++
			}
		}
		token := g.rest[:size]
		g.rest = g.rest[size:]
		return token
	}
	return ""
}
