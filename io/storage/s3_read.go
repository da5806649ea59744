//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go/middleware"

	"github.com/edgetol/edgetol/io/fault"
)

func (b *bucket) list(ctx context.Context, location string) ([]Object, error) {
	key := b.key(location)
	// Asking for the object first works without the right to list the bucket.
	var single []Object
	if key != "" && !strings.HasSuffix(key, "/") {
		head, err := b.client.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &b.name, Key: &key})
		// A refused HEAD has no body to say why, so that is left to the listing.
		unclear := []int{http.StatusNotFound, http.StatusForbidden, http.StatusBadRequest}
		if err == nil {
			single = []Object{{b.location(key), path.Base(key), aws.ToInt64(head.ContentLength), versionOf(head.ETag)}}
		} else if !slices.Contains(unclear, statusOf(err)) {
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
		name := (*item.Key)[len(prefix):]
		if matches, _ := pattern.match(name); matches {
			found = append(found, Object{b.location(*item.Key), name, aws.ToInt64(item.Size), versionOf(item.ETag)})
		}
	}
	return found, nil
}

func versionOf(etag *string) string { return strings.Trim(aws.ToString(etag), `"`) }

// objects yields every object with a prefix, page by page, except the markers that consoles make for directories.
func (b *bucket) objects(ctx context.Context, prefix string) iter.Seq2[types.Object, error] {
	return func(yield func(types.Object, error) bool) {
		pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: &prefix})
		for pages.HasMorePages() {
			page, err := pages.NextPage(ctx)
			if err != nil {
				yield(types.Object{}, err)
				return
			}
			for _, item := range page.Contents {
				key := aws.ToString(item.Key)
				if marker := key == "" || strings.HasSuffix(key, "/") || strings.HasSuffix(key, "_$folder$"); !marker && !yield(item, nil) {
					return
				}
			}
		}
	}
}

func (b *bucket) subdirectories(ctx context.Context, dir, start string) (names []string, err error) {
	prefix := b.prefix(dir)
	pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: aws.String(prefix + start), Delimiter: aws.String("/")})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, b.explain(ctx, dir, err)
		}
		for _, below := range page.CommonPrefixes {
			names = append(names, strings.TrimSuffix(strings.TrimPrefix(aws.ToString(below.Prefix), prefix), "/"))
		}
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
			if !yield((*item.Key)[len(prefix):], nil) {
				return
			}
		}
	}
}

// get requests a range, or the whole object if length is negative, and passes the response to consume. That happens
// inside the SDK's retry loop, so a connection that drops in mid-body is retried like any other failure.
func (b *bucket) get(ctx context.Context, key string, offset, length int64, consume func(*s3.GetObjectOutput) error) error {
	step := middleware.DeserializeMiddlewareFunc("ConsumeBody", func(
		ctx context.Context, in middleware.DeserializeInput, next middleware.DeserializeHandler,
	) (middleware.DeserializeOutput, middleware.Metadata, error) {
		out, metadata, err := next.HandleDeserialize(ctx, in)
		if response, ok := out.Result.(*s3.GetObjectOutput); ok && err == nil {
			defer response.Body.Close()
			err = consume(response)
		}
		return out, metadata, err
	})
	input := &s3.GetObjectInput{Bucket: &b.name, Key: &key}
	if length >= 0 {
		input.Range = aws.String(fmt.Sprintf("bytes=%d-%d", offset, offset+length-1))
	}
	_, err := b.client.GetObject(ctx, input, s3.WithAPIOptions(func(stack *middleware.Stack) error {
		return stack.Deserialize.Add(step, middleware.Before)
	}))
	return err
}

func (b *bucket) read(ctx context.Context, location string) ([]byte, error) {
	data, _, err := b.readTagged(ctx, location)
	return data, err
}

func (b *bucket) readTagged(ctx context.Context, location string) (data []byte, etag string, err error) {
	if key := b.key(location); key == "" || strings.HasSuffix(key, "/") {
		return nil, "", notFound(location, "a directory, not a file; check the path")
	}
	err = b.get(ctx, b.key(location), 0, -1, func(response *s3.GetObjectOutput) (err error) {
		etag = aws.ToString(response.ETag)
		data, err = io.ReadAll(response.Body)
		return err
	})
	return data, etag, b.explain(ctx, location, err)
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
	err := f.bucket.get(f.ctx, f.bucket.key(f.object.Path), offset, int64(len(p)), func(response *s3.GetObjectOutput) error {
		// Not every store honours If-Match, but all say which version they send.
		if changed = f.object.Version != "" && versionOf(response.ETag) != f.object.Version; changed {
			return nil
		}
		if offset > 0 && response.ContentRange == nil {
			return errors.New("the server ignores ranges")
		}
		_, err := io.ReadFull(response.Body, p)
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return err
	})
	if changed || statusOf(err) == http.StatusRequestedRangeNotSatisfiable {
		return fault.Input("%s changed while it was being read; run again once it is complete", f.object.Path)
	}
	return f.bucket.explain(f.ctx, f.object.Path, err)
}

func (*bucketFile) Close() error { return nil }
