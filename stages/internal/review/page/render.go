package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/edgetol/edgetol/internal/words"
)

//go:embed assets
var assets embed.FS

// asset joins files. A browser hashes inline code after making its line ends plain, so they must be plain here too.
func asset(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		data, _ := assets.ReadFile("assets/" + name) // they are embedded
		text.Write(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")))
	}
	return text.String()
}

func hash(code string) string {
	sum := sha256.Sum256([]byte(code))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

var pageTemplate = sync.OnceValue(func() *template.Template {
	style, script := asset("page.css"), asset("page.js", "tables.js", "drawing.js", "chart.js")
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
		// The page can load nothing and run nothing but its own style and script.
		"policy": func() string {
			return "default-src 'none'; style-src " + hash(style) + "; script-src " + hash(script) +
				"; img-src data:; base-uri 'none'; form-action 'none'"
		},
		"plural": func(thing string, n int) string { return words.Count(n, thing) },
	}).Parse(asset("page.html")))
})

func (p *page) render() ([]byte, error) {
	var html bytes.Buffer
	err := pageTemplate().Execute(&html, p)
	return html.Bytes(), err
}

// Data is for the script. Marshal escapes what could end a script element.
func (p *page) Data() (template.JS, error) {
	data, err := json.Marshal(p.data)
	return template.JS(data), err
}

// Charts lists the charts that the reader can choose from.
func (p *page) Charts() []chart { return p.data.Charts }

// scriptData has the types that assets/page.js describes.
type scriptData struct {
	Edges   []edgeData `json:"edges"`
	Charts  []chart    `json:"charts"`
	indexOf map[int64]int
}

type edgeData struct {
	Name   string `json:"name"`
	Link   string `json:"link"`
	Weight string `json:"weight"`
	Note   string `json:"note,omitempty"`
}

// chart shows some edges' weights inside their ranges.
type chart struct {
	Label   string `json:"label"`
	Caption string `json:"caption"`
	// Mark, if set, is a weight to draw a line at.
	Mark      *figure      `json:"mark,omitempty"`
	MarkLabel string       `json:"markLabel,omitempty"`
	Groups    []chartGroup `json:"groups"`
}

type chartGroup struct {
	Title string     `json:"title"`
	Rows  []chartRow `json:"rows"`
}

type chartRow struct {
	Edge int `json:"edge"`
	// Link, if set, has the ends in the order that the route passes them.
	Link   string `json:"link,omitempty"`
	Step   int64  `json:"step,omitempty"`
	Weight figure `json:"weight"`
	Min    figure `json:"min"`
	Max    figure `json:"max"`
	Level  string `json:"level"`
	Note   string `json:"note"`
}

// figure is a number to plot. JSON has no infinity, but a browser reads a number that is too large as one.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	switch x := float64(f); {
	case math.IsInf(x, -1):
		return []byte("-1e999"), nil
	case math.IsInf(x, 1) || math.IsNaN(x):
		return []byte("1e999"), nil
	default:
		return strconv.AppendFloat(nil, x, 'g', 12, 64), nil
	}
}

// register gives an edge to the script, once, and returns its index there.
func (p *page) register(e *edge) int {
	index, known := p.data.indexOf[e.row]
	if !known {
		index = len(p.data.Edges)
		p.data.indexOf[e.row] = index
		p.data.Edges = append(p.data.Edges, edgeData{Name: p.label(e.id, e.row), Link: p.link(e.src, e.dst), Weight: words.Figure(e.weight)})
	}
	return index
}
