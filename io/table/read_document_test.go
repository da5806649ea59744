package table_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/edgetol/edgetol/io/table"
)

const (
	graphMLSample = `<?xml version="1.0" encoding="UTF-8"?>
<!-- a comment --><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="a" for="edge" attr.name="weight"><default>7</default></key><key id="b" for="edge" attr.name="weight"/>
<key id="s" for="edge" attr.name="source"/><key id="n" for="node" attr.name="label"/>
<graph edgedefault="directed"><node id="1"><data key="n">Zürich &amp; Zug</data></node>
<edge id="e0" source="1" target="007"><data key="b"> 1.250 </data><data key="s">survey</data></edge>
<edge id="e1" source="007" target="1"/></graph></graphml>`
	gmlSample = `# made by hand
Creator "a ] b"
graph [ directed 1
 node [ id 1 label "Z&#252;rich R&D" graphics [ x 3 y 4 line [ w 1 ] ] ]
 edge [ source 1 target 2 weight 1.5E2 ]
 edge [ target 1 source 2 weight +INF style [ width 2 ] ] ]`
	nodeLinkSample = `{"directed": false, "graph": {"links": 2},
"nodes": [{"id": "Zürich", "pos": [8.5, 47.4]}, {"id": [0, 1]}],
"edges": [{"source": "Z\u00fcrich", "target": [0, 1], "weight": Infinity},
{"source": "NaN", "target": "Zürich", "weight": null}]}`
	tntpSample = "<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 3\t# zones\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n" +
		"~ \tInit node \tTerm node \tFree Flow Time \t;\n\t1\t3\t0.5\t;\n~ a remark\n\t3\t2\t6;\n"
	tripsSample    = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 12.5\n<END OF METADATA>\nOrigin \t1\n 1 : 0.0;  2 :  10.5;\nOrigin 2\n1:2;\n"
	matpowerSample = `function mpc = c
mpc.bus = [1 3; 2 1; 3 4.0];
%{
mpc.branch = [9 9];
%}
mpc.branch = [ % fbus ]
 1, 2, 0 .1 0 250 ...
 0 0 0 0 1; 2 3 0 .1 0 0 0 0 0 0 1
];
mpc.bus_name = {'St John''s  %1'; 'B';
 'C' };`
)

// showTable prints all of a table.
func showTable(from *table.Table) (string, error) {
	var wants []table.Want
	for _, name := range from.Columns() {
		wants = append(wants, table.Want{Name: name, As: table.AsID})
	}
	l, err := loadOpened(from, wants)
	return strings.Join(from.Columns(), "|") + " " + l.rows(), err
}

type documentCase struct{ text, says, rows, nodes, warning string }

var documentCases = map[string]documentCase{
	"GraphML": {text: graphMLSample, says: "GraphML directed map[dst:target edge_id:id src:source]",
		rows: "source|target|weight|id|data.source 1|007|1.250|e0|survey 007|1|7|e1|<null>", nodes: "node|label 1|Zürich & Zug"},
	"GraphML of both directions, nested": {says: "GraphML map[dst:target src:source]",
		text: `<graphml><graph edgedefault="undirected"><edge id="0" source="a" target="b"/><edge id="0" source="b" target="c" directed="1"/>` +
			`<node id="g"><graph edgedefault="directed"><edge source="c" target="d"/></graph></node></graph></graphml>`,
		rows: "source|target|id|directed a|b|0|false b|c|0|true c|d|<null>|true", nodes: "node g"},
	"GraphML from yEd": {says: "GraphML map[dst:target src:source]", rows: "source|target n0|n0", nodes: "node|x|y|label n0|1|-2|Ash",
		text: `<graphml xmlns:y="y"><graph><node id="n0"><data key="d"> <y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Ash<y:Model/> </y:NodeLabel>` +
			`</y:ShapeNode></data></node><edge source="n0" target="n0"/></graph></graphml>`},
	"GML": {text: gmlSample, says: "GML directed map[dst:target src:source]",
		rows: "source|target|weight|style.width 1|2|1.5E2|<null> 2|1|+INF|2", nodes: "node|label|x|y 1|Zürich R&D|3|-4"},
	"GML numbered anew": {text: `graph [ node [ id 0 label "1" ] node [ id 1 label "0" ] edge [ source 0 target 1 ] ]`,
		says: "GML map[dst:target src:source]", rows: "source|target 0|1", nodes: "node|label 0|1 1|0", warning: "node 0 has the label 1"},
	"node-link": {text: nodeLinkSample, says: "node-link JSON undirected map[dst:target src:source]",
		rows:  "source|target|weight Zürich|[0,1]|Infinity NaN|Zürich|<null>",
		nodes: "node|id|pos|x|y Zürich|Zürich|[8.5,47.4]|8.5|47.4 [0,1]|[0,1]|<null>|<null>|<null>"},
	"node-link by position": {text: `{"nodes":[{"id":5},{"id":0}],"links":[{"source":0,"target":1}]}`,
		says: "node-link JSON map[dst:target src:source]", rows: "source|target 5|0", nodes: "node|id 5|5 0|0", warning: "positions"},
	"node-link with a direction of its own": {text: `{"graph":{"directed":true,"edges":[{"u":1,"directed":false},{"u":2.0}]}}`,
		says: "JSON map[]", rows: "u|directed 1|false 2|true"},
	"graphology, mixed": {text: `{"options":{"type":"mixed"},"edges":[{"u":1,"undirected":true},{"u":2}]}`,
		says: "JSON map[]", rows: "u|undirected|directed 1|true|false 2|<null>|true"},
	"graphlib": {text: `{"options":{"directed":true},"edges":[{"v":1}]}`, says: "JSON directed map[]", rows: "v 1"},
	"a direction among the graph's attributes": {text: `{"graph":{"directed":true},"links":[{"v":1}]}`, says: "JSON directed map[]", rows: "v 1"},
	"JSON with another list":                   {text: `{"edges":[{"v":1}],"trafos":[{"v":2}]}`, says: "JSON map[]", rows: "v 1", warning: "and not trafos"},
	"GML in capitals, with one number as a label": {text: `Graph [ Directed 1 Node [ id 0 label "a" ] Node [ id 1 label "0" ] Edge [ source 0 target 1 ] ]`,
		says: "GML directed map[dst:target src:source]", rows: "source|target 0|1", nodes: "node|label 0|a 1|0", warning: "node 1 has the label 0"},
	"GraphML as XML 1.1": {text: `<?xml version="1.1"?><g:graphml xmlns:g="g"><g:graph edgedefault="Directed"><g:edge source="&eacute;" target="b"/></g:graph></g:graphml>`,
		says: "GraphML directed map[dst:target src:source]", rows: "source|target é|b"},
	"Cytoscape": {text: `{"elements":{"nodes":[{"data":{"id":"a"}}],"edges":[{"data":{"source":"a","target":"b"}}]}}`,
		says: "node-link JSON map[dst:target src:source]", rows: "source|target a|b", nodes: "node|id a|a"},
	"array":              {text: "[\n{\"a\": 1},\n{\"b\": \"x\", \"a\": 2}\n]", says: "JSON map[]", rows: "a|b 1|<null> 2|x"},
	"one line of JSON":   {text: `{"a": 1, "b": 2}`, says: "JSON Lines map[]", rows: "a|b 1|2"},
	"the only JSON list": {text: `{"count": 1, "results": [{"a": 1}]}`, says: "JSON map[]", rows: "a 1"},
	"describegraph": {says: "LND describegraph JSON undirected map[dst:node2_pub edge_id:channel_id src:node1_pub]",
		text: `{"nodes":[{"pub_key":"02a","alias":"A"}],"edges":[{"channel_id":"612246557287448577","node1_pub":"02a","node2_pub":"03b",` +
			`"node1_policy":null,"node2_policy":{"disabled":true}}]}`,
		rows: "channel_id|node1_pub|node2_pub|node2_policy.disabled|disabled 612246557287448577|02a|03b|true|true", nodes: "node|pub_key|alias 02a|02a|A"},
	"TNTP": {text: tntpSample, says: "TNTP network directed map[dst:Term node src:Init node] zones below 3",
		rows: "Init node|Term node|Free Flow Time 1|3|0.5 3|2|6"},
	"TNTP without names": {text: "<NUMBER OF LINKS> 1\n~ 9 8 7 ;\n1 2 900 ;\n", says: "TNTP network directed map[dst:term_node src:init_node]",
		rows: "init_node|term_node|capacity 1|2|900"},
	"trips": {text: tripsSample, says: "TNTP trips map[]", rows: "origin|destination|demand 1|2|10.5 2|1|2"},
	"trips cut short": {text: strings.TrimSuffix(tripsSample, "1:2;\n"), says: "TNTP trips map[]", rows: "origin|destination|demand 1|2|10.5",
		warning: "add up to 10.5"},
	"MATPOWER": {text: matpowerSample, says: "MATPOWER undirected map[capacity:rateA dst:tbus in_service:status src:fbus]", warning: "isolated",
		rows:  "fbus|tbus|r|x|b|rateA|rateB|rateC|ratio|angle|status 1|2|0|.1|0|250|0|0|0|0|1 2|3|0|.1|0|0|0|0|0|0|0",
		nodes: "node|label 1|St John's %1 2|B 3|C"},
	"MATPOWER with code": {text: "mpc.branch = [1 2 0 0 0 0 0 0 0 0 1]; mpc.branch(:, RATE_A) = 100;", warning: "is not run",
		says: "MATPOWER undirected map[capacity:rateA dst:tbus in_service:status src:fbus]",
		rows: "fbus|tbus|r|x|b|rateA|rateB|rateC|ratio|angle|status 1|2|0|0|0|0|0|0|0|0|1"},
	"MATPOWER with a loop": {text: "clear all\nmpc.branch = [1 2 0 0 0 0 0 0 0 0 0.00];\nfor i = 1:2, mpc.branch(i, 11) = 1; end", warning: "is not run",
		says: "MATPOWER undirected map[capacity:rateA dst:tbus in_service:status src:fbus]",
		rows: "fbus|tbus|r|x|b|rateA|rateB|rateC|ratio|angle|status 1|2|0|0|0|0|0|0|0|0|0"},
	"MATPOWER with switches": {text: "mpc.branch = [1 2 0 0 0 0 0 0 0 0 1.00];\nmpc.switch = [2 3 0 0 1 9 1];", warning: "mpc.switch",
		says: "MATPOWER undirected map[capacity:rateA dst:tbus in_service:status src:fbus]",
		rows: "fbus|tbus|r|x|b|rateA|rateB|rateC|ratio|angle|status 1|2|0|0|0|0|0|0|0|0|1"},
	"general matrix": {text: "%%MatrixMarket matrix coordinate real general\n% a, b\n3 3 1\n1 2 5\n", says: "Matrix Market directed map[]",
		rows: "column1|column2|column3 1|2|5"},
	"symmetric pattern": {text: "%MatrixMarket\u00a0matrix coordinate pattern symmetric\n3 3 1\n2 1\n", says: "Matrix Market undirected map[]",
		rows: "column1|column2 2|1"},
	"oblong matrix": {text: "%%MatrixMarket matrix coordinate pattern general\n3 4 1\n2 1\n", says: "Matrix Market directed map[]",
		rows: "column1|column2 2|1", warning: "3 by 4"},
}

func TestDocumentsBecomeTablesHoweverTheyArePacked(t *testing.T) {
	for name, c := range documentCases {
		for packing, text := range map[string]string{
			"plain": c.text, "gzip": gzipped(c.text), "Windows": "\ufeff" + strings.ReplaceAll(c.text, "\n", "\r\n"),
			"UTF-16": encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), c.text),
		} {
			t.Run(name+"/"+packing, func(t *testing.T) {
				from, err := table.Open(t.Context(), "-", table.ReadOptions{Stdin: strings.NewReader(text)})
				if err != nil {
					t.Fatal(err)
				}
				defer from.Close()
				d := from.Description()
				got := documentCase{text: c.text, warning: c.warning, says: fmt.Sprint(d.Format, map[bool]string{true: " directed"}[d.Directed],
					map[bool]string{true: " undirected"}[d.Undirected], " ", d.Columns)}
				if d.FirstTransitNode > 0 {
					got.says += fmt.Sprint(" zones below ", d.FirstTransitNode)
				}
				got.rows, err = showTable(from)
				if nodes, ok := from.Nodes(); ok && err == nil {
					got.nodes, err = showTable(nodes)
				}
				if err != nil || got != c {
					t.Errorf("got  %q, %q, %q, %v\nwant %q, %q, %q", got.says, got.rows, got.nodes, err, c.says, c.rows, c.nodes)
				}
				expectWarning(t, loaded{warnings: from.Warnings()}, c.warning)
			})
		}
	}
}

func TestABadCellInADocumentHasItsLine(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(graphMLSample, "1.250", "x", 1):   "line 6",
		strings.Replace(gmlSample, "+INF", `"x"`, 1):      "line 6",
		strings.Replace(nodeLinkSample, "null", `"x"`, 1): "line 4",
	} {
		l := mustLoad(t, layFile(t, text), table.Want{Name: "weight", As: table.AsNumber})
		expectCells(t, "problems", l.problems, []string{"in, " + want + `: "x" is not a number`})
	}
}

func TestXMLDeclaresItsEncoding(t *testing.T) {
	text := `<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><edge source="Łódź"/></graph></graphml>`
	l := mustLoad(t, layFile(t, encodedAs(charmap.ISO8859_2, text)), table.Want{Name: "source"})
	expectCells(t, "ids", append(l.cells[0], l.warnings...), []string{"Łódź"})
}

func TestCutDocumentsAreRefused(t *testing.T) {
	for _, whole := range []string{graphMLSample, gmlSample, nodeLinkSample} {
		for size := len(whole) / 2; size < len(whole); size += 3 {
			_, err := table.Open(t.Context(), layFile(t, whole[:size]), table.ReadOptions{})
			expectRefusal(t, err, "cut short", ", line ")
		}
	}
}

func TestRefusalsNameTheFormatOrTheLimit(t *testing.T) {
	var attributes strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&attributes, "a%d 1 ", i)
	}
	for mention, text := range map[string]string{
		"GEXF":                               `<?xml version="1.0"?><gexf xmlns="x"></gexf>`,
		"OpenStreetMap":                      "<?xml version='1.0'?>\n<osm version='0.6'/>",
		"HTML page":                          "<!DOCTYPE html><html></html>",
		"Graphviz":                           "// roads\ndigraph G {\n a -> b\n}\n",
		"Pajek":                              "*Vertices 2\n1 \"a\"\n*Edges\n1 2 3\n",
		"SNDlib":                             "?SNDlib native format; type: network\nNODES (\n",
		"PSS/E":                              "0,   100.00, 33, 0, 0, 60.00  / PSS(R)E-33.0\n",
		"line 1: this is not one whole JSON": "// note\n[{}]",
		"GeoJSON":                            `{"type":"FeatureCollection","features":[{"type":"Feature"}]}`,
		"adjacency":                          `{"nodes":[{"id":1}],"adjacency":[[]]}`,
		"PYPOWER":                            "from numpy import array\ndef case():\n    ppc[\"bus\"] = array([])\n",
		"write_edgelist":                     "1 2 {'weight': 3}\n",
		"list of graphs":                     `{"graphs":[{"edges":[]}]}`,
		"HDF5":                               "\x89HDF\r\n",
		"the lists buses, lines":             `{"buses":[{"a":1}],"lines":[{"a":1}]}`,
		"hyperedges":                         "<graphml><graph><hyperedge/></graph></graphml>",
		"second graph":                       "<graphml><graph/><graph/></graphml>",
		"lists no edges":                     "graph [ node [ id 1 ] ]",
		"array real":                         "%%MatrixMarket matrix array real general\n1 1\n5\n",
		"promises 2 entries":                 "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 5\n",
		"LINKS> is 2, but it has 1":          strings.Split(tntpSample, "~ a")[0],
		"not closed":                         strings.Split(matpowerSample, "\n];")[0],
		"MATLAB code":                        "function y = f(x)\ny = x;\n",
		"100 levels":                         "graph [" + strings.Repeat(" a [", 200),
		"4096 different":                     "graph [ edge [ " + attributes.String() + "] ]",
	} {
		t.Run(mention, func(t *testing.T) {
			_, err := loadTable(layFile(t, text), table.ReadOptions{})
			if expectRefusal(t, err, mention); strings.Contains(err.Error(), " --") {
				t.Errorf("%q offers a flag", err)
			}
		})
	}
}

func TestADocumentMustFitInMemory(t *testing.T) {
	packed := layFile(t, zstdPacked("[\n"+strings.Repeat("{\"a\":1},\n", 2<<20)+"{}]"))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	_, err := table.Open(t.Context(), packed, table.ReadOptions{})
	expectRefusal(t, err, "--memory-limit")
}

func TestTheFilesOfATableAgreeOnDirection(t *testing.T) {
	_, err := table.Open(t.Context(), layFiles(t, "a", gmlSample, "b", strings.Replace(gmlSample, "directed 1", "", 1)), table.ReadOptions{})
	expectRefusal(t, err, "its own --edges")
}

func FuzzReadDocument(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(documentCases)) {
		f.Add(documentCases[name].text)
	}
	path := filepath.Join(f.TempDir(), "in")
	f.Fuzz(func(t *testing.T, content string) { readWhatever(t, path, content) })
}
