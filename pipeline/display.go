package pipeline

import (
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

const (
	lineInterval = 10 * time.Second
	barInterval  = 100 * time.Millisecond
)

func newDisplay(w io.Writer, style Style, quiet bool) display {
	if style == JSON {
		return jsonLines{slog.New(slog.NewJSONHandler(w, nil))}
	}
	if file, ok := w.(*os.File); ok && !quiet && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		progress := mpb.New(mpb.WithOutput(w), mpb.WithWidth(40), mpb.WithRefreshRate(barInterval))
		return &bars{progress}
	}
	return plainLines{log.New(w, "", 0)}
}

// plainLines suit a log file: a short phase leaves nothing in it.
type plainLines struct{ log *log.Logger }

func (d plainLines) watch(p *Phase) func() {
	return every(lineInterval, func() {
		elapsed := time.Since(p.started).Round(time.Second)
		if p.total == 0 {
			d.log.Printf("%s: %v so far", p.name, elapsed)
		} else {
			d.log.Printf("%s: %d%% after %v", p.name, p.percent(), elapsed)
		}
	})
}

func (d plainLines) note(message string) { d.log.Print(message) }
func (d plainLines) warn(message string) { d.log.Print("warning: ", message) }
func (d plainLines) close()              {}

type jsonLines struct{ log *slog.Logger }

func (d jsonLines) watch(p *Phase) func() {
	stop := every(lineInterval, func() { d.log.Info("progress", "phase", p.name, "done", p.done.Load(), "total", p.total) })
	return func() {
		stop()
		d.log.Info("phase ended", "phase", p.name, "seconds", time.Since(p.started).Seconds())
	}
}

func (d jsonLines) note(message string) { d.log.Info(message) }
func (d jsonLines) warn(message string) { d.log.Warn(message) }
func (d jsonLines) close()              {}

// bars draw a bar for each phase that lasts long enough to be seen, and remove it when the phase ends.
type bars struct {
	progress *mpb.Progress
}

func (d *bars) watch(p *Phase) func() {
	var bar *mpb.Bar
	stop := every(barInterval, func() {
		if bar == nil {
			bar = d.newBar(p)
		}
		bar.SetCurrent(min(p.percent(), 99))
	})
	return func() {
		stop()
		if bar != nil {
			bar.Abort(true)
			bar.Wait()
		}
	}
}

func (d *bars) newBar(p *Phase) *mpb.Bar {
	var style mpb.BarFillerBuilder = mpb.BarStyle()
	if p.total == 0 {
		style = mpb.SpinnerStyle().PositionLeft()
	}
	status := decor.Any(func(decor.Statistics) string {
		elapsed := time.Since(p.started).Seconds()
		if p.total == 0 {
			return fmt.Sprintf("      %.1fs", elapsed)
		}
		return fmt.Sprintf(" %3d%% %.1fs", p.percent(), elapsed)
	})
	return d.progress.New(100, style, mpb.PrependDecorators(decor.Name(fmt.Sprintf("%-18s", p.name))), mpb.AppendDecorators(status))
}

// Messages go through the bars' own writer, which puts them above the bars.
func (d *bars) note(message string) { fmt.Fprintln(d.progress, message) }
func (d *bars) warn(message string) { d.note("warning: " + message) }
func (d *bars) close()              { d.progress.Wait() }
