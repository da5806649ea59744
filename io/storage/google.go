//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"sync/atomic"

	gcs "cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"gocloud.dev/blob"
	"gocloud.dev/blob/gcsblob"
	"gocloud.dev/gcp"
	"golang.org/x/oauth2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"
	"google.golang.org/api/option"
)

// google is a bucket of Google Cloud Storage. Its tags are generations.
type google struct {
	blobs  *blob.Bucket
	bucket *gcs.BucketHandle
}

const noGoogleCredentials = "found no working Google credentials; run gcloud auth application-default login, or set " +
	"GOOGLE_APPLICATION_CREDENTIALS, or add ?anonymous=true for a public bucket"

// connectGoogle does not use gocloud's URL opener, which prints to standard output when it finds no credentials.
func connectGoogle(ctx context.Context, at address, settings url.Values) (service, error) {
	ctx = context.WithoutCancel(ctx) // tokens are renewed under it
	anonymous, err := isAnonymous(settings)
	if err != nil {
		return nil, err
	}
	web := gcp.NewAnonymousHTTPClient(asStored{newTransport()})
	if !anonymous && os.Getenv("STORAGE_EMULATOR_HOST") == "" {
		credentials, err := gcp.DefaultCredentials(ctx)
		if err != nil {
			return nil, credentialsError{err, noGoogleCredentials}
		}
		tokens := googleTokens{credentials.TokenSource}
		if _, err := tokens.Token(); err != nil {
			return nil, err
		}
		web.Transport = &oauth2.Transport{Base: web.Transport, Source: tokens}
	}
	// The transport signs the requests, so the SDK has no credentials to look for.
	client, err := gcs.NewClient(ctx, option.WithHTTPClient(&web.Client), option.WithoutAuthentication(),
		gcs.WithJSONReads(), gcs.WithDisabledClientMetrics())
	if err != nil {
		return nil, err
	}
	// By default only conditional changes are retried, but each of ours may be repeated. A pause is half its limit on average.
	client.SetRetry(gcs.WithPolicy(gcs.RetryAlways), gcs.WithMaxAttempts(maxAttempts), gcs.WithErrorFunc(googleMayRecover),
		gcs.WithBackoff(gax.Backoff{Initial: 2 * firstPause, Max: longestPause}))
	blobs, err := gcsblob.OpenBucket(ctx, nil, at.bucket, &gcsblob.Options{Client: client})
	return &google{blobs, client.Bucket(at.bucket)}, err
}

// asStored keeps Google from unpacking an object whose encoding is gzip, in which case it ignores ranges. The SDK's own
// option for that fails with JSON reads.
type asStored struct{ base http.RoundTripper }

func (t asStored) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Query().Get("alt") == "media" {
		request = request.Clone(request.Context())
		request.Header.Set("Accept-Encoding", "gzip")
	}
	return t.base.RoundTrip(request)
}

func isAnonymous(settings url.Values) (bool, error) {
	anonymous, err := strconv.ParseBool(settings.Get("anonymous"))
	if err != nil && settings.Has("anonymous") {
		return false, errors.New("anonymous must be true or false")
	}
	return anonymous, nil
}

type googleTokens struct{ source oauth2.TokenSource }

func (t googleTokens) Token() (*oauth2.Token, error) {
	token, err := t.source.Token()
	if err != nil {
		return nil, credentialsError{err, noGoogleCredentials}
	}
	return token, nil
}

func googleMayRecover(err error) bool {
	_, unanswered := errors.AsType[*url.Error](err)
	return unanswered || gcs.ShouldRetry(err)
}

func googleEntry(object *gcs.ObjectAttrs) entry {
	if object.Prefix != "" {
		return entry{key: object.Prefix, directory: true}
	}
	return entry{key: object.Name, size: object.Size, tag: strconv.FormatInt(object.Generation, 10), modified: object.Updated}
}

func (g *google) stat(ctx context.Context, key string) (entry, error) {
	object, err := g.bucket.Object(key).Attrs(ctx)
	if err != nil {
		return entry{}, err
	}
	return googleEntry(object), nil
}

func (g *google) list(ctx context.Context, prefix string, oneLevel bool, yield func(entry) bool) error {
	query := &gcs.Query{Prefix: prefix, Projection: gcs.ProjectionNoACL}
	if oneLevel {
		query.Delimiter = "/"
	}
	if err := query.SetAttrSelection([]string{"Name", "Size", "Generation", "Updated"}); err != nil {
		return err
	}
	objects := g.bucket.Objects(ctx, query)
	objects.PageInfo().MaxSize = int(pageSize)
	for {
		object, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			return nil
		}
		if err != nil || !yield(googleEntry(object)) {
			return err
		}
	}
}

func (g *google) get(ctx context.Context, key string, offset, length int64, consume func(download) error) error {
	reader, err := g.bucket.Object(key).NewRangeReader(withConsumer(ctx, "X-Goog-Generation", consume), offset, length)
	if err != nil {
		return err
	}
	return reader.Close()
}

// writerOptions put back the key, in which gocloud rewrites "../" and line ends.
func (g *google) writerOptions(key, contentType string, bufferBytes int, conditions gcs.Conditions) *blob.WriterOptions {
	// The SDK's limit on attempts does not apply to uploads, which it would try for ever.
	var failures atomic.Int64
	object := g.bucket.Object(key).Retryer(gcs.WithErrorFunc(func(err error) bool {
		if err == nil {
			failures.Store(0)
		}
		return googleMayRecover(err) && failures.Add(1) < int64(maxAttempts)
	}))
	if conditions != (gcs.Conditions{}) {
		object = object.If(conditions)
	}
	return &blob.WriterOptions{ContentType: contentType, BufferSize: bufferBytes, BeforeWrite: func(as func(any) bool) error {
		var handle **gcs.ObjectHandle
		if !as(&handle) {
			return errors.ErrUnsupported
		}
		*handle = object
		return nil
	}}
}

func (g *google) put(ctx context.Context, key string, data []byte, replaces *string) (err error) {
	conditions := gcs.Conditions{DoesNotExist: replaces != nil && *replaces == ""}
	if value(replaces) != "" {
		if conditions.GenerationMatch, err = strconv.ParseInt(*replaces, 10, 64); err != nil {
			return fmt.Errorf("the server gave no generation: %w", err)
		}
	}
	// Without a buffer, nothing could be sent again.
	return g.blobs.WriteAll(ctx, key, data, g.writerOptions(key, contentType(key), min(len(data)+1, uploadPartBytes), conditions))
}

func (g *google) upload(ctx context.Context, key, contentType string) (io.WriteCloser, error) {
	return g.blobs.NewWriter(ctx, key, g.writerOptions(key, contentType, uploadPartBytes, gcs.Conditions{}))
}

// copy is a rewrite, which the SDK calls again until the server says that it is done.
func (g *google) copy(ctx context.Context, from, to string) error {
	_, err := g.bucket.Object(to).CopierFrom(g.bucket.Object(from)).Run(ctx)
	return err
}

func (g *google) delete(ctx context.Context, key string) error {
	return g.bucket.Object(key).Delete(ctx)
}

func (*google) diagnose(err error) failure {
	f := failure{cause: err}
	if answer, ok := errors.AsType[*googleapi.Error](err); ok {
		f.status, f.code = answer.Code, http.StatusText(answer.Code)
		if len(answer.Errors) > 0 {
			f.code = answer.Errors[0].Reason
		}
	}
	switch {
	case errors.Is(err, gcs.ErrBucketNotExist):
		f.status, f.missing = http.StatusNotFound, "no such bucket; check its name"
	case errors.Is(err, gcs.ErrObjectNotExist), f.status == http.StatusNotFound:
		f.status, f.missing = http.StatusNotFound, noSuchObject
	case f.status == http.StatusUnauthorized:
		f.advice = "the Google credentials are missing or have expired; run gcloud auth application-default login, or set GOOGLE_APPLICATION_CREDENTIALS"
	case f.code == "retentionPolicyNotMet":
		f.advice = "the bucket's retention policy forbids removing or replacing objects; write to a bucket without one"
	case f.status == http.StatusTooManyRequests:
		f.throttled = "try again later, or with fewer workers"
	}
	return f
}
