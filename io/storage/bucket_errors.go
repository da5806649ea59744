//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/edgetol/edgetol/io/fault"
)

// credentialsError is a failure to find or renew credentials. Its text leaves out the cause, which can quote the output
// of a credential helper.
type credentialsError struct {
	cause  error
	advice string
}

func (e credentialsError) Unwrap() error { return e.cause }
func (e credentialsError) Error() string { return e.advice }

// failure is what a service makes of its SDK's error.
type failure struct {
	// status and code are the server's answer, if there was one.
	status int
	code   string
	// At most one of these says what to do: about a fault of the user's, something that is not there, or throttling.
	advice, missing, throttled string
	// cause is the error without the SDK's wrapping.
	cause error
}

const noSuchObject = "no such object; check the path"

// statusOf returns the HTTP status of a failed request, or 0.
func (b *bucket) statusOf(err error) int { return b.service.diagnose(err).status }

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
	f := b.service.diagnose(err)
	switch {
	case f.advice != "":
		return fault.Input("%s: %s", location, f.advice)
	case f.missing != "":
		return notFound(location, f.missing)
	case f.status == http.StatusForbidden || f.status == http.StatusUnauthorized:
		return fault.Input("%s: access denied (%q); check the credentials and the bucket's policy", location, f.code)
	case f.throttled != "":
		return fmt.Errorf("%s: the server answered %d (%q) to every attempt; %s", location, f.status, f.code, f.throttled)
	case f.status >= http.StatusMultipleChoices:
		return fmt.Errorf("%s: the server answered %d (%q); try again later, or check the endpoint", location, f.status, f.code)
	}
	if request, ok := errors.AsType[*url.Error](err); ok { // its URL may be signed
		f.cause = request.Err
	}
	return fmt.Errorf("%s: the request failed: %w; check the network and the endpoint", location, f.cause)
}
