package table_test

import (
	"archive/zip"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/table"
)

func zipped(namesAndContents ...string) string {
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	for file := range slices.Chunk(namesAndContents, 2) {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: file[0]})
		_, _ = part.Write([]byte(file[1]))
	}
	w.Close()
	return archive.String()
}

// workbook packs sheets, given as names and rows in turn. Style 1 is a date, 2 and 3 have units, 4 is a time, and 5 is struck through.
func workbook(namesAndRows ...string) string {
	var sheets, links string
	parts := []string{
		"xl/sharedStrings.xml", `<sst><si><t>src</t></si><si><r><t>Zü</t></r><r><t>rich </t></r><rPh><t>guide</t></rPh></si></sst>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0 &quot;days&quot;;[Red]0"/>` +
			`<numFmt numFmtId="165" formatCode="0.0&quot; weeks&quot;"/></numFmts><fonts><font><strike val="0"/></font><font><strike/></font></fonts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="21"/><xf fontId="1"/></cellXfs></styleSheet>`}
	for i := 0; i < len(namesAndRows); i += 2 {
		sheets += fmt.Sprintf(`<sheet name="%s" r:id="r%d"/>`, namesAndRows[i], i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Target="worksheets/%d.xml"/>`, i, i)
		parts = append(parts, fmt.Sprintf("xl/worksheets/%d.xml", i), "<worksheet><sheetData>"+namesAndRows[i+1]+"</sheetData></worksheet>")
	}
	return zipped(append(parts, "xl/workbook.xml", `<workbook xmlns:r="r"><sheets>`+sheets+"</sheets></workbook>",
		"xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>")...)
}

func textRow(cells ...string) string {
	return `<row><c t="inlineStr"><is><t>` + strings.Join(cells, `</t></is></c><c t="inlineStr"><is><t>`) + "</t></is></c></row>"
}

const linksSheet = `<row r="1"><c r="B1" t="str"><v>Our links</v></c></row>
<row r="3"><c r="B3" t="s"><v>0</v></c><c t="str"><v>dst</v></c><c t="str"><v>weight</v></c><c t="str"><v>note</v></c></row>
<row r="4"><c r="B4" t="s"><v>1</v></c><c r="C4"><v>1.2E7</v></c><c r="D4" s="2"><f>1+1</f><v>1.2340000000000000</v></c></row>
<row r="6"><c r="B6" t="str"><v>#1, "a"</v></c><c r="C6" t="str"><v>007</v></c><c r="D6" s="1"><v>46024</v></c><c r="E6" t="str"><v>a
b</v></c></row>
<row r="7"><c r="B7" t="str"><v>b</v></c><c r="D7" t="e"><v>#REF!</v></c></row>`

func TestWorkbookCellsAreReadAsStored(t *testing.T) {
	for _, content := range []string{workbook("Links", linksSheet, "Empty", ""), gzipped(workbook("Links", linksSheet))} {
		for _, mark := range []string{"", "comma"} {
			l, err := loadTable(layFile(t, content), table.ReadOptions{Decimal: mark})
			if want := `Zürich|12000000|1.234 #1, "a"|007|<null> b|<null>|<null>`; err != nil || l.rows() != want {
				t.Fatalf("got %q, %v; want %q", l.rows(), err, want)
			}
			expectCells(t, "problems and warnings", append(l.problems, l.warnings...),
				[]string{`in, sheet Links, row 6: "2026-01-02" is not a number`, `in, sheet Links, row 7: "#REF!" is not a number`})
		}
	}
}

func TestWhatASheetOnlyShowsIsNamed(t *testing.T) {
	for _, c := range []struct{ sheet, cells, warning string }{
		{`<row><c r="A2" s="4"><v>3.472222222222222E-3</v></c></row>`, "300 s", ""},
		{`<row><c r="A2" s="2"><v>9</v></c></row><row><c r="A3" s="3"><v>2</v></c></row>`, "9 2", "different units by its number format, as in A3"},
		{`<row hidden="true"><c r="A2"><v>1</v></c></row>`, "1", "hidden rows, such as row 2"},
		{`<row><c r="A2" s="5"><v>1</v></c></row>`, "1", "struck through, such as A2"},
		{`<row><c r="A2"><f>2+3</f><v/></c></row>`, "=2+3", "that of A2 have no result"},
		{`<row><c r="A2"><v>1</v></c></row><mergeCell ref="A1:B1"/><mergeCell ref="A2:A3"/>`, "1", "merged cells, such as A2:A3"},
	} {
		l, err := loadTable(layFile(t, workbook("A", textRow("x")+c.sheet)), table.ReadOptions{Header: "yes"}, table.Want{Name: "x", As: table.AsText})
		if expectWarning(t, l, c.warning); err != nil || l.rows() != c.cells {
			t.Errorf("%s: got %q, %v; want %q", c.sheet, l.rows(), err, c.cells)
		}
	}
}

func TestSheetsAreChosenOrAskedFor(t *testing.T) {
	edges := func(weight string) string { return textRow("src", "dst", "weight") + textRow("a", "b", weight) }
	two := layFile(t, workbook("Old", edges("1"), "Links", edges("2")))
	for _, c := range []struct {
		path          string
		opts          table.ReadOptions
		rows, warning string
	}{
		{two, table.ReadOptions{Sheet: "old", LikelySheets: []string{"links"}}, "a|b|1", ""},
		{two, table.ReadOptions{LikelySheets: []string{"links"}}, "a|b|2", `read the sheet "Links"`},
		{layFile(t, workbook("Notes", textRow("Hello"), "B", edges("3"))), table.ReadOptions{Expect: expectedNames}, "a|b|3", `read the sheet "B"`},
	} {
		l, err := loadTable(c.path, c.opts)
		if expectWarning(t, l, c.warning); err != nil || l.rows() != c.rows {
			t.Errorf("%+v: got %q, %v", c.opts, l.rows(), err)
		}
	}
	_, err := loadTable(two, table.ReadOptions{Expect: expectedNames, Role: "pairs"})
	expectRefusal(t, err, `"Old", "Links"`, "--sheet pairs=NAME")
	_, err = loadTable(two, table.ReadOptions{Sheet: "New"})
	expectRefusal(t, err, `no sheet "New"`)
}

func TestWorkbookRefusals(t *testing.T) {
	for mention, content := range map[string]string{
		"zip archive":  zipped("edges.csv", cleanText),
		"OpenDocument": zipped("content.xml", ""),
		"cut short":    workbook("A", linksSheet+"<<"),
		"is missing":   workbook("A", `<row><c t="s"><v>-1</v></c></row>`),
		"16384 col":    workbook("A", `<row><c r="ZZZZ1"><v>1</v></c></row>`),
	} {
		_, err := loadTable(layFile(t, content), table.ReadOptions{})
		expectRefusal(t, err, mention)
	}
}

// A change to an archive's bytes only breaks its checksum, so the sheet is changed before it is packed.
func FuzzReadSheet(f *testing.F) {
	f.Add(linksSheet)
	path := filepath.Join(f.TempDir(), "in")
	f.Fuzz(func(t *testing.T, rows string) { readWhatever(t, path, workbook("A", rows)) })
}
