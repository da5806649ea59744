package docread

import (
	"bytes"
	"regexp"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// Export is the advice for a format that is not read.
const Export = "export its edges as CSV or GraphML"

var (
	xmlRoot       = regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>)*<(?:[\w.-]+:)?([\w.-]+)[\s>/]`)
	xmlStart      = regexp.MustCompile(`^<(?i:\?xml|!doctype|!--|html|(?:\w+:)?graphml|gexf|osm|kml)`)
	gmlStart      = regexp.MustCompile(`^(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+)*(?i:graph)\s*\[`)
	tntpStart     = regexp.MustCompile(`^<(?i:NUMBER OF \w+|FIRST THRU NODE|TOTAL OD FLOW|END OF METADATA|ORIGINAL HEADER)>`)
	matpowerStart = regexp.MustCompile(`^(?:function[\s\pZ]+(?:\w+|\[[\w\s,]*\])|mpc\.\w+)[\s\pZ]*=`)
	matpowerLine  = regexp.MustCompile(`\nmpc\.(?:version|baseMVA|bus|branch)\s*=`)
	commentStart  = regexp.MustCompile("^(?:[#%~]|//|```)")
	jsonStart     = regexp.MustCompile(`^(?:\{\s*["}]|\[\s*[\[{\]])`)
)

// xmlFormats names the kinds of XML that are not read, by their root element.
var xmlFormats = map[string]string{
	"gexf":              "a GEXF file",
	"osm":               "OpenStreetMap XML",
	"kml":               "a KML file",
	"net":               "a SUMO network",
	"network":           "a network in the XML of MATSim, SNDlib or PowSyBl",
	"RDF":               "an RDF file, such as a CIM or CGMES model",
	"graph":             "an XGMML file",
	"FeatureCollection": "a map in the Geography Markup Language",
	"Workbook":          "a spreadsheet in Excel 2003's XML",
	"html":              "an HTML page",
	"HTML":              "an HTML page",
}

// textFormats are the other kinds of text that are not read, by how they start.
var textFormats = []struct {
	start *regexp.Regexp
	name  string
}{
	{regexp.MustCompile(`^(?s:/\*.*?\*/\s*)*(?i:(?:strict\s+)?(?:di)?graph)(?:\s+(?:\w+|"[^"]*"))?\s*\{`), "a Graphviz DOT file"},
	{regexp.MustCompile(`^\*(?i:vertices\s+\d|network\s)`), "a Pajek file"},
	{regexp.MustCompile(`^(?i:dl[\s,]+n\s*=)`), "a UCINET DL file"},
	{regexp.MustCompile(`^nodedef>`), "a GDF file"},
	{regexp.MustCompile(`^LEDA\.GRAPH`), "a LEDA graph"},
	{regexp.MustCompile(`^\?SNDlib`), "an SNDlib file"},
	{regexp.MustCompile(`^33D32945`), "a SteinLib file"},
	{regexp.MustCompile(`^NAME\s*:.*\n(?:COMMENT.*\n)*TYPE\s*:`), "a TSPLIB file"},
	{regexp.MustCompile(`^\$VISION`), "a PTV Visum file"},
	{regexp.MustCompile(`^\[(?:TITLE|JUNCTIONS)\]`), "an EPANET or SWMM file"},
	{regexp.MustCompile(`^(?:@!IC,|[01]\s*,\s*[\d.]+[^/\n]*/\s*(?i:PSS))`), "a PSS/E RAW case"},
	{regexp.MustCompile(`^(?:"""|from (?:numpy|pypower)\S* import |import numpy)(?s:.*)\bppc\[`), "a PYPOWER case"},
	{regexp.MustCompile(`^\S+ \S+ \{'\w+': `), "a list from networkx's write_edgelist with dictionaries"},
	{regexp.MustCompile(`^.*\nBUS DATA FOLLOWS`), "a case in the IEEE Common Data Format"},
}

// Detect tells a document by the start of its text, which is all of it if whole is set. It returns nil for what may be
// a table, and an error for a format that is known but not read.
func Detect(file *scan.File, sample []byte, whole bool) (*Format, error) {
	sample = bytes.TrimLeft(sample, " \t\r\n")
	if jsonStart.Match(sample) {
		if isJSONLines(sample, whole) {
			return nil, nil
		}
		return Formats["json"], nil
	}
	for commentStart.Match(sample) {
		_, sample, _ = bytes.Cut(sample, []byte{'\n'})
		sample = bytes.TrimLeft(sample, " \t\r\n")
	}
	switch sample = sample[:min(len(sample), 64<<10)]; {
	case jsonStart.Match(sample): // whose reader names the comment as the fault
		return Formats["json"], nil
	case tntpStart.Match(sample):
		return Formats["tntp"], nil
	case gmlStart.Match(sample):
		return Formats["gml"], nil
	case matpowerStart.Match(sample) || matpowerLine.Match(sample):
		return Formats["matpower"], nil
	case xmlStart.Match(sample):
		name := "XML or HTML, but not GraphML"
		if root := xmlRoot.FindSubmatch(sample); root != nil {
			if string(root[1]) == "graphml" {
				return Formats["graphml"], nil
			}
			if known, ok := xmlFormats[string(root[1])]; ok {
				name = known
			}
		}
		return nil, refuse(file, name)
	}
	for _, known := range textFormats {
		if known.start.Match(sample) {
			return nil, refuse(file, known.name)
		}
	}
	return nil, nil
}

func refuse(file *scan.File, name string) error {
	return file.Errorf("this is %s, which edgetol does not read; %s", name, Export)
}
