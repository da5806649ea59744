//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

func TestS3KeysAreTakenAsWritten(t *testing.T) {
	for _, odd := range []string{"a b", "a+b", "100%", "a%20b", "a%2Fb", "a#b", "why?", "a?b", "Zürich 東京", "a&b=c;d", "wait..", "a\tb", "__0x41__", "a[1]*"} {
		t.Run(odd, func(t *testing.T) {
			server := fakes3.Start(t)
			publish(t, server.URL(odd), false, older)
			files := result("odd", odd+"/"+odd)
			publish(t, server.URL(odd), true, files)
			must(t, WriteFile(t.Context(), server.URL(odd+"/page "+odd), []byte("page")))
			wantFiles(t, server.Files(t, ""), under(odd, files, tree{"page " + odd: "page"}))

			for _, location := range []string{odd + "/" + odd, odd + "/" + odd + "/" + odd} {
				objects, err := List(t.Context(), server.URL(location))
				must(t, err)
				if data, err := ReadFile(t.Context(), objects[0].Path); len(objects) != 1 || objects[0].Name != odd || string(data) != "odd" {
					t.Errorf("listed %v, and read %q, %v", objects, data, err)
				}
			}
		})
	}
}

func TestS3RetriesEveryThrottledRequest(t *testing.T) {
	server := fakes3.Start(t)
	waiting := map[string]bool{}
	server.Inject(func(r *http.Request) fakes3.Fault {
		request := r.Method + " " + r.URL.String()
		if waiting[request] = !waiting[request]; waiting[request] {
			return fakes3.Throttled
		}
		return fakes3.None
	})
	files := under("", result("x", "large"), tree{"large": strings.Repeat("0123456789 ", 2<<20)})
	publish(t, server.URL("out"), false, older)
	publish(t, server.URL("out"), true, files)
	_, err := List(t.Context(), server.URL("out/large"))
	must(t, err)
	server.Inject(nil)
	wantFiles(t, server.Files(t, "out/"), files)
	for request, givenUp := range waiting {
		if givenUp {
			t.Errorf("%s was not tried again", request)
		}
	}
}

func TestS3AdviceSuitsTheFault(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "key", "text")
	objects, err := List(t.Context(), server.URL("key"))
	must(t, err)
	file, err := Open(t.Context(), objects[0])
	must(t, err)

	server.Inject(func(*http.Request) fakes3.Fault { return fakes3.Archived })
	_, err = file.ReadAt(make([]byte, 1), 0)
	wantInputFault(t, err, "is archived; restore it")

	server.Inject(func(*http.Request) fakes3.Fault { return fakes3.Expired })
	_, listing := List(t.Context(), server.URL("key"))
	_, reading := file.ReadAt(make([]byte, 1), 0)
	_, beginning := Begin(t.Context(), server.URL("out"), false)
	for _, err := range []error{listing, reading, beginning, WriteFile(t.Context(), server.URL("key"), nil)} {
		wantInputFault(t, err, "credentials have expired")
	}
}

func TestS3CredentialsThatCannotBeRenewed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs cat")
	}
	server := fakes3.Start(t)
	config, answer := filepath.Join(t.TempDir(), "config"), filepath.Join(t.TempDir(), "answer")
	must(t, os.WriteFile(config, []byte("[default]\ncredential_process = cat "+answer), 0o600))
	must(t, os.WriteFile(answer, []byte(`{"Version":1,"AccessKeyId":"FAKE","SecretAccessKey":"fake","Expiration":"2001-01-01T00:00:00Z"}`), 0o600))
	t.Setenv("AWS_CONFIG_FILE", config)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
	must(t, WriteFile(t.Context(), server.URL("key"), nil))
	must(t, os.WriteFile(answer, []byte(fakes3.SecretKey), 0o600))
	_, err := ReadFile(t.Context(), server.URL("key"))
	if text := fmt.Sprint(err); !strings.Contains(text, "sign in again") || strings.Contains(text, fakes3.SecretKey) {
		t.Errorf("got %v", err)
	}
}

func TestS3TellsOfAFailedCleanUp(t *testing.T) {
	server := fakes3.Start(t)
	s := stage(t, server.URL("out"), false, older)
	server.Inject(func(r *http.Request) fakes3.Fault {
		return map[bool]fakes3.Fault{true: fakes3.Denied}[r.Method == http.MethodDelete]
	})
	var told []string
	must(t, s.Commit(WithWarnings(t.Context(), func(message string) { told = append(told, message) })))
	if len(told) != 2 || !strings.Contains(told[0], "left in s3://"+server.Bucket+"/out/.edgetol") || !strings.Contains(told[1], "remove the lock") {
		t.Errorf("the warnings are %q", told)
	}
}

func TestS3LeaseOutlastsFailuresButNotAnOutage(t *testing.T) {
	defer func(usual time.Duration) { leaseTime = usual }(leaseTime)
	leaseTime = 4 * time.Second
	server := fakes3.Start(t)
	held, unlock, err := Hold(t.Context(), server.URL("out"))
	must(t, err)
	defer unlock()
	s := stage(t, server.URL("out"), false, older)

	// One renewal fails to read, and the next to write. All fail after the first that succeeds.
	script := []fakes3.Fault{fakes3.Denied, fakes3.None, fakes3.Denied, fakes3.None, fakes3.None}
	server.Inject(func(*http.Request) fakes3.Fault {
		if len(script) == 0 {
			return fakes3.Denied
		}
		next := script[0]
		script = script[1:]
		return next
	})
	<-held.Done()
	server.Inject(nil)
	if cause := context.Cause(held); len(script) > 0 || !strings.Contains(cause.Error(), "could not be renewed") {
		t.Errorf("with %d requests to go, it ended with %v", len(script), cause)
	}
	if err := s.Commit(held); !errors.Is(err, context.Canceled) {
		t.Errorf("committing without the lock gave %v", err)
	}
	must(t, s.Abort())
	unlock()
	wantFiles(t, server.Files(t, ""), tree{})
}
