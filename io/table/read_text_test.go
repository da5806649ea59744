package table_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

const (
	cleanText = "src,dst,weight\nZürich,Bern,1200.5\nBern,007,3\n"
	cleanRows = "Zürich|Bern|1200.5 Bern|007|3"
)

var expectedNames = []string{"src", "dst", "weight", "source", "target", "s", "t"}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	w.Close()
	return packed.String()
}

func zstdPacked(text string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(text), nil))
}

func encodedAs(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func TestTextFormsGiveTheSameRows(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanText) }
	_, body, _ := strings.Cut(cleanText, "\n")
	spaced := strings.ReplaceAll(body, ",", " ")
	for name, text := range map[string]string{
		"clean":                 cleanText,
		"no last line feed":     strings.TrimSpace(cleanText),
		"crlf":                  swap("\n", "\r\n"),
		"cr":                    swap("\n", "\r"),
		"cr, then crlf":         swap("\n", "\r") + "\n",
		"doubled cr":            swap("\n", "\r\r\n"),
		"dos end mark":          cleanText + "\x1a",
		"bom":                   "\ufeff" + cleanText,
		"utf-16":                encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t", "\n", "\r\n")),
		"utf-16 without a mark": encodedAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanText),
		"gzip":                  gzipped(cleanText),
		"gzip members":          gzipped(cleanText[:20]) + gzipped(cleanText[20:]),
		"zstd utf-16":           zstdPacked(encodedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanText)),
		"tabs":                  swap(",", "\t"),
		"pipes":                 swap(",", " | "),
		"hive":                  strings.ReplaceAll(body, ",", "\x01"),
		"decimal comma":         swap(",", ";", ".", ","),
		"quoted decimal comma":  swap("1200.5", `"1200,5"`),
		"thousands commas":      swap("1200.5", `"1,200.5"`),
		"thousands points":      swap(",", ";", "1200.5", "1.200,5"),
		"thousands spaces":      swap(",", ";", "1200.5", "1\u00a0200,5"),
		"exponent":              swap("1200.5", "+1.2005E3"),
		"sep line":              "sep=;\r\n" + swap(",", ";"),
		"padding":               swap(",", " , ", "\n", " \n"),
		"quotes":                `"src", "dst", "weight"` + "\n\"Zürich\", \"Bern\",\"1200.5\"\r\n\"Bern\",\"007\",\"3\"",
		"header case":           swap("src", "SRC", "weight", "Weight"),
		"column order":          "weight,dst,src\n1200.5,Bern,Zürich\n3,007,Bern\n",
		"pandas index":          ",src,dst,weight\n0,Zürich,Bern,1200.5\n1,Bern,007,3\n",
		"trailing separators":   swap("\n", ",\n"),
		"only rows trail":       "src,dst,weight\n" + strings.ReplaceAll(body, "\n", ",\n"),
		"blank rows":            "\n" + swap("\n", "\n\n  \n,,\n"),
		"title":                 "Links of the network, as of today\n\n" + cleanText,
		"padded title":          "Links,,\n,,\nExported,2026,\n" + cleanText,
		"comments":              "# a \"note\n" + swap("Bern,007", "# so, it, goes\n#more\nBern,007"),
		"long comments":         strings.Repeat("# licence text, licence text\n", 20_000) + cleanText,
		"fence":                 "```csv\n" + cleanText + "```\n",
		"joined files":          swap("Bern,007", "src,dst,weight\nBern,007"),
		"other columns":         "src,dst,weight,note\nZürich,Bern,1200.5,\"a,\n\"\"b\"\"\"\nBern,007,3,5\" pipe\n",
		"number in the header":  "src,dst,weight,2026\nZürich,Bern,1200.5,1\nBern,007,3,2\n",
		"headerless":            body,
		"edge list":             "# Nodes: 3 Edges: 2\n% more\n" + spaced + "# end\n",
		"edge list with notes":  "Zürich  Bern\t1200.5 # main line\n  Bern 007 3\n",
		"edge list lined up":    "Zürich\t\tBern\t1200.5\nBern\t\t007\t3\n",
		"spaces with a header":  "src dst weight\n" + spaced,
		"matrix market":         "%%MatrixMarket matrix coordinate real general\n3 3 2\n" + spaced,
		"json lines":            `{"src":"Z\u00fcrich","dst":"Bern","weight":1200.5,"x":{"src":1}}` + "\r\n\n" + `{"weight":"3","dst":"007","src":"Bern"}`,
	} {
		t.Run(name, func(t *testing.T) {
			for _, expect := range [][]string{expectedNames, nil} {
				if expect == nil && name == "number in the header" {
					continue
				}
				l, err := loadTable(layFile(t, text), table.ReadOptions{Expect: expect})
				if err != nil || l.rows() != cleanRows || len(l.problems)+len(l.warnings) > 0 {
					t.Fatalf("expecting %q: got %+v, %v", expect, l, err)
				}
			}
		})
	}
}

func TestTextValues(t *testing.T) {
	const header = "src,dst,weight\n"
	for name, c := range map[string]struct {
		text             string
		opts             table.ReadOptions
		rows             string
		problem, warning string
	}{
		"windows-1252":      {text: encodedAs(charmap.Windows1252, cleanText), rows: cleanRows, warning: "--csv-encoding"},
		"stray byte":        {text: header + "é\xe9\x81,b,1", rows: "éé\u0081|b|1", warning: "--csv-encoding"},
		"separate accents":  {text: header + "e\u0301,é,1", rows: "e\u0301|é|1", warning: "NFD"},
		"spreadsheet ids":   {text: header + "1.23457E+11,b,1", rows: "1.23457E+11|b|1", warning: "spreadsheet"},
		"pushed along":      {text: "src,dst,weight,note\na,b,2,\na,b,3,\na,b,1,5,", rows: "a|b|2 a|b|3 a|b|1", warning: "more fields"},
		"unread columns":    {text: "0 1 2 5", rows: "0|1|2", warning: "3 of its 4 columns"},
		"title like a row":  {text: "Report,Q4,2026\n" + cleanText, opts: table.ReadOptions{Expect: expectedNames}, rows: cleanRows, warning: "Report,Q4,2026"},
		"row like a header": {text: "source,target,5\na,b,1", opts: table.ReadOptions{Expect: expectedNames}, rows: "source|target|5 a|b|1", warning: "taken as data"},
		"numbered columns":  {text: "0,1,2\n5,6,7", rows: "0|1|2 5|6|7", warning: "taken as data"},
		"numbered header":   {text: "2026,src,dst,weight,1,2\n0,a,b,1,0,0", opts: table.ReadOptions{Header: "yes"}, rows: "a|b|1"},
		"named encoding":    {text: encodedAs(charmap.Windows1250, header+"Łódź,b,1"), opts: table.ReadOptions{Encoding: "cp1250"}, rows: "Łódź|b|1"},
		"quoted ids":        {text: header + "\" a \",\"b\"\"\nc\",1", rows: " a |b\"\nc|1"},
		"large ids":         {text: header + "18446744073709551615,-9223372036854775808,1", rows: "18446744073709551615|-9223372036854775808|1"},
		"special":           {text: header + "a,b,inf\na,b,-Infinity\na,b,NaN\na,,", rows: "a|b|inf a|b|-inf a|b|NaN a|<null>|<null>"},
		"rounded":           {text: header + "a,b,9007199254740993", rows: "a|b|9007199254740992", warning: "9007199254740993"},
		"float ids":         {text: header + "1,2.0,1\n2,30.0,1", rows: "1|2|1 2|30|1", warning: "1.0 is 1"},
		"numpy ids":         {text: "1.000000000000000000e+00 2.000000000000000000e+01 5.0e-01", rows: "1|20|0.5", warning: "1.0 is 1"},
		"version ids":       {text: header + "1.0,1.1,1\n2.0,1.0,1", rows: "1.0|1.1|1 2.0|1.0|1"},
		"not a number":      {text: header + "\na,b,1\n\na,b,1_0", rows: "a|b|1 a|b|<null>", problem: `in, line 5: "1_0" is not a number`},
		"too large":         {text: header + "a,b,1e999", rows: "a|b|<null>", problem: "beyond the range"},
		"long row":          {text: header + "1,2,1,5\n2,3,2,5", rows: "<null>|<null>|<null> <null>|<null>|<null>", problem: `line 2: "1,2,1,5" is a row that has 4 fields, not 3`},
		"short row":         {text: header + "a,b,1\na,b", rows: "a|b|1 <null>|<null>|<null>", problem: "has 2 fields, not 3"},
		"short first":       {text: "1 2\n1 2 3\n4 5 6", rows: "<null>|<null>|<null> 1|2|3 4|5|6", problem: "line 1"},
		"note left out":     {text: "src,dst,weight,note\na,b,1,x\na,b,2", rows: "a|b|1 a|b|2", warning: "fewer fields"},
		"stray quote":       {text: header + "\"a\"b,c,1", rows: "<null>|c|1", problem: "stray quote"},
		"mark from rows":    {text: "src;dst;weight\na;b;1,234\na;b;0,5\na;b;1.000", rows: "a|b|1.234 a|b|0.5 a|b|1000"},
		"grouped":           {text: header + "a,b,\"1,234\"\na,b,0.5", rows: "a|b|1234 a|b|0.5"},
		"three decimals":    {text: header + "a,b,1.234", rows: "a|b|1.234"},
		"named mark":        {text: "src;dst;weight\na;b;1,234\na;b;1.5", opts: table.ReadOptions{Decimal: "comma"}, rows: "a|b|1.234 a|b|<null>", problem: "--csv-decimal"},
		"spaced commas":     {text: "1 2 1,5\n2 3 2,5", rows: "1|2|1.5 2|3|2.5"},
		"spaced names":      {text: "New York,Node 2,3\nSan Jose,Node 4,5", rows: "New York|Node 2|3 San Jose|Node 4|5"},
		"named sep":         {text: "a:b:1", opts: table.ReadOptions{Separator: ":"}, rows: "a|b|1"},
		"no header":         {text: "a,b\nc,d", opts: table.ReadOptions{Header: "no"}, rows: "a|b c|d"},
		"nodes s and t":     {text: "s t 5\ns a 3", opts: table.ReadOptions{Expect: expectedNames}, rows: "s|t|5 s|a|3"},
		"header comment":    {text: "# made by us\n# weight dst src\n1 b a\n", opts: table.ReadOptions{Expect: expectedNames}, rows: "a|b|1"},
		"hashtags":          {text: header + "#go,#rust,1", rows: "#go|#rust|1", warning: "taken as rows"},
		"bare hashtags":     {text: "a b 1\n#go #rust 1", rows: "a|b|1", warning: "taken as comments"},
		"count above":       {text: "2\n1 2 3\n4 5 6", rows: "1|2|3 4|5|6", warning: "skipped as a title"},
		"header only":       {text: "src,dst,weight"},
		"json ids":          {text: `{"src":1.0,"dst":"1.0","weight":Infinity}` + "\n" + `{"src":1.5,"weight":null}`, rows: "1|1.0|inf <null>|<null>|<null>", problem: `line 2: "1.5"`},
		"json cut":          {text: `{"src":1,"dst":2,"weight":3}` + "\n" + `{"src":1,"dst":2,"weight":3`, rows: "1|2|3 <null>|<null>|<null>", problem: "not one whole JSON object"},
		"json large ids":    {text: twoWays(`{"src":-9223372036854775808,"dst":9223372036854775808,"weight":1`), rows: strings.Repeat(" -9223372036854775808|9223372036854775808|1", 2)[1:]},
		"json key twice":    {text: twoWays(`{"src":1,"src":2,"dst":"","weight":1e1`), rows: "2|<null>|10 2|<null>|10"},
		"json not UTF-8":    {text: twoWays("{\"src\":\"Z\xfcrich\",\"dst\":0,\"weight\":1"), rows: "Zürich|0|1 Zürich|0|1", warning: "Windows-1252"},
		"dimacs":            {text: "c roads\np sp 2 2\na 1 2 5\nc \"\na 2 1\n", rows: "1|2|5 <null>|<null>|<null>", problem: "line 5"},
	} {
		t.Run(name, func(t *testing.T) {
			l, err := loadTable(layFile(t, c.text), c.opts)
			if err != nil || l.rows() != c.rows {
				t.Fatalf("got %+v, %v; want %q", l, err, c.rows)
			}
			if (c.problem == "") != (len(l.problems) == 0) || !strings.Contains(strings.Join(l.problems, "\n"), c.problem) {
				t.Errorf("got problems %q, want %q", l.problems, c.problem)
			}
			expectWarning(t, l, c.warning)
		})
	}
}

// twoWays ends an open JSON object as a plain line, and as one that turns out at its end to need the full parser.
func twoWays(object string) string { return object + "}\n" + object + `,"note":null}` }

func TestTextRefusals(t *testing.T) {
	const header = "src,dst,weight\n"
	long := gzipped(header + strings.Repeat("1,2,3\n", 500_000))
	for mention, text := range map[string]string{
		"--csv-decimal":                 "src;dst;weight\na;b;1,234\n",
		`line 2: column "weight": "1.2`: "src;dst;weight\na;b;1.234\n",
		"line 3: a quote is not closed": header + "a,b,1\n\"a,b,1\nc,d,2\n",
		"line 2: a quote is not closed": header + "\"a,b,1\n\"c\",d,2\n",
		"limit of 16 MiB":               gzipped(header + "a,b,1\n" + strings.Repeat("x", 40<<20)),
		"limit of 16 KiB":               header + strings.Repeat("x", 17<<10) + ",b,1\n",
		"limit of 65536 columns":        strings.Repeat("1,", 70_000),
		"gzip file is damaged":          long[:len(long)-10],
		"2 columns are named":           "src,dst,weight,weight\na,b,1,2\n",
		"is empty":                      "\n# nothing\n",
		"JSON array":                    `[[1,2,3]]`,
		"one object on each line":       "{\n\"src\": 1\n}\n",
		"Excel":                         "PK\x03\x04\x14\x00",
		"inside gzip":                   gzipped(encodeEdges(t, table.Parquet, 1)),
		"not a Parquet, Arrow or text":  strings.Repeat("\x00\x02\x03\x90\x00\x00\x07", 100),
		"it may be cut short":           "p sp 2 2\na 1 2 5\n",
		`"edge 2 1" is not supported`:   "p edge 2 1\ne 1 2\n",
	} {
		t.Run(mention, func(t *testing.T) {
			_, err := loadTable(layFile(t, text), table.ReadOptions{})
			expectRefusal(t, err, mention)
		})
	}
	_, err := loadTable(layFile(t, header+"\xfc,b,1\n"), table.ReadOptions{Encoding: "utf-8"})
	expectRefusal(t, err, "line 2", "--csv-encoding")
}

func TestLongTextKeepsItsLinesAndLateTextIDs(t *testing.T) {
	const rows = 400_000
	text := []byte("title\nsrc,dst,weight,note\n")
	for i := range rows {
		text = fmt.Appendf(text, "%d,1,2,\"two\nlines\"\n", i)
	}
	l := mustLoad(t, layFile(t, string(text)+"007,1,bad,\n"))
	if got := l.cells[0]; len(got) != rows+1 || got[rows-1] != fmt.Sprint(rows-1) || got[rows] != "007" || l.kinds[0] != column.Text || l.kinds[1] != column.Int {
		t.Errorf("got %d rows of kinds %v, ending in %q", len(got), l.kinds, got[len(got)-2:])
	}
	expectCells(t, "problems", l.problems, []string{fmt.Sprintf(`in, line %d: "bad" is not a number`, 2*rows+3)})
	expectCells(t, "places", l.places[:2], []string{"in, line 3", "in, line 5"})
}

func TestDecimalMarkIsSoughtFarDown(t *testing.T) {
	l := mustLoad(t, layFile(t, "src\tdst\tweight\n"+strings.Repeat("a\tb\t1.234\n", 5000)+"a\tb\t0,5\n"))
	expectCells(t, "weights", l.cells[2][4999:], []string{"1234", "0.5"})
}

func TestDIMACSFlowHasACompanion(t *testing.T) {
	from, err := table.Open(t.Context(), layFile(t, "c flow\np min 3 2\nn 1 4\na 1 2 0 9 -1\nn 3 -4\na 2 3 1 8 2\n"), table.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	supplies, ok := from.Companion()
	if !ok {
		t.Fatal("no companion")
	}
	for want, from := range map[string]*table.Table{"[src dst min_flow capacity cost] 1|2|0|9|-1 2|3|1|8|2": from, "[node supply] 1|4 3|-4": supplies} {
		var wants []table.Want
		for _, name := range from.Columns() {
			wants = append(wants, table.Want{Name: name, As: table.AsNumber})
		}
		if l, err := loadOpened(from, wants); err != nil || fmt.Sprint(from.Columns(), " ", l.rows()) != want {
			t.Errorf("got %v %+v, %v; want %s", from.Columns(), l, err, want)
		}
	}
	if _, ok := supplies.Companion(); ok {
		t.Error("the companion has a companion")
	}
}
