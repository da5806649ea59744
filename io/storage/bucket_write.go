//go:build !lite

package storage

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"slices"

	"github.com/edgetol/edgetol/io/fault"
)

// A file is uploaded in parts of this size, this many at once. Together they bound its memory.
const (
	uploadPartBytes = 8 << 20
	uploadParts     = 4
)

// contentType lets a browser show a report or a manifest straight from the bucket.
func contentType(name string) string {
	if extension := path.Ext(name); extension == ".html" || extension == ".json" {
		return mime.TypeByExtension(extension)
	}
	return "application/octet-stream"
}

func (b *bucket) write(ctx context.Context, location string, data []byte) error {
	key := b.key(location)
	if key == "" || key == b.prefix(location) {
		return fault.Input("%s is a directory; add a file name", location)
	}
	return b.explain(ctx, location, b.service.put(ctx, key, data, nil))
}

func (b *bucket) place(ctx context.Context, from, to string) error {
	return b.explain(ctx, to, b.service.copy(ctx, b.key(from), b.key(to)))
}

func (b *bucket) remove(ctx context.Context, dir string, names ...string) error {
	return forEach(ctx, names, func(ctx context.Context, name string) error { return b.delete(ctx, b.prefix(dir)+name) })
}

func (b *bucket) delete(ctx context.Context, key string) error {
	err := b.service.delete(ctx, key)
	if b.statusOf(err) == http.StatusNotFound {
		return nil
	}
	return b.explain(ctx, b.location(key), err)
}

func (b *bucket) removeAll(ctx context.Context, dir string) error {
	var uploadsErr error
	if keeper, ok := b.service.(uploadKeeper); ok {
		uploadsErr = b.explain(ctx, dir, keeper.abortUploads(ctx, b.prefix(dir)))
	}
	var names []string
	for name, err := range b.names(ctx, dir) {
		if err != nil {
			return err
		}
		names = append(names, name)
	}
	err := b.remove(ctx, dir, names...)
	if keeper, ok := b.service.(directoryKeeper); ok && err == nil {
		keeper.removeEmptyDirectories(ctx, b.prefix(dir))
	}
	return cmp.Or(err, uploadsErr)
}

// sync has nothing to do: an object is durable once it is stored.
func (*bucket) sync(context.Context, string, ...string) error { return nil }

// begin stages below the destination, because policies grant rights by prefix.
func (b *bucket) begin(ctx context.Context, s *Staging) error {
	s.Destination = Join(s.Destination)
	s.Work = Join(s.Destination, workName)
	areas, err := s.areas(ctx)
	if err != nil {
		return err
	}
	for _, files := range areas {
		if slices.Contains(files, planName) {
			if err := b.settleLocked(ctx, s); err != nil {
				return err
			}
			break
		}
	}
	if _, _, err := s.admit(ctx); err != nil {
		return err
	}
	return b.write(ctx, s.path(openName), nil)
}

func (b *bucket) settleLocked(ctx context.Context, s *Staging) error {
	ctx, unlock, err := b.lock(ctx, s)
	if err != nil {
		return err
	}
	defer unlock()
	return s.settle(ctx, "")
}

func (*bucket) publish(ctx context.Context, s *Staging, p plan) error {
	return s.publishInPlace(ctx, p)
}

func (b *bucket) create(ctx context.Context, s *Staging, name string) (pendingFile, error) {
	if err := s.checkOpen(ctx); err != nil {
		return nil, err
	}
	uploading, cancel := context.WithCancel(ctx)
	writer, err := b.service.upload(uploading, b.key(s.staged(name)), contentType(name))
	if err != nil {
		cancel()
		return nil, b.explain(ctx, Join(s.Label, name), err)
	}
	return &upload{ctx: ctx, cancel: cancel, bucket: b, staging: s, name: name, writer: writer}, nil
}

// upload is a pendingFile in a bucket.
type upload struct {
	ctx     context.Context
	cancel  func()
	bucket  *bucket
	staging *Staging
	name    string
	writer  io.WriteCloser
	err     error
}

func (u *upload) Write(data []byte) (int, error) {
	if u.err == nil {
		u.err = u.ctx.Err()
	}
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.writer.Write(data)
	u.err = u.explain(err)
	return n, u.err
}

func (u *upload) Close() error {
	if err := u.err; err != nil {
		u.Abort()
		return err
	}
	defer u.cancel()
	err := u.explain(u.writer.Close())
	u.writer, u.err = nil, fs.ErrClosed
	if u.ctx.Err() != nil {
		return u.ctx.Err()
	}
	// If the area was removed during the upload, nobody else will remove this file.
	if open, unknown := u.staging.exists(u.ctx, u.staging.path(openName)); !open && unknown == nil {
		if err := u.bucket.remove(u.ctx, u.staging.path(), stagedName(u.name)); err != nil {
			warn(u.ctx, "could not remove an unfinished file: %v", err)
		}
		return u.staging.errClosed()
	}
	return err
}

func (u *upload) Abort() {
	u.cancel()
	if u.writer != nil {
		_ = u.writer.Close()
		u.writer, u.err = nil, fs.ErrClosed
	}
}

func (u *upload) explain(err error) error {
	return u.bucket.explain(u.ctx, Join(u.staging.Label, u.name), err)
}
