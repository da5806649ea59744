package findings

import (
	"fmt"
	"math"
	"strconv"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/stages/internal/chance"
)

// downtime is a pair's minutes a year without a route, with their 95% interval.
type downtime struct {
	minutes, low, high float64
	outages            int
}

func (f *sweep) downtimeOf(pair *sweptPair) downtime {
	outages := int(math.Round(pair.shareCut * float64(f.job.MonteCarlo)))
	low, high := chance.Interval(outages, f.job.MonteCarlo)
	return downtime{pair.shareCut * chance.MinutesInYear, low * chance.MinutesInYear, high * chance.MinutesInYear, outages}
}

// roughly shows an estimate to three digits, which is more than draws mostly warrant.
func roughly(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return words.Figure(x)
}

func (d downtime) interval() string { return roughly(d.low) + " to " + roughly(d.high) }

// availability shows the share of the time that is up, with two digits after its nines. Without an outage, that is its least.
func (d downtime) availability() string {
	share, prefix := d.minutes/chance.MinutesInYear, ""
	if share == 0 {
		share, prefix = d.high/chance.MinutesInYear, "over "
	}
	return prefix + strconv.FormatFloat(100*(1-share), 'f', max(int(-math.Log10(share)), 1), 64) + "%"
}

// downtimeHeadline is for draws whose probabilities are shares of the time.
func (f *sweep) downtimeHeadline(p *Story) {
	if len(f.listed) == 0 {
		return
	}
	worst := f.listed[0]
	d, name := f.downtimeOf(worst.sweptPair), p.pairCell(worst.name).Detail
	switch {
	case d.outages == 0:
		p.Verdict = fmt.Sprintf("No draw cuts a pair off, so each is likely down for less than %s minutes a year.", roughly(d.high))
	case d.outages < chance.EnoughHits:
		p.Verdict = fmt.Sprintf("The draws are too few to say more than that %s is down for %s minutes a year.", name, d.interval())
	default:
		p.Verdict = fmt.Sprintf("The least available pair, %s, is down for about %s minutes a year.", name, roughly(d.minutes))
	}
	p.Term, p.Definition = "A scenario", "is one random moment, at which each edge is down for its share of the time. "+
		"A range of minutes is a 95% interval: it narrows with more draws."
	p.WorryTitle, p.Worries = "The least available pairs", nil
	for _, pair := range f.listed[:min(len(f.listed), worries)] {
		d, name, level := f.downtimeOf(pair.sweptPair), p.pairCell(pair.name), Critical
		why := fmt.Sprintf("Down for %s minutes a year.", d.interval())
		if d.outages == 0 {
			level, why = Safe, fmt.Sprintf("Cut off in no draw: under %s minutes a year.", roughly(d.high))
		}
		p.Worries = append(p.Worries, worry{Name: name.Text, Link: name.Detail, Level: level, Row: -1, Why: why})
	}
}

func (f *sweep) listDowntime(p *Story) {
	l := &Listing{ID: "downtime", Title: "Downtime", Empty: "No pair has a route.",
		Intro: "Minutes a year that each pair is cut off, if each probability of failure is a share of the time."}
	l.columns("Pair", ">Minutes a year", ">95% interval", ">Availability", ">Outages drawn")
	for _, pair := range f.listed {
		d := f.downtimeOf(pair.sweptPair)
		outages := countCell(d.outages)
		if d.outages < chance.EnoughHits {
			outages.Detail = "too few"
		}
		l.Rows = append(l.Rows, []Cell{p.pairCell(pair.name), keyed(roughly(d.minutes), d.minutes), keyed(d.interval(), d.high),
			keyed(d.availability(), -d.minutes), outages})
	}
	l.outOf(p, int64(len(f.pairs)), "pairs with a route", "pairs")
	p.add(l)
}
