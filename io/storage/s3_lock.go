package storage

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/feature/s3/transfermanager"
	"gocloud.dev/blob"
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
}

func (b *bucket) lock(ctx context.Context, s *Staging) (context.Context, func(), error) {
	l := &lease{bucket: b, location: Join(s.Work, lockName), holder: rand.Text()}
	if err := l.acquire(ctx); err != nil {
		l.release(ctx) // the write may have arrived
		return nil, nil, err
	}
	locked, cancel := context.WithCancelCause(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		l.keep(locked)
		cancel(fmt.Errorf("%s: lost the lock while publishing; check the network and run again", s.Label))
	}()
	return locked, func() {
		cancel(nil)
		<-stopped
		l.release(ctx)
	}, nil
}

func (l *lease) acquire(ctx context.Context) error {
	var seen string
	var since time.Time
	for {
		mine, etag, err := l.look(ctx)
		if mine || err != nil {
			return err
		}
		if etag != seen {
			seen, since = etag, time.Now()
		}
		// Whether the write won shows in the next look, even if its answer was lost.
		if etag == "" || time.Since(since) > leaseTime {
			if err := l.write(ctx, etag); err != nil {
				return err
			}
		} else if !pause(ctx, leaseTime/100) {
			return ctx.Err()
		}
	}
}

// keep renews the lease until ctx ends, or until it is no longer sure to hold it.
func (l *lease) keep(ctx context.Context) {
	for held := true; held && pause(ctx, leaseTime/10); {
		// Two slow renewals and the pause between them must fit in the lease.
		soon, cancel := context.WithTimeout(ctx, leaseTime*4/10)
		mine, etag, err := l.look(soon)
		held = mine && err == nil && l.write(soon, etag) == nil
		cancel()
	}
}

func (l *lease) release(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaseTime/4)
	defer cancel()
	if mine, _, _ := l.look(ctx); mine {
		_ = l.bucket.blobs.Delete(ctx, l.bucket.key(l.location)) // otherwise it expires
	}
}

// look returns an empty ETag if nobody holds the lock.
func (l *lease) look(ctx context.Context) (mine bool, etag string, err error) {
	data, etag, err := l.bucket.readTagged(ctx, l.location)
	if errors.Is(err, fs.ErrNotExist) {
		return false, "", nil
	}
	return strings.HasPrefix(string(data), l.holder), etag, err
}

// write replaces the version with the given ETag, or makes the object if that is empty. Losing a race is no error.
func (l *lease) write(ctx context.Context, etag string) error {
	l.writes++
	put := func(options blob.WriterOptions) error {
		options.ContentType = "text/plain"
		return l.bucket.blobs.WriteAll(ctx, l.bucket.key(l.location), fmt.Appendf(nil, "%s %d\n", l.holder, l.writes), &options)
	}
	err := put(blob.WriterOptions{IfNotExist: etag == "", BeforeWrite: func(as func(any) bool) error {
		var input *transfermanager.UploadObjectInput
		if etag != "" && as(&input) {
			input.IfMatch = aws.String(etag)
		}
		return nil
	}})
	switch status := statusOf(err); {
	case status == http.StatusPreconditionFailed, status == http.StatusConflict, status == http.StatusNotFound && etag != "":
		return nil
	case status == http.StatusNotImplemented: // a store without conditional writes
		err = put(blob.WriterOptions{})
	}
	return l.bucket.explain(ctx, l.location, err)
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
