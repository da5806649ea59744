package docread

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// The size of Excel's sheets.
const sheetRows, sheetColumns = 1 << 20, 1 << 14

// richText is a string in runs of different fonts. Its phonetic guide, which is text too, is left out.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

// escapedCharacter is how a workbook writes a character that XML cannot hold.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t richText) String() string {
	text := t.Text + strings.Join(t.Runs, "")
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

type sheetCell struct {
	Place   string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   uint     `xml:"s,attr"`
	Value   string   `xml:"v"`
	Inline  richText `xml:"is"`
	Formula *string  `xml:"f"`
}

// isUncalculated reports whether the cell has a formula without a result, as a program's workbook does until it is opened.
func (c *sheetCell) isUncalculated() bool {
	return c.Formula != nil && c.Value == "" && c.Type != "str" && c.Type != "inlineStr"
}

// What a sheet may show, or hide, that changes no value.
const (
	hiddenRows   = "hidden rows, such as %s, are read too; to leave rows out, use --where"
	struckCells  = "cells that are struck through, such as %s, are read too; to leave rows out, use --where"
	mergedCells  = "merged cells, such as %s, are empty below their first row; unmerge and fill them if they are used"
	shownUnits   = "a column shows different units by its number format, as in %s, but only the numbers are read; write the units in the cells"
	uncalculated = "formulas such as that of %s have no result yet; open the workbook in a spreadsheet program, and save it"
)

// eachRow calls take with the number and the cells of each row that has any. The last cell is not empty.
// doubt gets each of the messages above that applies, with a place.
func (w *workbook) eachRow(s sheet, mark scan.Mark, doubt func(message, place string), take func(number int, cells []string) error) error {
	number, cells := 0, []string(nil)
	unitOf := map[int]string{} // by column
	return w.each(s.part, []string{"row", "mergeCell"}, func(d *xml.Decoder, e *xml.StartElement) error {
		if e.Name.Local == "mergeCell" {
			const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
			if from, to, ok := strings.Cut(attribute(*e, "ref"), ":"); ok && strings.TrimLeft(from, letters) != strings.TrimLeft(to, letters) {
				doubt(mergedCells, from+":"+to)
			}
			return d.Skip()
		}
		var row struct {
			Number int         `xml:"r,attr"`
			Hidden bool        `xml:"hidden,attr"`
			Cells  []sheetCell `xml:"c"`
		}
		if err := d.DecodeElement(&row, e); err != nil {
			return err
		}
		if number = max(number+1, row.Number); number > sheetRows {
			return fmt.Errorf("a sheet has at most %d rows", sheetRows)
		}
		cells = cells[:0]
		place := 0
		for _, c := range row.Cells {
			value, err := w.valueOf(c, mark)
			if err != nil {
				return err
			}
			if place = max(place+1, columnNumber(c.Place)); place > sheetColumns {
				return fmt.Errorf("a sheet has at most %d columns", sheetColumns)
			}
			if value == "" {
				continue
			}
			cells = append(append(cells, make([]string, place-1-len(cells))...), value)
			switch look := w.styleOf(c); {
			case c.isUncalculated():
				doubt(uncalculated, c.Place)
			case look.struck:
				doubt(struckCells, c.Place)
			case look.unit != "":
				if unitOf[place] = cmp.Or(unitOf[place], look.unit); unitOf[place] != look.unit {
					doubt(shownUnits, c.Place)
				}
			}
		}
		if len(cells) == 0 {
			return nil
		}
		if row.Hidden {
			doubt(hiddenRows, fmt.Sprint("row ", number))
		}
		return take(number, cells)
	})
}

// columnNumber returns 2 for B7, and 0 if the cell does not say where it is.
func columnNumber(place string) (number int) {
	for i := 0; i < len(place) && place[i]-'A' < 26 && number <= sheetColumns; i++ {
		number = 26*number + int(place[i]-'A') + 1
	}
	return number
}

// valueOf returns what is stored, not what is shown: all the digits of a number, and the last result of a formula.
func (w *workbook) valueOf(c sheetCell, mark scan.Mark) (string, error) {
	text := strings.TrimSpace(c.Value)
	switch {
	case c.Type == "inlineStr":
		text = c.Inline.String()
	case c.isUncalculated(): // which must not pass for an empty cell
		text = "=" + *c.Formula
	case text == "":
	case c.Type == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("the text of cell %.20s is missing", c.Place)
		}
		text = w.strings[i]
	case c.Type == "b":
		text = strconv.FormatBool(text == "1" || text == "true")
	case c.Type == "" || c.Type == "n":
		x, err := strconv.ParseFloat(text, 64)
		switch {
		case err != nil:
		case w.styleOf(c).date:
			text = time.Date(1899, 12, 30+int(x), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		case w.styleOf(c).time:
			text = formatNumber(math.Round(x*24*60*60*1e3)/1e3, mark) + " s"
		case strings.ContainsAny(text, ".eE"):
			text = formatNumber(x, mark)
		}
	}
	return strings.TrimSpace(text), nil
}

func formatNumber(x float64, mark scan.Mark) string {
	text := string(column.FormatFloat(nil, x))
	if mark == scan.Comma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// oneLine keeps a row on one line of CSV, so that messages give its number.
var oneLine = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")

// csv writes a sheet as a table of even width, without the empty columns at its left.
func (w *workbook) csv(s sheet, mark scan.Mark) ([]byte, error) {
	type line struct{ number, width, end int }
	var lines []line
	var ragged bytes.Buffer
	most, tooLarge := MaxSize()
	left, width := sheetColumns, 0
	told := map[string]bool{}
	doubt := func(message, place string) {
		if !told[message] {
			told[message] = true
			w.file.Warn(message, fmt.Sprintf("%s, sheet %s: ", w.file.Path, s.Name)+fmt.Sprintf(message, scan.Shorten(place)))
		}
	}
	err := w.eachRow(s, mark, doubt, func(number int, cells []string) error {
		for i, value := range cells {
			if i > 0 {
				ragged.WriteByte(',')
			}
			if value != "" {
				ragged.WriteString(`"` + oneLine.Replace(value) + `"`)
				left = min(left, i)
			}
			if int64(ragged.Len()) > most {
				return tooLarge
			}
		}
		lines, width = append(lines, line{number, len(cells), ragged.Len()}), max(width, len(cells))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if int64(len(lines))*int64(width) > most {
		return nil, tooLarge
	}
	var csv []byte
	last := line{}
	for _, l := range lines {
		csv = append(csv, strings.Repeat("\n", l.number-last.number-1)...)
		csv = append(csv, ragged.Bytes()[last.end+left:l.end]...)
		csv, last = append(append(csv, strings.Repeat(",", width-l.width)...), '\n'), l
	}
	return csv, nil
}
