package fakes3

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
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

// Injector puts faults between a client and any server.
type Injector struct {
	mutex  sync.Mutex
	inject func(*http.Request) Fault
}

// Inject sets the function that sees each request and picks its fault. Calls do not overlap. Nil ends the faults.
func (i *Injector) Inject(choose func(*http.Request) Fault) {
	i.mutex.Lock()
	defer i.mutex.Unlock()
	i.inject = choose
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
		// S3 and Google accept the end of an upload twice, but their stand-ins do not.
		if query := r.URL.Query(); fault == CutShort && r.Method == http.MethodPost && (query.Has("uploadId") || query.Has("upload_id")) {
			return Dropped
		}
		return fault
	}
}

// Before returns the server with the faults in front of it. refuse words the faults that are answers.
func (i *Injector) Before(server http.Handler, refuse func(http.ResponseWriter, Fault)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fault := None
		i.mutex.Lock()
		if i.inject != nil {
			fault = i.inject(r)
		}
		i.mutex.Unlock()
		switch fault {
		case None:
			server.ServeHTTP(w, r)
		case CutShort:
			answer := httptest.NewRecorder()
			server.ServeHTTP(answer, r)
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
		default:
			_, _ = io.Copy(io.Discard, r.Body)
			refuse(w, fault)
		}
	})
}
