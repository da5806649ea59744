package docread

import (
	"testing"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// FuzzParse needs no file, so it runs many times faster than the fuzzers of package table, whose tests check the values.
func FuzzParse(f *testing.F) {
	for name, text := range map[string]string{
		"graphml":  `<graphml><key id="a"><default>1</default></key><graph><node id="1"/><edge source="1" directed="1"><data key="a">2</data></edge></graph></graphml>`,
		"gml":      "# c\ngraph [ directed 1 node [ id 1 label \"&amp;\" graphics [ y 1 ] ] edge [ source 1 target 2 ] ]",
		"json":     `{"directed":true,"nodes":[{"id":[1],"pos":[1,2]},2],"links":[{"source":0,"target":0,"data":{"a":NaN,"b":"\u00e9"}}]}`,
		"tntp":     "<FIRST THRU NODE> 2\n~ a b c ;\n1 2 3 ;\n",
		"matpower": "mpc.bus = [1 4];\nmpc.branch = [1 2 0 0 0 ...\n0 0 0 0 0 1; % c\n];\nmpc.bus_name = {'a'};",
	} {
		f.Add(name, text)
	}
	f.Add("tntp", "<TOTAL OD FLOW> 2\nOrigin 1\n2 : 2;")
	f.Fuzz(func(t *testing.T, name, text string) {
		file := &scan.File{Warn: func(string, string) {}}
		format, err := Detect(file, []byte(text), true)
		if given := Formats[name]; given != nil {
			format = given
		}
		if format != nil {
			_, err = format.Parse(file, text)
		}
		if err != nil && !fault.IsInput(err) {
			t.Fatalf("%v is not an input error", err)
		}
	})
}
