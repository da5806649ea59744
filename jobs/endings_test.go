package jobs_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

// nightOnS3 returns a job whose edges and result are in a bucket, and whose metrics are on the disk.
func nightOnS3(t *testing.T, server *fakes3.Server, out string, stderr *bytes.Buffer) jobs.File {
	server.Put(t, "edges.csv", "src,dst,weight\na,b,1\n")
	text := fmt.Sprintf("command: mst\nedges: %q\nout: %q\noverwrite: true\nmetrics: m.prom", server.URL("edges.csv"), server.URL(out))
	file, err := jobs.ParseFile(filepath.Join(t.TempDir(), "job.yaml"), []byte(text), jobs.Settings{Override: jobs.Job{Stderr: stderr}})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wantSuccess(t *testing.T, file jobs.File, value string) {
	t.Helper()
	if text, _ := os.ReadFile(file.Analyses[0].Job.Metrics); !strings.Contains(string(text), `edgetol_success{job_name="job",analysis="mst"} `+value) {
		t.Errorf("success is not %s in %q", value, text)
	}
}

func deny(server *fakes3.Server, denied func(*http.Request) bool) {
	server.Inject(func(r *http.Request) fakes3.Fault { return map[bool]fakes3.Fault{true: fakes3.Denied}[denied(r)] })
}

func TestEveryEndingWritesMetrics(t *testing.T) {
	server := fakes3.Start(t)
	run := func(ctx context.Context, file jobs.File) error {
		_, err := file.Run(ctx)
		return err
	}
	for name, end := range map[string]func(jobs.File) any{
		"lock": func(file jobs.File) any {
			deny(server, func(*http.Request) bool { return true })
			return run(t.Context(), file)
		},
		"store": func(file jobs.File) any {
			deny(server, func(r *http.Request) bool { return !strings.HasSuffix(r.URL.Path, "/lock") })
			return run(t.Context(), file)
		},
		"check": func(file jobs.File) any {
			file.Analyses[0].Job.Workers = -1
			return run(t.Context(), file)
		},
		"interrupt while waiting": func(file jobs.File) any {
			unlock, err := storage.Lock(t.Context(), file.Analyses[0].Job.Out)
			if err != nil {
				t.Fatal(err)
			}
			defer unlock()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			deny(server, func(*http.Request) bool { cancel(); return false })
			return run(ctx, file)
		},
		"panic": func(file jobs.File) (cause any) {
			defer func() { cause = recover() }()
			_, _ = file.RunWith(t.Context(), func(context.Context, jobs.File, int) (jobs.Result, error) { panic("a bug") })
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			server.Inject(nil)
			file := nightOnS3(t, server, name, new(bytes.Buffer))
			if err := run(t.Context(), file); err != nil {
				t.Fatal(err)
			}
			wantSuccess(t, file, "1")
			if end(file) == nil {
				t.Error("the run succeeded")
			}
			wantSuccess(t, file, "0")
		})
	}
}

func TestARunThatLosesItsLockPublishesNothing(t *testing.T) {
	server := fakes3.Start(t)
	file := nightOnS3(t, server, "out", new(bytes.Buffer))
	// The edges are out of reach for longer than a renewal takes, and meanwhile the lock changes hands.
	t.Setenv("AWS_MAX_ATTEMPTS", "20")
	server.Inject(func(r *http.Request) fakes3.Fault {
		if !strings.HasSuffix(r.URL.Path, "/edges.csv") {
			return fakes3.None
		}
		server.Put(t, "out/.edgetol/job/lock", "another run")
		return fakes3.Unavailable
	})
	_, err := file.Run(t.Context())
	if left := server.Files(t, "out/"); !strings.Contains(fmt.Sprint(err), "lost the lock") || len(left) != 1 || left[".edgetol/job/lock"] != "another run" {
		t.Errorf("got %v, and the files %q", err, left)
	}
	wantSuccess(t, file, "0")
}

func TestAFailedCleanUpIsAWarning(t *testing.T) {
	server, stderr := fakes3.Start(t), new(bytes.Buffer)
	file := nightOnS3(t, server, "out", stderr)
	deny(server, func(r *http.Request) bool {
		return r.Method == http.MethodDelete && strings.HasSuffix(r.URL.Path, ".staged")
	})
	if _, err := file.Run(t.Context()); err != nil || !strings.Contains(stderr.String(), "warning: the result is complete, but unfinished files are left") {
		t.Errorf("got %v, and the messages %q", err, stderr)
	}
}

func TestAJobRunsAgainUnderAnOddKey(t *testing.T) {
	server := fakes3.Start(t)
	const out = "Zürich a+b 100% #1 why? [x].."
	file := nightOnS3(t, server, out, new(bytes.Buffer))
	for night, weight := range []string{"1", "2", "2"} {
		server.Put(t, "edges.csv", "src,dst,weight\na,b,"+weight+"\n")
		results, err := file.Run(t.Context())
		if _, whole := server.Files(t, out+"/")["_SUCCESS"]; err != nil || !whole || results[0].Unchanged != (night == 2) || (night > 0 && results[0].Changes["objective"] != 1) {
			t.Fatalf("night %d: %+v, %v", night, results, err)
		}
	}
}
