package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// chart is lines of values over n = 2^smallestLog to 2^largestLog.
type chart struct {
	title  string
	series []series
}

type series struct {
	name   string
	values []float64
}

const chartWidth, plotWidth, plotHeight = 400, 330, 180

// drawCharts returns an SVG picture of charts side by side.
func drawCharts(charts ...chart) string {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="280" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="white"/>`+"\n", chartWidth*len(charts))
	for i, c := range charts {
		fmt.Fprintf(&svg, `<g transform="translate(%d 40)">`+"\n", chartWidth*i+45)
		c.draw(&svg)
		svg.WriteString("</g>\n")
	}
	return svg.String() + "</svg>\n"
}

func (c chart) draw(svg *strings.Builder) {
	top := 0.0
	for _, s := range c.series {
		top = max(top, slices.Max(s.values))
	}
	const gridLines = 4
	step := math.Ceil(top / gridLines)
	x := func(i int) int { return i * plotWidth / (largestLog - smallestLog) }
	y := func(value float64) float64 { return plotHeight * (1 - value/(step*gridLines)) }

	fmt.Fprintf(svg, `<text y="-18" font-size="14">%s</text>`+"\n", c.title)
	for line := range gridLines + 1 {
		value := step * float64(line)
		fmt.Fprintf(svg, `<path d="M0 %.0fh%d" stroke="#ddd"/><text x="-8" y="%.0f" text-anchor="end">%v</text>`+"\n", y(value), plotWidth, y(value)+4, value)
	}
	for log := smallestLog; log <= largestLog; log += 2 {
		fmt.Fprintf(svg, `<text x="%d" y="%d" text-anchor="middle">n=2<tspan dy="-5" font-size="9">%d</tspan></text>`+"\n", x(log-smallestLog), plotHeight+20, log)
	}
	for i, s := range c.series {
		colour, points := []string{"#0072b2", "#d55e00", "#009e73"}[i%3], ""
		for at, value := range s.values {
			points += fmt.Sprintf("%d,%.1f ", x(at), y(value))
		}
		fmt.Fprintf(svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", points, colour)
		fmt.Fprintf(svg, `<text x="%d" y="%d" fill="%s">━ %s</text>`+"\n", 110*i, plotHeight+46, colour, s.name)
	}
}
