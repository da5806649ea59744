//go:build !lite

package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"sync"
	"time"
)

// leaseTime is how long a lock must stay unchanged before its holder counts as dead. Tests shorten it.
var leaseTime = 20 * time.Second

// lease is a lock kept in an object. It is taken by a conditional write, and its holder keeps rewriting it. Only
// durations are compared, so the machines' clocks need not agree.
type lease struct {
	bucket   *bucket
	location string
	holder   string
	writes   int
	// sent is when the latest write began. No other run can have seen that version for longer.
	sent time.Time
}

func (b *bucket) lock(ctx context.Context, s *Staging) (context.Context, func(), error) {
	l := &lease{bucket: b, location: Join(s.Work, lockName), holder: rand.Text()}
	if err := l.acquire(ctx); err != nil {
		_ = l.release(ctx) // the write may have arrived
		return nil, nil, err
	}
	locked, cancel := context.WithCancelCause(ctx)
	stopped := make(chan error)
	go func() {
		err := l.keep(locked)
		if err != nil {
			cancel(fmt.Errorf("%s: lost the lock, so this run has stopped: %w", s.Label, err))
		}
		stopped <- err
	}()
	return locked, sync.OnceFunc(func() {
		cancel(nil)
		lost := <-stopped
		if err := l.release(ctx); err != nil && lost == nil {
			warn(ctx, "could not remove the lock, which delays the next run by %v: %v", leaseTime, err)
		}
	}), nil
}

func (l *lease) acquire(ctx context.Context) error {
	var seen string
	var since time.Time
	for {
		mine, tag, err := l.look(ctx)
		if mine || err != nil {
			return err
		}
		if tag != seen {
			seen, since = tag, time.Now()
		}
		// Whether the write won shows in the next look, even if its answer was lost.
		if tag == "" || time.Since(since) > leaseTime {
			if _, err := l.write(ctx, tag); err != nil {
				return err
			}
		} else if !pause(ctx, leaseTime/100) {
			return ctx.Err()
		}
	}
}

var errLockTaken = errors.New("another run has taken it, or it was removed; run again once that run has ended")

// keep renews the lease until ctx ends. It returns an error once it is no longer sure to hold the lease, which is some
// time before another run may take it.
func (l *lease) keep(ctx context.Context) error {
	sure := leaseTime * 8 / 10
	until, failure := l.sent.Add(sure), ""
	for pause(ctx, min(leaseTime/10, time.Until(until))) {
		if time.Now().After(until) {
			return fmt.Errorf("it could not be renewed for %v; check the network and run again%s", sure, failure)
		}
		// A request that hangs must leave time for another.
		soon, cancel := context.WithTimeout(ctx, min(sure/2, time.Until(until)))
		won, err := l.renew(soon)
		switch {
		case errors.Is(err, errLockTaken):
			cancel()
			return err
		case won:
			until, failure = l.sent.Add(sure), ""
		case err != nil && soon.Err() == nil:
			failure = " (" + err.Error() + ")"
		}
		cancel()
	}
	return nil
}

func (l *lease) renew(ctx context.Context) (won bool, err error) {
	mine, tag, err := l.look(ctx)
	if err != nil {
		return false, err
	}
	if !mine {
		return false, errLockTaken
	}
	return l.write(ctx, tag)
}

func (l *lease) release(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaseTime/4)
	defer cancel()
	mine, _, err := l.look(ctx)
	if mine {
		err = l.bucket.delete(ctx, l.bucket.key(l.location))
	}
	return err
}

// look returns an empty tag if nobody holds the lock.
func (l *lease) look(ctx context.Context) (mine bool, tag string, err error) {
	data, tag, err := l.bucket.readTagged(ctx, l.location)
	if errors.Is(err, fs.ErrNotExist) {
		return false, "", nil
	}
	return strings.HasPrefix(string(data), l.holder), tag, err
}

// write replaces the version with the given tag, or makes the object if that is empty. Losing a race is no error.
func (l *lease) write(ctx context.Context, tag string) (won bool, err error) {
	l.writes, l.sent = l.writes+1, time.Now()
	key, data := l.bucket.key(l.location), fmt.Appendf(nil, "%s %d\n", l.holder, l.writes)
	err = l.bucket.service.put(ctx, key, data, &tag)
	switch f := l.bucket.service.diagnose(err); {
	case f.advice != "":
	case f.status == http.StatusPreconditionFailed, f.status == http.StatusConflict, f.status == http.StatusNotFound && tag != "":
		return false, nil
	case f.status == http.StatusNotImplemented: // a store without conditional writes
		err = l.bucket.service.put(ctx, key, data, nil)
	}
	return err == nil, l.bucket.explain(ctx, l.location, err)
}

// pause waits, and reports whether ctx is still alive.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
