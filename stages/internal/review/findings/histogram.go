package findings

import (
	"fmt"

	"github.com/edgetol/edgetol/internal/words"
)

// histogram is a bar chart with a row for each band and a column for each series.
type histogram struct {
	Title, Intro, Heading string
	Series                []string
	Bands                 []band
}

type band struct {
	Label string
	Bars  []bar
}

type bar struct {
	Count, Width string
	Level        Level
}

// addSeries adds a column. Its bars are scaled to its own longest.
func (h *histogram) addSeries(name string, counts []int64, l Level) {
	h.Series = append(h.Series, name)
	var most int64
	for _, n := range counts {
		most = max(most, n)
	}
	for i, n := range counts {
		b := bar{words.Whole(n), "", l}
		if n > 0 {
			b.Width = fmt.Sprintf("%.1f%%", max(100*float64(n)/float64(most), 0.6))
		}
		h.Bands[i].Bars = append(h.Bands[i].Bars, b)
	}
}

func (p *Story) chartMargins(c *census, intro string) {
	if c.inUse() == 0 {
		return
	}
	p.Histogram = &histogram{Title: "How wide the margins are", Intro: intro, Heading: "Margin"}
	for _, b := range marginBands {
		p.Histogram.Bands = append(p.Histogram.Bands, band{Label: b.label})
	}
	p.Histogram.addSeries(p.Words.InUse, c.margins[0][:], Safe)
	if c.levels[Idle] > 0 {
		p.Histogram.addSeries(p.Words.Unused, c.margins[1][:], Idle)
	}
}
