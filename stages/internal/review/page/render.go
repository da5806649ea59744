package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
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
	data, err := json.Marshal(p.Script)
	return template.JS(data), err
}
