// Package fakes3 runs an S3 server for tests, on loopback and in memory, with faults on demand.
package fakes3

import (
	"crypto/rand"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
)

// The made-up credentials that Start puts in the environment.
const (
	AccessKey    = "FAKEACCESSKEYID"
	SecretKey    = "fake/secret+key"
	SessionToken = "fake-session-token"
)

// Fault is what happens to one request.
type Fault int

// The faults.
const (
	None        Fault = iota
	Unavailable       // 503, and nothing is done
	Denied            // 403, and nothing is done
	Dropped           // the connection closes, and nothing is done
	CutShort          // the request is carried out, and the connection closes in mid-answer
	Throttled         // 429 with a code that the SDK does not know, and nothing is done
	Expired           // 400, as for a session token that has expired
	Archived          // 403, as for an object in Glacier
)

// Server has one bucket.
type Server struct {
	Endpoint string
	Bucket   string

	backend backend
	handler http.Handler
	mutex   sync.Mutex
	inject  func(*http.Request) Fault
}

// Start starts a server for the length of the test. It sets the environment so that the AWS SDK, here and in child
// processes, finds the made-up credentials and this endpoint, and looks nowhere else.
// In the lite build it skips the test, which `make test-full` then runs.
func Start(t testing.TB) *Server {
	s := &Server{Bucket: "lake-" + strings.ToLower(rand.Text()[:8])}
	s.open(t)
	server := httptest.NewServer(http.HandlerFunc(s.serve))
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

// Inject sets the function that sees each request and picks its fault. Calls do not overlap. Nil ends the faults.
func (s *Server) Inject(choose func(*http.Request) Fault) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.inject = choose
}

// Flaky returns a choice for Inject that fails every third request, in each passing way in turn, but no
// request more than three times in a row.
func Flaky() func(*http.Request) Fault {
	count, failures := 0, map[string]int{}
	return func(r *http.Request) Fault {
		request := r.Method + r.URL.String() + r.Header.Get("Range")
		if count++; count%3 != 0 || failures[request] == 3 {
			delete(failures, request)
			return None
		}
		failures[request]++
		fault := []Fault{Unavailable, Dropped, CutShort}[count/3%3]
		// S3 accepts the completion of an upload twice, but gofakes3 does not.
		if fault == CutShort && r.Method == http.MethodPost && r.URL.Query().Has("uploadId") {
			return Dropped
		}
		return fault
	}
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	fault := None
	s.mutex.Lock()
	if s.inject != nil {
		fault = s.inject(r)
	}
	s.mutex.Unlock()
	// S3 decodes a copy's source as a path, where "+" is itself. gofakes3 would take it for a space.
	if source := r.Header.Get("X-Amz-Copy-Source"); source != "" {
		r.Header.Set("X-Amz-Copy-Source", strings.ReplaceAll(source, "+", "%2B"))
	}
	switch fault {
	case None:
		s.handler.ServeHTTP(w, r)
	case Unavailable:
		refuse(w, r, http.StatusServiceUnavailable, "SlowDown")
	case Denied:
		refuse(w, r, http.StatusForbidden, "AccessDenied")
	case Throttled:
		refuse(w, r, http.StatusTooManyRequests, "RateLimited")
	case Expired:
		refuse(w, r, http.StatusBadRequest, "ExpiredToken")
	case Archived:
		refuse(w, r, http.StatusForbidden, "InvalidObjectState")
	case CutShort:
		answer := httptest.NewRecorder()
		s.handler.ServeHTTP(answer, r)
		if body := answer.Body.Bytes(); len(body) > 1 {
			for name, values := range answer.Header() {
				w.Header()[name] = values
			}
			w.WriteHeader(answer.Code)
			_, _ = w.Write(body[:len(body)/2])
			w.(http.Flusher).Flush()
		}
		panic(http.ErrAbortHandler)
	case Dropped:
		panic(http.ErrAbortHandler)
	}
}

// refuse echoes the credentials in its message, as real servers do in some of theirs.
func refuse(w http.ResponseWriter, r *http.Request, status int, code string) {
	_, _ = io.Copy(io.Discard, r.Body)
	w.WriteHeader(status)
	_, _ = io.WriteString(w, "<Error><Code>"+code+"</Code><Message>"+AccessKey+" "+SessionToken+"</Message></Error>")
}

// Uploads returns the number of unfinished multipart uploads.
func (s *Server) Uploads() int {
	answer := httptest.NewRecorder()
	s.handler.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/"+s.Bucket+"?uploads", nil))
	return strings.Count(answer.Body.String(), "<Upload>")
}
