//go:build !lite

package storage

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

// HasS3 tells the tests that cover every store whether this build has that one.
const HasS3 = true

func TestS3ListsEveryPage(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "lake/", "")
	for i := range 2500 {
		server.Put(t, fmt.Sprintf("lake/part-%04d", i), "x")
	}
	server.Inject(fakes3.Flaky())
	objects, err := List(t.Context(), "s3://"+server.Bucket+"/lake") // the endpoint comes from the environment
	must(t, err)
	if len(objects) != 2500 || objects[2499].Name != "part-2499" {
		t.Errorf("listed %d objects", len(objects))
	}
}

func TestS3ReadsRangesOfOneVersion(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "file", "0123456789")
	objects, err := List(t.Context(), server.URL("file"))
	must(t, err)
	file, err := Open(t.Context(), objects[0])
	must(t, err)
	var ranges []string
	server.Inject(func(r *http.Request) fakes3.Fault {
		ranges = append(ranges, r.Header.Get("Range"))
		return map[int]fakes3.Fault{1: fakes3.CutShort, 2: fakes3.Unavailable}[len(ranges)]
	})
	buffer := make([]byte, 4)
	_, err = file.ReadAt(buffer, 3)
	server.Inject(nil)
	if err != nil || string(buffer) != "3456" || strings.Join(ranges, " ") != "bytes=3-6 bytes=3-6 bytes=3-6" {
		t.Errorf("read %q, %v, with requests %q", buffer, err, ranges)
	}
	for _, content := range []string{"9876543210", "0"} {
		server.Put(t, "file", content)
		_, err = file.ReadAt(buffer, 3)
		wantInputFault(t, err, "changed while it was being read")
	}
}

func TestS3Multipart(t *testing.T) {
	server := fakes3.Start(t)
	large := strings.Repeat("0123456789 ", 2<<20)
	files := under("", result("x", "large"), tree{"large": large})
	parts, flaky, lastCopy := map[string]bool{}, fakes3.Flaky(), ""
	server.Inject(func(r *http.Request) fakes3.Fault {
		if number := r.URL.Query().Get("partNumber"); number != "" {
			parts[number] = true
		}
		if r.Header.Get("X-Amz-Copy-Source") != "" {
			lastCopy = r.URL.Path
		}
		return flaky(r)
	})
	publish(t, server.URL("out"), false, files)
	server.Inject(nil)
	wantFiles(t, server.Files(t, "out/"), files)
	if len(parts) != 3 || !strings.HasSuffix(lastCopy, "/out/"+successName) {
		t.Errorf("uploaded %d parts, and published %s last", len(parts), lastCopy)
	}

	s := stage(t, server.URL("out"), true, nil)
	file, err := s.Create(t.Context(), "large")
	must(t, err)
	_, err = io.WriteString(file, large)
	must(t, err)
	if server.Uploads() != 1 {
		t.Fatal("no upload is under way")
	}
	file.(pendingFile).Abort()
	must(t, s.Abort())
	wantFiles(t, server.Files(t, "out/"), files)
	if server.Uploads() != 0 {
		t.Error("the unfinished upload is still there")
	}
}

func TestS3Errors(t *testing.T) {
	server := fakes3.Start(t)
	t.Setenv("AWS_MAX_ATTEMPTS", "2")
	_, err := List(t.Context(), "s3://absent/key?endpoint="+server.Endpoint)
	wantInputFault(t, err, "no such bucket")
	for injected, words := range map[fakes3.Fault]string{
		fakes3.Denied: "access denied", fakes3.Unavailable: "answered 503", fakes3.Dropped: "the request failed",
	} {
		server.Inject(func(*http.Request) fakes3.Fault { return injected })
		_, listing := List(t.Context(), server.URL("key"))
		_, reading := ReadFile(t.Context(), server.URL("key"))
		_, beginning := Begin(t.Context(), server.URL("key"), false)
		for _, err := range []error{listing, reading, beginning, WriteFile(t.Context(), server.URL("key"), nil)} {
			text := fmt.Sprint(err)
			if !strings.Contains(text, words) || fault.IsInput(err) != (injected == fakes3.Denied) ||
				strings.Contains(text, fakes3.AccessKey) || strings.Contains(text, fakes3.SessionToken) {
				t.Errorf("got %v, want %q and no credentials", err, words)
			}
		}
	}
}

func TestS3WithoutCredentials(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "key", "public")
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
	_, err := ReadFile(t.Context(), server.URL("key"))
	wantInputFault(t, err, "no working AWS credentials")
	if data, err := ReadFile(t.Context(), server.URL("key")+"&anonymous=true"); string(data) != "public" {
		t.Errorf("read %q, %v", data, err)
	}
}

// To the server, a killed run is one whose requests stop. This stops them after each change in turn.
func TestS3RunKilledAtEveryStep(t *testing.T) {
	for _, before := range []tree{{}, under("", older, notes)} {
		after := maps.Clone(newer)
		if len(before) > 0 {
			maps.Copy(after, notes)
		}
		for steps, finished := 0, false; !finished; steps++ {
			server := fakes3.Start(t)
			bucketSite(t, server).put(under("out", before))
			left := steps
			server.Inject(func(r *http.Request) fakes3.Fault {
				if r.Method == http.MethodPut || r.Method == http.MethodDelete {
					left--
				}
				return map[bool]fakes3.Fault{true: fakes3.Denied}[left < 0]
			})
			if s, err := Begin(t.Context(), server.URL("out"), true); err == nil && writeFiles(t, s, newer) == nil {
				_ = s.Commit(t.Context())
			}
			server.Inject(nil)
			finished = left >= 0
			visible := func() tree {
				files := server.Files(t, "out/")
				maps.DeleteFunc(files, func(name, _ string) bool { return isWorkFile(name) })
				return files
			}
			isWhole := func() bool { return maps.Equal(visible(), before) || maps.Equal(visible(), after) }
			if _, marked := visible()[successName]; marked && !isWhole() {
				t.Fatalf("after %d steps, _SUCCESS marks %.40q", steps, visible())
			}

			must(t, storeOfURL(t, server).remove(t.Context(), server.URL("out"), workName+"/"+lockName)) // as if expired
			next, err := Begin(t.Context(), server.URL("out"), true)
			must(t, err)
			if !isWhole() {
				t.Fatalf("after %d steps, the next run left %.40q", steps, visible())
			}
			must(t, writeFiles(t, next, newer))
			must(t, next.Commit(t.Context()))
			wantFiles(t, server.Files(t, "out/"), after)
		}
	}
}

func storeOfURL(t *testing.T, server *fakes3.Server) store {
	store, err := storeOf(t.Context(), server.URL(""))
	must(t, err)
	return store
}

func TestS3FailedCommit(t *testing.T) {
	server := fakes3.Start(t)
	failCommit := func(s *Staging) {
		server.Inject(func(r *http.Request) fakes3.Fault {
			return map[bool]fakes3.Fault{true: fakes3.Denied}[strings.HasSuffix(r.URL.Path, "/out/"+successName) && r.Method == http.MethodPut]
		})
		defer server.Inject(nil)
		if s.Commit(t.Context()) == nil {
			t.Fatal("the commit succeeded")
		}
	}
	s := stage(t, server.URL("out"), false, older)
	failCommit(s)
	must(t, s.Abort())
	wantFiles(t, server.Files(t, ""), tree{})

	s = stage(t, server.URL("out"), false, older)
	failCommit(s)
	must(t, s.Commit(t.Context()))
	wantFiles(t, server.Files(t, "out/"), older)

	// Once the earlier result has been touched, the only whole result is the new one.
	s = stage(t, server.URL("out"), true, newer)
	failCommit(s)
	must(t, s.Abort())
	wantFiles(t, server.Files(t, "out/"), newer)
}

func TestS3Lease(t *testing.T) {
	defer func(usual time.Duration) { leaseTime = usual }(leaseTime)
	leaseTime = 2 * time.Second
	server := fakes3.Start(t)
	s := stage(t, server.URL("out"), false, nil)
	lockKey := "out/" + workName + "/" + lockName
	server.Put(t, lockKey, "a dead run")
	locked, unlock, err := s.store.lock(t.Context(), s)
	must(t, err)
	taken := server.Files(t, lockKey)[""]
	for server.Files(t, lockKey)[""] == taken && locked.Err() == nil {
		time.Sleep(10 * time.Millisecond)
	}
	must(t, locked.Err()) // it was renewed

	server.Put(t, lockKey, "another run")
	<-locked.Done()
	unlock()
	if holder := server.Files(t, lockKey)[""]; holder != "another run" {
		t.Errorf("the lock is held by %q", holder)
	}
}
