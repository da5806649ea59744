// Package fakes3 runs an S3 server for tests, on loopback and in memory, with faults on demand.
package fakes3

import (
	"crypto/rand"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
)

// The made-up credentials that Start puts in the environment.
const (
	AccessKey    = "FAKEACCESSKEYID"
	SecretKey    = "fake/secret+key"
	SessionToken = "fake-session-token"
)

// Server has one bucket.
type Server struct {
	Endpoint string
	Bucket   string

	Injector

	backend backend
	handler http.Handler
}

// Start starts a server for the length of the test. It sets the environment so that the AWS SDK, here and in child
// processes, finds the made-up credentials and this endpoint, and looks nowhere else.
// In the lite build it skips the test, which `make test-full` then runs.
func Start(t testing.TB) *Server {
	s := &Server{Bucket: "lake-" + strings.ToLower(rand.Text()[:8])}
	s.open(t)
	server := httptest.NewServer(s.Before(http.HandlerFunc(s.serve), refuse))
	t.Cleanup(server.Close)
	s.Endpoint = server.URL
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "") // restores it afterwards
			_ = os.Unsetenv(name)
		}
	}
	for name, value := range map[string]string{
		"AWS_ACCESS_KEY_ID": AccessKey, "AWS_SECRET_ACCESS_KEY": SecretKey, "AWS_SESSION_TOKEN": SessionToken,
		"AWS_ENDPOINT_URL": s.Endpoint, "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
	} {
		t.Setenv(name, value)
	}
	return s
}

// URL returns the location of a key, with the endpoint in its query.
func (s *Server) URL(key string) string {
	return "s3://" + s.Bucket + "/" + key + "?region=us-east-1&endpoint=" + s.Endpoint
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	// S3 decodes a copy's source as a path, where "+" is itself. gofakes3 would take it for a space.
	if source := r.Header.Get("X-Amz-Copy-Source"); source != "" {
		r.Header.Set("X-Amz-Copy-Source", strings.ReplaceAll(source, "+", "%2B"))
	}
	s.handler.ServeHTTP(w, r)
}

// refuse echoes the credentials in its message, as real servers do in some of theirs.
func refuse(w http.ResponseWriter, fault Fault) {
	answer := map[Fault]struct {
		status int
		code   string
	}{
		Unavailable: {http.StatusServiceUnavailable, "SlowDown"},
		Denied:      {http.StatusForbidden, "AccessDenied"},
		Throttled:   {http.StatusTooManyRequests, "RateLimited"},
		Expired:     {http.StatusBadRequest, "ExpiredToken"},
		Archived:    {http.StatusForbidden, "InvalidObjectState"},
	}[fault]
	w.WriteHeader(answer.status)
	_, _ = io.WriteString(w, "<Error><Code>"+answer.code+"</Code><Message>"+AccessKey+" "+SessionToken+"</Message></Error>")
}

// Uploads returns the number of unfinished multipart uploads.
func (s *Server) Uploads() int {
	answer := httptest.NewRecorder()
	s.handler.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/"+s.Bucket+"?uploads", nil))
	return strings.Count(answer.Body.String(), "<Upload>")
}
