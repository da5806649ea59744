//go:build cluster && unix

package main

import (
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

// storesTolerances is true of a request by which a task, in the middle of its work, stores a part of that table.
func storesTolerances(request *http.Request) bool {
	return request.Method != http.MethodGet && strings.Contains(request.URL.Path, "tolerances") && strings.HasSuffix(request.URL.Path, ".staged")
}

// strike does something to the first worker that stores tolerances, whose request is lost. The channel gets that worker.
func strike(r *rig, do func(worker *process)) <-chan *process {
	struck, done := make(chan *process, 1), false
	r.s3.Inject(func(request *http.Request) fakes3.Fault {
		if done || !storesTolerances(request) {
			return fakes3.None
		}
		do(r.sender(request))
		done = true
		struck <- r.sender(request)
		return fakes3.Dropped
	})
	return struck
}

// hold keeps the run in the middle of its work, by refusing to store tolerances until release is called.
func hold(r *rig) (reached func() bool, release func()) {
	var refused, released atomic.Bool
	r.s3.Inject(func(request *http.Request) fakes3.Fault {
		if released.Load() || !storesTolerances(request) {
			return fakes3.None
		}
		refused.Store(true)
		return fakes3.Unavailable
	})
	return refused.Load, func() { released.Store(true) }
}

func (s scene) workerKilled(r *rig) {
	results, struck := r.s3.URL("killed"), strike(r, (*process).kill)
	s.submit(r, results).exits(0)
	if len(struck) == 0 {
		r.Error("no worker was killed")
	}
	s.expect(r, results)
}

// workerStalled has a task go on after another attempt has taken its place, and the result has been committed.
func (s scene) workerStalled(r *rig) {
	results, struck := r.s3.URL("stalled"), strike(r, func(worker *process) { _ = worker.Process.Signal(syscall.SIGSTOP) })
	s.submit(r, results).exits(0)
	if len(struck) == 0 {
		r.Fatal("no worker was stalled")
	}
	slow := <-struck
	before := len(slow.text())
	r.must(slow.Process.Signal(syscall.SIGCONT))
	r.await("the stalled task to end", func() bool { return strings.Contains(slow.text()[before:], "write tolerances") })
	s.expect(r, results)
}

func (s scene) workerStopped(r *rig) {
	results := r.s3.URL("stopped")
	reached, release := hold(r)
	submitter := s.submit(r, results)
	r.await("the tolerances", reached)
	for _, worker := range r.workers {
		r.must(worker.Process.Signal(syscall.SIGTERM))
	}
	for _, worker := range r.workers {
		worker.exits(0)
	}
	release()
	r.start(nil, "worker")
	if submitter.exits(0).said("a worker was lost") {
		r.Error("a stopped worker did not hand its task back")
	}
	s.expect(r, results)
}

func (s scene) storageErrors(r *rig) {
	// Beside errors that pass at once, one outage lasts until a task has failed.
	results, flaky := r.s3.URL("flaky"), fakes3.Flaky()
	taskFailed := func() bool {
		return slices.ContainsFunc(r.workers, func(w *process) bool { return w.said("warning: ") })
	}
	r.s3.Inject(func(request *http.Request) fakes3.Fault {
		if storesTolerances(request) && !taskFailed() {
			return fakes3.Unavailable
		}
		return flaky(request)
	})
	s.submit(r, results).exits(0)
	r.s3.Inject(nil)
	if !taskFailed() {
		r.Error("no task failed")
	}
	s.expect(r, results)
}

func (s scene) submitterKilled(r *rig) {
	results := r.s3.URL("attached")
	reached, release := hold(r)
	first := s.submit(r, results)
	r.await("the tolerances", reached)
	first.kill()
	second := s.submit(r, results)
	second.await("Attached to the workflow")
	release()
	second.exits(0)
	s.expect(r, results)
	begun := 0
	for _, worker := range r.workers {
		begun += strings.Count(worker.text(), ": begin ")
	}
	if wrote := strings.Count(second.text(), "Wrote "); begun != 4 || wrote != 4 {
		r.Errorf("of 4 analyses, %d were begun and %d announced", begun, wrote)
	}
}

func (s scene) interrupted(r *rig) {
	reached, _ := hold(r)
	submitter := s.submit(r, r.s3.URL("interrupted"))
	r.await("the tolerances", reached)
	r.must(submitter.Process.Signal(os.Interrupt))
	submitter.exits(130)
	for name := range r.s3.Files(r, "interrupted") {
		r.Errorf("%s was left behind", name)
	}
}
