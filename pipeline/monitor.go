package pipeline

import (
	"context"
	"io"
	"runtime/trace"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Style is how a Monitor shows itself.
type Style int

// The styles. Text draws bars on a terminal, and prints occasional plain lines elsewhere.
const (
	Text Style = iota
	JSON
)

// Monitor times the phases of a run and shows their progress, with notes and warnings.
// It is safe for concurrent use.
type Monitor struct {
	display display
	quiet   bool

	mu    sync.Mutex
	times []PhaseTime
}

// PhaseTime is how long a phase took.
type PhaseTime struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
}

// display is one way to show a run.
type display interface {
	// watch shows a phase's progress until stop is called.
	watch(phase *Phase) (stop func())
	note(message string)
	warn(message string)
	close()
}

// NewMonitor returns a monitor that writes to w, which may be nil. A quiet one shows only warnings. Close it after use.
func NewMonitor(w io.Writer, style Style, quiet bool) *Monitor {
	if w == nil {
		w = io.Discard
	}
	return &Monitor{display: newDisplay(w, style, quiet), quiet: quiet}
}

// Note tells the user something about the run.
func (m *Monitor) Note(message string) {
	if !m.quiet {
		m.display.note(message)
	}
}

// Warn tells the user something that may make the result wrong for them.
func (m *Monitor) Warn(message string) { m.display.warn(message) }

// Times returns the phases that have ended, in that order.
func (m *Monitor) Times() []PhaseTime {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.times)
}

// Close clears the display. Every phase must have ended.
func (m *Monitor) Close() { m.display.close() }

// Phase is a named part of a run.
type Phase struct {
	monitor *Monitor
	name    string
	total   int64
	done    atomic.Int64
	started time.Time
	region  *trace.Region
	stop    func()
}

// Start begins a phase of total units of work, or 0 if that is not known. The same goroutine must End it.
func (m *Monitor) Start(name string, total int64) *Phase {
	p := &Phase{monitor: m, name: name, total: total, started: time.Now(),
		region: trace.StartRegion(context.Background(), name), stop: func() {}}
	if !m.quiet {
		p.stop = m.display.watch(p)
	}
	return p
}

// Add counts work as done. Any goroutine may call it.
func (p *Phase) Add(units int64) { p.done.Add(units) }

// End records the phase's time.
func (p *Phase) End() {
	p.region.End()
	seconds := time.Since(p.started).Round(100 * time.Microsecond).Seconds()
	p.stop()
	p.monitor.mu.Lock()
	defer p.monitor.mu.Unlock()
	p.monitor.times = append(p.monitor.times, PhaseTime{p.name, seconds})
}

func (p *Phase) percent() int64 { return min(100, 100*p.done.Load()/max(p.total, 1)) }

// every calls tick at an interval until stop is called, which waits for the last call to return.
func every(interval time.Duration, tick func()) (stop func()) {
	stopping := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				tick()
			case <-stopping:
				return
			}
		}
	})
	return func() {
		close(stopping)
		ticking.Wait()
	}
}
