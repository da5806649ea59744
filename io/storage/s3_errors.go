//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/smithy-go"

	"github.com/edgetol/edgetol/io/fault"
)

// credentialsError is a failure to find or renew credentials. Its text leaves out the cause, which can quote the output
// of a credential helper.
type credentialsError struct{ cause error }

func (e credentialsError) Unwrap() error { return e.cause }

func (credentialsError) Error() string {
	return "found no working AWS credentials; sign in again if they have expired, or set AWS_ACCESS_KEY_ID and " +
		"AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or add ?anonymous=true for a public bucket"
}

const renewCredentials = "the AWS credentials have expired; sign in again or set new ones, which must last for the whole run"

// advice is for the codes whose HTTP status alone would mislead.
var advice = map[string]string{
	"ExpiredToken":         renewCredentials,
	"TokenRefreshRequired": renewCredentials,
	"InvalidToken":         "the session token is not valid; check AWS_SESSION_TOKEN, or sign in again",
	"InvalidObjectState":   "the object is archived; restore it, as with aws s3api restore-object, and run again once that is done",
	"RequestTimeTooSkewed": "this machine's clock is too far from the server's; set it right",
}

// statusOf returns the HTTP status of a failed request, or 0.
func statusOf(err error) int {
	if response, ok := errors.AsType[*awshttp.ResponseError](err); ok && response.Response != nil && response.Response.Response != nil {
		return response.HTTPStatusCode()
	}
	return 0
}

// explain turns the SDK's error into one line. It quotes only the server's code, since its text can echo the request.
func (b *bucket) explain(ctx context.Context, location string, err error) error {
	if err == nil || fault.IsInput(err) {
		return err
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if failure, ok := errors.AsType[credentialsError](err); ok { // any status in it is not the bucket's
		return fmt.Errorf("%s: %w", location, failure)
	}
	status, code, region := statusOf(err), "", ""
	if api, ok := errors.AsType[smithy.APIError](err); ok {
		code = api.ErrorCode()
	}
	if response, ok := errors.AsType[*awshttp.ResponseError](err); ok && status != 0 {
		region = response.Response.Header.Get("X-Amz-Bucket-Region")
	}
	switch {
	case advice[code] != "":
		return fault.Input("%s: %s", location, advice[code])
	case code == "NoSuchBucket":
		return notFound(location, "no such bucket; check its name and the endpoint")
	case status == http.StatusNotFound && code != "NoSuchUpload":
		return notFound(location, "no such object; check the path")
	case region != "" && region != b.client.Options().Region && status < http.StatusForbidden:
		return fault.Input("%s: the bucket is in region %q; set AWS_REGION or add ?region= to the URL", location, region)
	case status == http.StatusForbidden || status == http.StatusUnauthorized:
		return fault.Input("%s: access denied (%q); check the credentials and the bucket's policy", location, code)
	case status == http.StatusTooManyRequests || code == "SlowDown":
		return fmt.Errorf("%s: the server answered %d (%q) to every attempt; try again later, or raise AWS_MAX_ATTEMPTS", location, status, code)
	case status >= http.StatusMultipleChoices:
		return fmt.Errorf("%s: the server answered %d (%q); try again later, or check the endpoint", location, status, code)
	}
	if request, ok := errors.AsType[*url.Error](err); ok {
		err = request.Err
	} else if operation, ok := errors.AsType[*smithy.OperationError](err); ok {
		err = operation.Err
	}
	return fmt.Errorf("%s: the request failed: %w; check the network and the endpoint", location, err)
}
