package docread

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// SheetChoice says which sheet of a workbook is the table.
type SheetChoice struct {
	// Name is the user's choice, and Flag how the user makes it.
	Name, Flag string
	// Failing that, it is the only sheet with cells, the only one with a Likely name, or the only one with a header.
	Likely   []string
	IsHeader func(cells []string) bool
}

// workbook is an open Excel file (.xlsx or .xlsm), which is a zip archive of XML parts.
type workbook struct {
	file    *scan.File
	parts   map[string]*zip.File // by path, in lower case
	sheets  []sheet
	strings []string
	styles  []style
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	Link  string `xml:"id,attr"`
	part  string
}

// ReadSheet returns the name of a workbook's sheet, and its cells as CSV with a line for each row. Numbers are written
// with the given decimal mark.
func ReadSheet(file *scan.File, archive []byte, choice SheetChoice, mark scan.Mark) (name string, csv []byte, err error) {
	defer file.Explain("Excel or zip", &err)
	w, err := openWorkbook(file, archive)
	if err != nil {
		return "", nil, err
	}
	chosen, err := w.choose(choice)
	if err != nil {
		return "", nil, err
	}
	csv, err = w.csv(chosen, mark)
	return chosen.Name, csv, err
}

func openWorkbook(file *scan.File, archive []byte) (*workbook, error) {
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return nil, err
	}
	w := &workbook{file: file, parts: map[string]*zip.File{}}
	for _, part := range files.File {
		w.parts[strings.ToLower(part.Name)] = part
	}
	switch {
	case w.parts["xl/workbook.xml"] != nil:
	case w.parts["xl/workbook.bin"] != nil:
		return nil, file.Errorf("this is a binary Excel workbook (.xlsb); save it as .xlsx or CSV")
	case w.parts["content.xml"] != nil:
		return nil, file.Errorf("this is an OpenDocument file (.ods); save it as .xlsx or CSV")
	default:
		return nil, file.Errorf("this is a zip archive, and no Excel workbook; unpack it, or pipe one file in through unzip -p")
	}
	if err := w.listSheets(); err != nil {
		return nil, err
	}
	if err := w.readStyles(); err != nil {
		return nil, err
	}
	return w, w.each("xl/sharedStrings.xml", []string{"si"}, func(d *xml.Decoder, e *xml.StartElement) error {
		var text richText
		err := d.DecodeElement(&text, e)
		w.strings = append(w.strings, text.String())
		return err
	})
}

// each calls read for the elements of some names in a part, if there is such a part.
func (w *workbook) each(part string, elements []string, read func(*xml.Decoder, *xml.StartElement) error) error {
	packed := w.parts[strings.ToLower(part)]
	if packed == nil {
		return nil
	}
	// The zip reader holds a part to the size that it claims.
	if most, tooLarge := MaxSize(); packed.UncompressedSize64 > uint64(most) {
		return tooLarge
	}
	text, err := packed.Open()
	if err != nil {
		return err
	}
	defer text.Close()
	for decoder, depth := newXMLDecoder(text), 0; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		switch e := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if slices.Contains(elements, e.Name.Local) {
				err = read(decoder, &e)
			} else if depth++; depth > maxDepth {
				err = errDepth
			}
		}
		if err != nil {
			return err
		}
	}
}

// decode reads the elements of some name in a part into a struct.
func (w *workbook) decode(part, element string, into any) error {
	return w.each(part, []string{element}, func(d *xml.Decoder, e *xml.StartElement) error { return d.DecodeElement(into, e) })
}

func (w *workbook) listSheets() error {
	var links []struct {
		ID     string `xml:"Id,attr"`
		Target string `xml:"Target,attr"`
	}
	if err := cmp.Or(w.decode("xl/workbook.xml", "sheet", &w.sheets), w.decode("xl/_rels/workbook.xml.rels", "Relationship", &links)); err != nil {
		return err
	}
	parts := map[string]string{}
	for _, link := range links {
		if parts[link.ID] = path.Join("xl", link.Target); path.IsAbs(link.Target) {
			parts[link.ID] = link.Target[1:]
		}
	}
	for i, s := range w.sheets {
		if w.sheets[i].part = parts[s.Link]; w.parts[strings.ToLower(parts[s.Link])] == nil && s.Link != "" {
			return fmt.Errorf("sheet %.60q is missing", s.Name)
		}
	}
	return nil
}

func (w *workbook) choose(choice SheetChoice) (sheet, error) {
	names := func(sheets []sheet) string {
		quoted := make([]string, len(sheets))
		for i, s := range sheets {
			quoted[i] = fmt.Sprintf("%q", s.Name)
		}
		return fmt.Sprintf("%.500s", strings.Join(quoted, ", "))
	}
	named := func(s sheet, names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(s.Name), strings.TrimSpace(name)) })
	}
	if choice.Name != "" {
		if i := slices.IndexFunc(w.sheets, func(s sheet) bool { return named(s, choice.Name) }); i >= 0 {
			return w.sheets[i], nil
		}
		return sheet{}, w.file.Errorf("it has no sheet %q; its sheets are %s", choice.Name, names(w.sheets))
	}
	var filled, likely, headed []sheet
	for _, s := range w.sheets {
		if s.State == "hidden" || s.State == "veryHidden" {
			continue
		}
		hasCells, hasHeader, err := w.glance(s, choice.IsHeader)
		if err != nil {
			return sheet{}, err
		}
		if hasCells {
			filled = append(filled, s)
		}
		if hasCells && named(s, choice.Likely...) {
			likely = append(likely, s)
		}
		if hasHeader {
			headed = append(headed, s)
		}
	}
	if len(filled) == 0 {
		return sheet{}, w.file.Errorf("none of its visible sheets has any cells")
	}
	for _, candidates := range [][]sheet{filled, likely, headed} {
		if len(candidates) != 1 {
			continue
		}
		if len(filled) > 1 {
			w.file.Warn("sheet", fmt.Sprintf("%s: read the sheet %q, of %s; choose another with %s", w.file.Path, candidates[0].Name, names(filled), choice.Flag))
		}
		return candidates[0], nil
	}
	return sheet{}, w.file.Errorf("it has the sheets %s; choose one with %s", names(filled), choice.Flag)
}

// glance looks at the first rows of a sheet.
func (w *workbook) glance(s sheet, isHeader func([]string) bool) (hasCells, hasHeader bool, err error) {
	enough, rows := errors.New("enough"), 0
	err = w.eachRow(s, scan.Point, func(string, string) {}, func(_ int, cells []string) error {
		if rows, hasHeader = rows+1, isHeader(cells); hasHeader || rows == 100 {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return rows > 0, hasHeader, err
}
