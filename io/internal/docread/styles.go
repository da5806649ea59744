package docread

import (
	"regexp"
	"strings"
)

// style is what the look of a workbook's cell adds to its value.
type style struct {
	// A date or a time is stored as a number of days, which must not pass for a weight or an id.
	date, time bool
	struck     bool
	// unit is the letters that are shown after a number, as in 10 Gbps.
	unit string
}

var (
	// formatLiteral is the parts of a number format whose letters stand for themselves, or for a colour.
	formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general|standard)`)
	formatUnit    = regexp.MustCompile(`^(?:[#0,.]*[#0]|General)[\\ ]*"\s*(\pL[^"]*)"`)
)

func (w *workbook) readStyles() error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
		Font uint   `xml:"fontId,attr"`
	}
	var styles struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
		Fonts   []struct {
			Strike *struct {
				Is string `xml:"val,attr"`
			} `xml:"strike"`
		} `xml:"fonts>font"`
	}
	err := w.decode("xl/styles.xml", "styleSheet", &styles)
	date, time := style{date: true}, style{time: true}
	formats := map[int]style{14: date, 15: date, 16: date, 17: date, 22: date, 18: time, 19: time, 20: time, 21: time, 45: time, 46: time, 47: time} // built in
	for _, format := range styles.Formats {
		code := formatLiteral.ReplaceAllString(format.Code, "")
		s := style{date: strings.ContainsAny(code, "dDyY"), time: strings.Contains(code, ":m") || strings.Contains(code, ":s") || strings.Contains(code, ":M")}
		if unit := formatUnit.FindStringSubmatch(format.Code); unit != nil {
			s.unit = strings.TrimSpace(unit[1])
		}
		formats[format.ID] = s
	}
	for _, cell := range styles.Cells {
		s := formats[cell.ID]
		if cell.Font < uint(len(styles.Fonts)) {
			strike := styles.Fonts[cell.Font].Strike
			s.struck = strike != nil && strike.Is != "0" && strike.Is != "false"
		}
		w.styles = append(w.styles, s)
	}
	return err
}

func (w *workbook) styleOf(c sheetCell) style {
	if c.Style < uint(len(w.styles)) {
		return w.styles[c.Style]
	}
	return style{}
}
