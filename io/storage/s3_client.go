//go:build !lite

package storage

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"
	"gocloud.dev/blob"
	"gocloud.dev/blob/s3blob"

	"github.com/edgetol/edgetol/io/fault"
)

const (
	// A request is tried this often, unless AWS_MAX_ATTEMPTS says otherwise. The pauses add up to about ten seconds.
	maxAttempts  = 10
	firstPause   = 25 * time.Millisecond
	longestPause = 20 * time.Second
	// stallTimeout ends an attempt on which the server has gone silent.
	stallTimeout = 5 * time.Minute
)

// bucket is the store of one S3 bucket, reached with the settings of one URL query.
type bucket struct {
	name, query string
	blobs       *blob.Bucket
	client      *s3.Client
}

// buckets keeps connections and credentials for the life of the process, by name and query.
var buckets sync.Map

func bucketOf(ctx context.Context, location string) (store, error) {
	base, query := cutQuery(location)
	settings, err := url.ParseQuery(strings.TrimPrefix(query, "?"))
	if withoutUser(base) != base || strings.Contains(settings.Get("endpoint"), "@") {
		return nil, fault.Input("%s: credentials do not belong in a URL; "+
			"set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or use a profile", Redact(location))
	}
	name, _, _ := strings.Cut(base[len("s3://"):], "/")
	if err != nil || name == "" {
		return nil, fault.Input("%s is not a valid S3 URL; write s3://BUCKET/KEY?SETTING=VALUE&...", Redact(location))
	}
	for setting := range settings {
		if !slices.Contains(publicSettings, setting) {
			return nil, fault.Input("%s: unknown setting %q; the usual ones are region, endpoint, profile and anonymous, "+
				"credentials come from the environment, and a key cannot hold ?NAME=", Redact(location), setting)
		}
	}
	if Redact(location) != location { // it is about to be copied into paths that are printed
		return nil, fault.Input("%s is not a valid S3 URL; separate its settings with &", Redact(location))
	}
	if known, ok := buckets.Load(name + query); ok {
		return known.(*bucket), nil
	}
	b := &bucket{name: name, query: query}
	if err := b.connect(ctx, settings); err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fault.Input("%s: %w", Redact(location), err)
	}
	known, _ := buckets.LoadOrStore(name+query, b)
	return known.(*bucket), nil
}

// connect lets gocloud read the URL and the standard AWS settings, then adjusts the client that it made.
func (b *bucket) connect(ctx context.Context, settings url.Values) error {
	var opener s3blob.URLOpener
	plain, err := opener.OpenBucketURL(ctx, &url.URL{Scheme: "s3", Host: b.name, RawQuery: settings.Encode()})
	if err != nil {
		return err
	}
	defer plain.Close()
	plain.As(&b.client)
	options := b.client.Options()
	adjust(&options, settings)
	if source := options.Credentials; source != nil {
		options.Credentials = aws.CredentialsProviderFunc(func(ctx context.Context) (aws.Credentials, error) {
			credentials, err := source.Retrieve(ctx)
			if err != nil {
				err = credentialsError{err}
			}
			return credentials, err
		})
		if _, err := options.Credentials.Retrieve(ctx); err != nil {
			return err
		}
	}
	b.client = s3.New(options)
	opener.Options.RequestChecksumCalculation = options.RequestChecksumCalculation
	b.blobs, err = s3blob.OpenBucket(ctx, b.client, b.name, &opener.Options)
	return err
}

func adjust(options *s3.Options, settings url.Values) {
	options.Logger = logging.Nop{}
	if options.Region == "" {
		options.Region = "us-east-1"
	}
	// Compatible stores seldom have a host name per bucket, and many refuse the newer checksums.
	if options.BaseEndpoint != nil || settings.Has("endpoint") {
		if !settings.Has("use_path_style") && !settings.Has("s3ForcePathStyle") {
			options.UsePathStyle = true
		}
		if !settings.Has("request_checksum_calculation") && os.Getenv("AWS_REQUEST_CHECKSUM_CALCULATION") == "" {
			options.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		}
	}
	if client, ok := options.HTTPClient.(*awshttp.BuildableClient); ok {
		options.HTTPClient = client.WithReadTimeout(stallTimeout).WithTransportOptions(func(t *http.Transport) {
			t.MaxIdleConnsPerHost = 4 * parallelRequests
		})
	}
	options.Retryer = retry.NewStandard(func(o *retry.StandardOptions) {
		o.MaxAttempts, o.RateLimiter = maxAttempts, ratelimit.None
		if attempts, err := strconv.Atoi(os.Getenv("AWS_MAX_ATTEMPTS")); err == nil && attempts > 0 {
			o.MaxAttempts = attempts // the SDK reads it only for a retryer of its own
		}
		o.Backoff = retry.BackoffDelayerFunc(func(attempt int, _ error) (time.Duration, error) {
			pause := min(firstPause<<min(max(attempt-1, 0), 20), longestPause)
			return pause/2 + rand.N(pause/2), nil
		})
		o.Retryables = append(o.Retryables, retry.IsErrorRetryableFunc(isCutShort),
			// Amazon throttles with 503, but other stores and proxies use this, under codes of their own.
			retry.RetryableHTTPStatusCode{Codes: map[int]struct{}{http.StatusTooManyRequests: {}}})
	})
}

// isCutShort marks a response that broke off as worth another attempt.
func isCutShort(err error) aws.Ternary {
	if _, garbled := errors.AsType[*smithy.DeserializationError](err); garbled || errors.Is(err, io.ErrUnexpectedEOF) {
		return aws.TrueTernary
	}
	return aws.UnknownTernary
}

// key returns the part of a location after the bucket.
func (b *bucket) key(location string) string {
	base, _ := cutQuery(location)
	_, key, _ := strings.Cut(base[len("s3://"):], "/")
	return key
}

// prefix returns what the keys below a directory start with.
func (b *bucket) prefix(dir string) string {
	if key := strings.TrimSuffix(b.key(dir), "/"); key != "" {
		return key + "/"
	}
	return ""
}

func (b *bucket) location(key string) string { return "s3://" + b.name + "/" + key + b.query }
