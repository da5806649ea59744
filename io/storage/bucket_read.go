//go:build !lite

package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

func (b *bucket) list(ctx context.Context, location string) ([]Object, error) {
	key := b.key(location)
	// Asking for the object first works without the right to list the bucket.
	var single []Object
	if key != "" && !strings.HasSuffix(key, "/") {
		head, err := b.service.stat(ctx, key)
		// A refused HEAD has no body to say why, so that is left to the listing.
		unclear := []int{http.StatusNotFound, http.StatusForbidden, http.StatusBadRequest}
		if err == nil && !head.directory {
			single = []Object{{b.location(key), path.Base(key), head.size, versionOf(head.tag)}}
		} else if err != nil && !slices.Contains(unclear, b.statusOf(err)) {
			return nil, b.explain(ctx, location, err)
		}
		if len(single) > 0 && single[0].Size > 0 { // an empty object may only mark a directory
			return single, nil
		}
	}
	found, err := b.collect(ctx, b.prefix(location), nil)
	if len(found) == 0 && len(single) > 0 {
		return single, nil
	}
	if len(found) > 0 || err != nil {
		return found, b.explain(ctx, location, err)
	}
	prefix, pattern, err := cutGlob(key)
	if err != nil || len(pattern) == 0 {
		return nil, err
	}
	found, err = b.collect(ctx, prefix, pattern)
	return found, b.explain(ctx, location, err)
}

// collect returns the objects below a prefix that match the pattern.
func (b *bucket) collect(ctx context.Context, prefix string, pattern glob) ([]Object, error) {
	var found []Object
	for item, err := range b.objects(ctx, prefix+pattern.literalStart()) {
		if err != nil {
			return nil, err
		}
		name := item.key[len(prefix):]
		if matches, _ := pattern.match(name); matches {
			found = append(found, Object{b.location(item.key), name, item.size, versionOf(item.tag)})
		}
	}
	return found, nil
}

func versionOf(tag string) string { return strings.Trim(tag, `"`) }

// objects yields every object with a prefix, except directories and the markers that consoles make for them.
func (b *bucket) objects(ctx context.Context, prefix string) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		err := b.service.list(ctx, prefix, false, func(item entry) bool {
			marker := item.directory || item.key == "" || strings.HasSuffix(item.key, "/") || strings.HasSuffix(item.key, "_$folder$")
			return marker || yield(item, nil)
		})
		if err != nil {
			yield(entry{}, err)
		}
	}
}

func (b *bucket) subdirectories(ctx context.Context, dir, start string) (names []string, err error) {
	prefix := b.prefix(dir)
	err = b.service.list(ctx, prefix+start, true, func(item entry) bool {
		if item.directory {
			names = append(names, strings.TrimSuffix(strings.TrimPrefix(item.key, prefix), "/"))
		}
		return true
	})
	if err != nil {
		return nil, b.explain(ctx, dir, err)
	}
	return names, nil
}

func (b *bucket) names(ctx context.Context, dir string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		prefix := b.prefix(dir)
		for item, err := range b.objects(ctx, prefix) {
			if err != nil {
				yield("", b.explain(ctx, dir, err))
				return
			}
			if !yield(item.key[len(prefix):], nil) {
				return
			}
		}
	}
}

func (b *bucket) read(ctx context.Context, location string) ([]byte, error) {
	data, _, err := b.readTagged(ctx, location)
	return data, err
}

func (b *bucket) readTagged(ctx context.Context, location string) (data []byte, tag string, err error) {
	if key := b.key(location); key == "" || strings.HasSuffix(key, "/") {
		return nil, "", notFound(location, "a directory, not a file; check the path")
	}
	err = b.service.get(ctx, b.key(location), 0, -1, func(response download) (err error) {
		tag = response.tag
		data, err = io.ReadAll(response.body)
		return err
	})
	return data, tag, b.explain(ctx, location, err)
}

func (b *bucket) open(ctx context.Context, object Object) (File, error) {
	return &bucketFile{ctx, b, object}, nil
}

type bucketFile struct {
	ctx    context.Context
	bucket *bucket
	object Object
}

func (f *bucketFile) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, &fs.PathError{Op: "read", Path: f.object.Path, Err: fs.ErrInvalid}
	}
	n := max(0, min(int64(len(p)), f.object.Size-offset))
	if n > 0 {
		if err := f.fill(p[:n], offset); err != nil {
			return 0, err
		}
	}
	if int(n) < len(p) {
		return int(n), io.EOF
	}
	return int(n), nil
}

func (f *bucketFile) fill(p []byte, offset int64) error {
	changed := false
	err := f.bucket.service.get(f.ctx, f.bucket.key(f.object.Path), offset, int64(len(p)), func(response download) error {
		// Not every store honours If-Match, but all say which version they send.
		if changed = f.object.Version != "" && versionOf(response.tag) != f.object.Version; changed {
			return nil
		}
		if offset > 0 && !response.partial {
			return errors.New("the server ignores ranges")
		}
		_, err := io.ReadFull(response.body, p)
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return err
	})
	if changed || f.bucket.statusOf(err) == http.StatusRequestedRangeNotSatisfiable {
		return fault.Input("%s changed while it was being read; run again once it is complete", f.object.Path)
	}
	return f.bucket.explain(f.ctx, f.object.Path, err)
}

func (*bucketFile) Close() error { return nil }
