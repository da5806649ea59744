//go:build browser

package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// startBrowser fails, rather than skips, without Chromium.
func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatalf("these tests need Chromium: %v", err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// makePage runs an analysis with --report, and returns the address of its page.
func makePage(t *testing.T, args ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "result")
	// TestMain has put edgetol on the path.
	if output, err := exec.Command("edgetol", append(args, "--report", "--out", out)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(out, "index.html"))}).String()
}

// tab is an open page.
type tab struct {
	*testing.T
	ctx context.Context

	mutex     sync.Mutex
	problems  []string
	requested bool // the page itself, which shows that requests are seen
}

// openTab opens a page. The test fails if the page writes to the console or asks for anything but itself.
func openTab(ctx context.Context, t *testing.T, address string, before ...chromedp.Action[chromedp.Void]) *tab {
	t.Helper()
	ctx, cancel := chromedp.NewContext(ctx)
	p := &tab{T: t, ctx: ctx}
	t.Cleanup(func() {
		defer cancel()
		if problems := p.takeProblems(); len(problems) > 0 || !p.requested {
			t.Errorf("requests are seen: %v; the page did this:\n%s", p.requested, strings.Join(problems, "\n"))
		}
	})
	err := chromedp.Listen(ctx, func(event any) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL == address {
				p.requested = true
			} else if e.Request.URL != "data:," {
				p.problems = append(p.problems, "request for "+e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			p.problems = append(p.problems, fmt.Sprintf("exception: %+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			p.problems = append(p.problems, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			p.problems = append(p.problems, e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	p.do(slices.Concat([]chromedp.Action[chromedp.Void]{chromedp.EmulateViewport(1280, 900)}, before)...)
	p.do(chromedp.Navigate(address))
	return p
}

// takeProblems returns what the page has done wrong so far.
func (p *tab) takeProblems() (problems []string) {
	evaluate[bool](p, "true") // its answer follows the events before it
	p.mutex.Lock()
	defer p.mutex.Unlock()
	problems, p.problems = p.problems, nil
	return problems
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p *tab, format string, args ...any) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	if err != nil {
		p.Fatal(err)
	}
	return value
}

// shown returns the text of the elements that match and can be seen.
func (p *tab) shown(selector string) []string {
	p.Helper()
	return evaluate[[]string](p, `[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent.trim())`, selector)
}

// shows checks that the elements which can be seen start with these texts, which are separated by "|".
func (p *tab) shows(selector, want string) {
	p.Helper()
	wanted := strings.FieldsFunc(want, func(r rune) bool { return r == '|' })
	if got := p.shown(selector); !slices.EqualFunc(got, wanted, strings.HasPrefix) {
		p.Errorf("%s shows %q, want %q", selector, got, wanted)
	}
}

func (p *tab) click(selector string) {
	p.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}
