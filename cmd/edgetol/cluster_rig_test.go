//go:build cluster && unix

package main

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/edgetol/edgetol/testdata/fakes3"
	"github.com/edgetol/edgetol/testdata/testserver"
)

// patience is how long a test waits for anything, on however busy a machine.
const patience = 5 * time.Minute

// rig is a Temporal server and an S3 server, both on loopback, and a directory. Each test has its own queue and workers.
type rig struct {
	*testing.T
	server   *testserver.Server
	temporal client.Client
	s3       *fakes3.Server
	dir      string
	workers  []*process
}

func newRig(t *testing.T) *rig {
	r := &rig{T: t, s3: fakes3.Start(t), dir: t.TempDir()}
	var err error
	r.server, err = testserver.Start("../..")
	r.must(err)
	t.Cleanup(func() { r.must(r.server.Stop()) })
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "TEMPORAL_") {
			t.Setenv(name, "") // restores it afterwards
			r.must(os.Unsetenv(name))
		}
	}
	t.Setenv("TEMPORAL_CONFIG_FILE", os.DevNull)
	t.Setenv("TEMPORAL_ADDRESS", r.server.Address)
	t.Setenv("TEMPORAL_NAMESPACE", r.server.Namespace)
	r.temporal, err = client.Dial(client.Options{HostPort: r.server.Address, Namespace: r.server.Namespace,
		Logger: log.NewStructuredLogger(slog.New(slog.DiscardHandler))})
	r.must(err)
	t.Cleanup(r.temporal.Close)
	return r
}

// test runs a test with three workers.
func (r *rig) test(name string, test func(*rig)) {
	r.Run(name, func(t *testing.T) {
		own := *r
		own.T = t
		t.Setenv("TEMPORAL_TASK_QUEUE", t.Name())
		t.Cleanup(func() { r.s3.Inject(nil) })
		for i := range 3 {
			// The key tells the S3 server's faults which worker a request is from.
			own.workers = append(own.workers, own.start([]string{fmt.Sprint("AWS_ACCESS_KEY_ID=WORKER", i)}, "worker"))
		}
		for _, worker := range own.workers {
			worker.await("Taking tasks")
		}
		test(&own)
	})
}

// sender returns the worker that has sent a request, or nil.
func (r *rig) sender(request *http.Request) *process {
	for i, worker := range r.workers {
		if strings.Contains(request.Header.Get("Authorization"), fmt.Sprint("=WORKER", i, "/")) {
			return worker
		}
	}
	return nil
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) path(name string) string { return filepath.Join(r.dir, name) }

func (r *rig) write(name, text string) {
	r.must(os.MkdirAll(filepath.Dir(r.path(name)), 0o777))
	r.must(os.WriteFile(r.path(name), []byte(text), 0o666))
}

func (r *rig) await(what string, holds func() bool) {
	r.Helper()
	for start := time.Now(); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > patience {
			r.Fatal("gave up waiting for ", what)
		}
	}
}

// submit starts edgetol run on the cluster.
func (r *rig) submit(args ...string) *process {
	return r.start(nil, append([]string{"run", "--cluster", r.server.Address}, args...)...)
}

// edgetol runs a command that must succeed.
func (r *rig) edgetol(args ...string) {
	r.Helper()
	r.start(nil, args...).exits(0)
}

// process is a running edgetol, with all that it has printed.
type process struct {
	*exec.Cmd
	rig   *rig
	ended chan struct{}

	mu     sync.Mutex
	output bytes.Buffer
}

func (r *rig) start(env []string, args ...string) *process {
	p := &process{Cmd: exec.Command("edgetol", args...), rig: r, ended: make(chan struct{})}
	p.Dir, p.Env, p.Stdout, p.Stderr = r.dir, append(os.Environ(), env...), p, p
	r.must(p.Start())
	go func() {
		defer close(p.ended)
		_ = p.Wait() // exits looks at the code
	}()
	r.Cleanup(func() {
		p.kill()
		if r.Failed() {
			text := p.text()
			r.Logf("edgetol %v printed:\n%s", args, text[max(0, len(text)-4000):])
		}
	})
	return p
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(data)
}

func (p *process) text() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

func (p *process) said(text string) bool { return strings.Contains(p.text(), text) }

func (p *process) await(text string) {
	p.rig.Helper()
	p.rig.await(text, func() bool {
		select {
		case <-p.ended:
			p.printed(text)
			return true
		default:
			return p.said(text)
		}
	})
}

func (p *process) printed(texts ...string) {
	p.rig.Helper()
	for _, text := range texts {
		if !p.said(text) {
			p.rig.Fatalf("%v did not print %q", p.Args, text)
		}
	}
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	<-p.ended
}

func (p *process) exits(code int) *process {
	p.rig.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.rig.Fatalf("%v did not end", p.Args)
	}
	if got := p.ProcessState.ExitCode(); got != code {
		p.rig.Fatalf("%v exited with %d, want %d", p.Args, got, code)
	}
	return p
}
