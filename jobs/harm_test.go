package jobs_test

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/stages"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

// everyRunner runs a test with jobs that run in this process, and again with jobs that run as tasks.
func everyRunner(t *testing.T, test func(t *testing.T, run func(jobs.File) ([]jobs.Result, error))) {
	t.Run("here", func(t *testing.T) {
		test(t, func(file jobs.File) ([]jobs.Result, error) {
			job := file.Analyses[0].Job
			result, err := jobs.Run(t.Context(), job)
			return []jobs.Result{result}, err
		})
	})
	t.Run("tasks", func(t *testing.T) {
		test(t, func(file jobs.File) ([]jobs.Result, error) { return newCrew(t).run(file, 2) })
	})
}

func TestAResultOnS3NeverReplacesItsInput(t *testing.T) {
	everyRunner(t, func(t *testing.T, run func(jobs.File) ([]jobs.Result, error)) {
		server, l := fakes3.Start(t), lake{t, t.TempDir()}
		out := "s3://" + server.Bucket + "/g"
		l.runHere("command: gen; node-count: 20", out)
		for _, edges := range []string{out + "/edges", server.URL("g/edges"), "s3://" + server.Bucket + "/*/edges/*.parquet"} {
			_, err := run(l.file("command: mst; overwrite: true; edges: "+edges, out))
			if !fault.IsInput(err) || !strings.Contains(err.Error(), "would replace") {
				t.Errorf("with edges in %s: %v", edges, err)
			}
		}
		server.Put(t, "g/mine.csv", "src,dst,weight\na,b,1\n")
		if _, err := run(l.file("command: mst; overwrite: true; edges: "+out+"/mine.csv", out)); err != nil {
			t.Error(err)
		}
	})
}

// onPhase calls do when a job's log first names a phase.
type onPhase struct {
	name string
	do   func()
}

func (p *onPhase) Write(line []byte) (int, error) {
	if p.do != nil && strings.Contains(string(line), p.name) {
		p.do()
		p.do = nil
	}
	return len(line), nil
}

func TestAnInputThatChangesFailsTheRun(t *testing.T) {
	const before, after = "src,dst,weight\na,b,1\nb,c,2\n", "src,dst,weight\na,b,7\nb,c,8\n"
	long := time.Now().Add(-time.Hour)
	changes := map[string]func(l lake) error{
		"in place": func(l lake) error { l.write("edges.csv", after); return nil },
		"replaced": func(l lake) error {
			l.write("new.csv", after)
			return cmp.Or(os.Chtimes(l.path("new.csv"), long, long), os.Rename(l.path("new.csv"), l.path("edges.csv")))
		},
	}
	if runtime.GOOS == "linux" {
		changes["with its time set back"] = func(l lake) error {
			time.Sleep(20 * time.Millisecond) // the clock of files is coarse
			l.write("edges.csv", after)
			return os.Chtimes(l.path("edges.csv"), long, long)
		}
	}
	for name, change := range changes {
		for _, asTasks := range []bool{false, true} {
			l := lake{t, t.TempDir()}
			l.write("edges.csv", before)
			err := os.Chtimes(l.path("edges.csv"), long, long)
			file := l.file("command: widest; edges: edges.csv; from: a; to: c; log-format: json", "results/result")
			var runErr error
			if asTasks && name != "in place" {
				continue // a fresh worker knows a file only by its size and time
			}
			if asTasks {
				c := newCrew(t)
				c.before = func(_ string, step stages.Step) {
					if step.Name == "write tolerances" {
						err = cmp.Or(err, change(l))
					}
				}
				_, runErr = c.run(file, 2)
			} else {
				file.Analyses[0].Job.Stderr = &onPhase{"read edges", func() { err = cmp.Or(err, change(l)) }}
				_, runErr = file.Run(t.Context())
			}
			if err != nil || !fault.IsInput(runErr) || !strings.Contains(runErr.Error(), "changed during the run") {
				t.Errorf("%s, as tasks %v: %v, %v", name, asTasks, err, runErr)
			}
			l.expectOnly("results")
		}
	}
}

func TestAnInterruptedPublishKeepsItsAlert(t *testing.T) {
	const ring, line = "src,dst,weight\na,b,1\nb,c,2\na,c,3\n", "src,dst,weight\nb,c,2\na,c,3\n"
	for _, moved := range []bool{false, true} {
		t.Run(fmt.Sprint("input moved on ", moved), func(t *testing.T) {
			everyRunner(t, func(t *testing.T, run func(jobs.File) ([]jobs.Result, error)) {
				server, l := fakes3.Start(t), lake{t, t.TempDir()}
				file := l.file("command: mst; edges: edges.csv; overwrite: true; alert: new cut", "s3://"+server.Bucket+"/out")
				l.write("edges.csv", ring)
				if _, err := run(file); err != nil {
					t.Fatal(err)
				}
				l.write("edges.csv", line)
				// From the last step of publishing on, the run can change nothing, as if it had been killed.
				var dead atomic.Bool
				server.Inject(func(r *http.Request) fakes3.Fault {
					if r.Method == http.MethodPut && strings.HasSuffix(r.URL.Path, "/out/_SUCCESS") {
						dead.Store(true)
					}
					if dead.Load() && r.Method != http.MethodGet && !strings.HasSuffix(r.URL.Path, "/lock") {
						return fakes3.Denied
					}
					return fakes3.None
				})
				if _, err := run(file); err == nil {
					t.Fatal("the run was not interrupted")
				}
				server.Inject(func(*http.Request) fakes3.Fault { return fakes3.None })
				if moved {
					l.write("edges.csv", strings.Replace(line, "3", "30", 1))
				}
				for _, skips := range []bool{!moved, true} {
					results, err := run(file)
					if err != nil || len(results[0].Alerts) != 1 || results[0].Alerts[0].Rule != "new cut" || results[0].Unchanged != skips {
						t.Fatalf("a retry gave %+v, %v", results, err)
					}
				}
			})
		})
	}
}

func TestTasksRecordTheSizesOfTheirFiles(t *testing.T) {
	l := newLake(t)
	file := l.file("command: widest"+onLinks, "result")
	for _, skips := range []bool{false, true} {
		if results, err := newCrew(t).run(file, 3); err != nil || results[0].Unchanged != skips {
			t.Fatalf("%+v, %v", results, err)
		}
	}
	l.write("result/edges/part-00001.parquet", "cut short")
	if _, err := newCrew(t).run(file, 3); !fault.IsInput(err) || !strings.Contains(err.Error(), "part-00001.parquet has changed in size") {
		t.Errorf("with a file cut short: %v", err)
	}
}
