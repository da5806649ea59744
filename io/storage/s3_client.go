//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"strconv"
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
)

// amazon is a bucket of S3, or of a compatible store.
type amazon struct {
	name   string
	blobs  *blob.Bucket
	client *s3.Client
}

func connectS3(ctx context.Context, at address, settings url.Values) (service, error) {
	a := &amazon{name: at.bucket}
	return a, a.connect(ctx, settings)
}

// connect lets gocloud read the URL and the standard AWS settings, then adjusts the client that it made.
func (a *amazon) connect(ctx context.Context, settings url.Values) error {
	var opener s3blob.URLOpener
	plain, err := opener.OpenBucketURL(ctx, &url.URL{Scheme: "s3", Host: a.name, RawQuery: settings.Encode()})
	if err != nil {
		return err
	}
	defer plain.Close()
	plain.As(&a.client)
	options := a.client.Options()
	adjust(&options, settings)
	if source := options.Credentials; source != nil {
		options.Credentials = aws.CredentialsProviderFunc(func(ctx context.Context) (aws.Credentials, error) {
			credentials, err := source.Retrieve(ctx)
			if err != nil {
				err = credentialsError{err, noAWSCredentials}
			}
			return credentials, err
		})
		if _, err := options.Credentials.Retrieve(ctx); err != nil {
			return err
		}
	}
	a.client = s3.New(options)
	opener.Options.RequestChecksumCalculation = options.RequestChecksumCalculation
	a.blobs, err = s3blob.OpenBucket(ctx, a.client, a.name, &opener.Options)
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

const (
	noAWSCredentials = "found no working AWS credentials; sign in again if they have expired, or set AWS_ACCESS_KEY_ID and " +
		"AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or add ?anonymous=true for a public bucket"
	renewCredentials = "the AWS credentials have expired; sign in again or set new ones, which must last for the whole run"
)

// s3Advice is for the codes whose HTTP status alone would mislead.
var s3Advice = map[string]string{
	"ExpiredToken":         renewCredentials,
	"TokenRefreshRequired": renewCredentials,
	"InvalidToken":         "the session token is not valid; check AWS_SESSION_TOKEN, or sign in again",
	"InvalidObjectState":   "the object is archived; restore it, as with aws s3api restore-object, and run again once that is done",
	"RequestTimeTooSkewed": "this machine's clock is too far from the server's; set it right",
}

func (a *amazon) diagnose(err error) failure {
	f := failure{cause: err}
	if operation, ok := errors.AsType[*smithy.OperationError](err); ok {
		f.cause = operation.Err
	}
	if api, ok := errors.AsType[smithy.APIError](err); ok {
		f.code = api.ErrorCode()
	}
	region := ""
	if response, ok := errors.AsType[*awshttp.ResponseError](err); ok && response.Response != nil && response.Response.Response != nil {
		f.status, region = response.HTTPStatusCode(), response.Response.Header.Get("X-Amz-Bucket-Region")
	}
	switch f.advice = s3Advice[f.code]; {
	case f.advice != "":
	case f.code == "NoSuchBucket":
		f.missing = "no such bucket; check its name and the endpoint"
	case f.status == http.StatusNotFound && f.code != "NoSuchUpload":
		f.missing = noSuchObject
	case region != "" && region != a.client.Options().Region && f.status < http.StatusForbidden:
		f.advice = fmt.Sprintf("the bucket is in region %q; set AWS_REGION or add ?region= to the URL", region)
	case f.status == http.StatusTooManyRequests || f.code == "SlowDown":
		f.throttled = "try again later, or raise AWS_MAX_ATTEMPTS"
	}
	return f
}
