//go:build !lite

package storage

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"gocloud.dev/blob"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/testdata/fakeclouds"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

// These tests and those that call everyStore are the conformance suite, which every cloud must pass.

func isChange(r *http.Request) bool { return r.Method != http.MethodGet && r.Method != http.MethodHead }

func TestBucketListsEveryPage(t *testing.T) {
	defer func(usual int32) { pageSize = usual }(pageSize)
	pageSize = 3
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server, requests, flaky := cloud.Start(t), 0, fakes3.Flaky()
		for i := range 10 {
			server.Put(t, fmt.Sprintf("lake/%d/part", i), "x")
		}
		server.Inject(func(r *http.Request) fakes3.Fault {
			requests++
			return flaky(r)
		})
		objects, err := List(t.Context(), server.URL("lake/"))
		server.Inject(nil)
		if len(objects) != 10 || objects[9].Name != "9/part" || requests < 4 {
			t.Errorf("%d requests listed %v, %v", requests, objects, err)
		}
		if directories, err := Directories(t.Context(), server.URL("lake/*")); len(directories) != 10 {
			t.Errorf("the directories are %v, %v", directories, err)
		}
	})
}

func TestBucketConditionalWrites(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		l := &lease{bucket: storeOfURL(t, server).(*bucket), location: server.URL("lock"), holder: "me"}
		write := func(tag string, want bool) string {
			t.Helper()
			if won, err := l.write(t.Context(), tag); won != want || err != nil {
				t.Fatalf("replacing %q gave %v, %v", tag, won, err)
			}
			_, tag, err := l.look(t.Context())
			must(t, err)
			return tag
		}
		first := write("", true)
		write("", false)
		write(first, true)
		write(first, false)
		wantFiles(t, server.Files(t, ""), tree{"lock": "me 3\n"})
	})
}

func TestBucketLeavesNothingOfAnAbortedUpload(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		s := stage(t, server.URL("out"), false, nil)
		before := server.Files(t, "")
		for _, size := range []int{0, 10, uploadPartBytes + 10} {
			file, err := s.Create(t.Context(), "file")
			must(t, err)
			_, err = io.WriteString(file, strings.Repeat("x", size))
			must(t, err)
			file.(pendingFile).Abort()
			wantFiles(t, server.Files(t, ""), before)
		}
	})
}

func TestBucketUploadsPartsThroughFaults(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		server.Inject(fakes3.Flaky())
		files := under("", result("x", "large"), tree{"large": strings.Repeat("0123456789 ", 2<<20)})
		publish(t, server.URL("out"), false, files)
		wantFiles(t, server.Files(t, "out/"), files)
	})
}

func TestGoogleReadsPackedObjectsAsStored(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		g, ok := storeOfURL(t, server).(*bucket).service.(*google)
		if !ok {
			t.Skip("only Google unpacks objects")
		}
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = io.WriteString(packer, "src,dst,weight")
		must(t, packer.Close())
		must(t, g.blobs.WriteAll(t.Context(), "file", packed.Bytes(), &blob.WriterOptions{ContentEncoding: "gzip"}))
		objects, err := List(t.Context(), server.URL("file"))
		must(t, err)
		file, err := Open(t.Context(), objects[0])
		must(t, err)
		if got, err := io.ReadAll(io.NewSectionReader(file, 3, objects[0].Size)); !bytes.Equal(got, packed.Bytes()[3:]) {
			t.Errorf("read %q, %v", got, err)
		}
	})
}

func TestBucketTakesEverySpelling(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		at, _ := addressOf(server.URL(""))
		for _, form := range map[string][]string{
			"s3": {"s3a://%s/", "s3n://%s/"},
			"gs": {"gcs://%s/"},
			"az": {"abfs://%s/", "abfss://%s@" + fakeclouds.Account + ".dfs.core.windows.net/", "wasbs://%s@" + fakeclouds.Account + ".blob.core.windows.net/"},
		}[cloud.Scheme] {
			out := fmt.Sprintf(form, at.bucket) + "out"
			files := result(form, "file")
			publish(t, out, true, files)
			wantFiles(t, server.Files(t, "out/"), files)
			objects, err := List(t.Context(), out+"/f*")
			must(t, err)
			if path := objects[0].Path; path != out+"/file" || Canonical(path) != Canonical(server.URL("out/file")) {
				t.Errorf("%s lists %s", out, path)
			}
		}
	})
}

func TestBucketReadsRangesOfOneVersion(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		server.Put(t, "file", "0123456789")
		objects, err := List(t.Context(), server.URL("file"))
		must(t, err)
		file, err := Open(t.Context(), objects[0])
		must(t, err)
		var ranges []string
		server.Inject(func(r *http.Request) fakes3.Fault {
			ranges = append(ranges, r.Header.Get("Range")+r.Header.Get("X-Ms-Range"))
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
	})
}

func TestBucketErrors(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		t.Setenv("AWS_MAX_ATTEMPTS", "2")
		defer func(usual int) { maxAttempts = usual }(maxAttempts)
		maxAttempts = 2
		_, err := List(t.Context(), strings.Replace(server.URL("key"), "://", "://absent-", 1))
		wantInputFault(t, err, "; check its name")
		for injected, words := range map[fakes3.Fault]string{
			fakes3.Denied: "access denied", fakes3.Unavailable: "answered 503", fakes3.Dropped: "the request failed",
			fakes3.Throttled: "to every attempt", fakes3.Expired: "have expired",
		} {
			server.Inject(func(*http.Request) fakes3.Fault { return injected })
			_, listing := List(t.Context(), server.URL("key"))
			_, reading := ReadFile(t.Context(), server.URL("key"))
			_, beginning := Begin(t.Context(), server.URL("key"), false)
			for _, err := range []error{listing, reading, beginning, WriteFile(t.Context(), server.URL("key"), nil)} {
				text := fmt.Sprint(err)
				if !strings.Contains(text, words) || fault.IsInput(err) != (injected == fakes3.Denied || injected == fakes3.Expired) ||
					strings.Contains(text, fakes3.AccessKey) || strings.Contains(text, fakes3.SessionToken) {
					t.Errorf("got %v, want %q and no credentials", err, words)
				}
			}
		}
	})
}

// To the server, a killed run is one whose requests stop. This stops them after each change in turn.
func TestBucketRunKilledAtEveryStep(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		for _, before := range []tree{{}, under("", older, notes)} {
			after := maps.Clone(newer)
			if len(before) > 0 {
				maps.Copy(after, notes)
			}
			for steps, finished := 0, false; !finished; steps++ {
				server := cloud.Start(t)
				bucketSite(t, server).put(under("out", before))
				left := steps
				server.Inject(func(r *http.Request) fakes3.Fault {
					if isChange(r) {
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
	})
}

func TestBucketFailedCommit(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		failCommit := func(s *Staging) {
			server.Inject(func(r *http.Request) fakes3.Fault {
				return map[bool]fakes3.Fault{true: fakes3.Denied}[strings.HasSuffix(r.URL.Path, "/out/"+successName) && isChange(r) && r.Method != http.MethodDelete]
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
	})
}

func TestBucketLease(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		defer func(usual time.Duration) { leaseTime = usual }(leaseTime)
		leaseTime = 2 * time.Second
		server := cloud.Start(t)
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
	})
}

func storeOfURL(t *testing.T, server fakeclouds.Server) store {
	store, err := storeOf(t.Context(), server.URL(""))
	must(t, err)
	return store
}

func TestBucketKeysAreTakenAsWritten(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		for _, odd := range []string{"a b", "a+b", "100%", "a%20b", "a%2Fb", "a#b", "why?", "a?b", "Zürich 東京", "a&b=c;d", "wait..", "a\tb", "__0x41__", "a[1]*"} {
			t.Run(odd, func(t *testing.T) {
				server := cloud.Start(t)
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
	})
}

func TestBucketRetriesEveryThrottledRequest(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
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
	})
}

func TestBucketTellsOfAFailedCleanUp(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		server := cloud.Start(t)
		s := stage(t, server.URL("out"), false, older)
		server.Inject(func(r *http.Request) fakes3.Fault {
			return map[bool]fakes3.Fault{true: fakes3.Denied}[r.Method == http.MethodDelete]
		})
		var told []string
		must(t, s.Commit(WithWarnings(t.Context(), func(message string) { told = append(told, message) })))
		work := server.URL("out/.edgetol")
		if len(told) != 2 || !strings.Contains(told[0], "left in "+work+" until") || !strings.Contains(told[1], "remove the lock") {
			t.Errorf("the warnings are %q", told)
		}
	})
}

func TestBucketLeaseOutlastsFailuresButNotAnOutage(t *testing.T) {
	fakeclouds.Each(t, func(t *testing.T, cloud fakeclouds.Cloud) {
		defer func(usual time.Duration) { leaseTime = usual }(leaseTime)
		leaseTime = 4 * time.Second
		server := cloud.Start(t)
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
	})
}
