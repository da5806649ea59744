//go:build !lite

package storage

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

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
