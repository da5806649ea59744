package jobs_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/jobs"
	"github.com/edgetol/edgetol/stages"
)

// crew stands in for a cluster. It hands tasks to its workers at random and out of order, repeats some, and now and
// then replaces a worker with one that has loaded nothing. Its workers differ in cores and memory.
type crew struct {
	t       *testing.T
	random  *rand.Rand
	workers []*stages.Worker
	// tasks has the number of tasks of each step so far.
	tasks map[string]int
	// before, if set, is called before each step's tasks.
	before func(ref string, step stages.Step)
}

func newCrew(t *testing.T) *crew {
	c := &crew{t: t, random: rand.New(rand.NewPCG(1, 2)), tasks: map[string]int{}}
	c.workers = []*stages.Worker{c.hire(), c.hire(), c.hire()}
	return c
}

func (c *crew) hire() *stages.Worker {
	w, err := stages.NewWorker(1+c.random.IntN(3), []string{"", "320MiB"}[c.random.IntN(2)])
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(w.Close)
	return w
}

func (c *crew) any() *stages.Worker {
	i := c.random.IntN(len(c.workers))
	if c.random.IntN(16) == 0 {
		c.workers[i] = c.hire()
	}
	return c.workers[i]
}

func (c *crew) run(file jobs.File, tasks int) ([]jobs.Result, error) {
	return file.RunWith(c.t.Context(), func(ctx context.Context, checked jobs.File, i int) (jobs.Result, error) {
		job := checked.Analyses[i].Job
		ref, outcome, err := c.any().Begin(ctx, job, tasks)
		if ref == "" {
			return outcome.Result, err
		}
		if err := c.runSteps(ctx, ref); err != nil {
			return jobs.Result{}, cmp.Or(c.any().Abort(ctx, ref), err)
		}
		if _, err := c.any().Commit(ctx, ref, job); err != nil {
			return jobs.Result{}, err
		}
		outcome, err = c.any().Commit(ctx, ref, job)
		return outcome.Result, err
	})
}

func (c *crew) runSteps(ctx context.Context, ref string) (err error) {
	var step stages.Step
	for {
		if step, err = c.any().Plan(ctx, ref, step); err != nil {
			return err
		}
		if step.Tasks == 0 {
			return cmp.Or(c.any().Finish(ctx, ref, step, nil), c.any().Finish(ctx, ref, step, nil))
		}
		if c.tasks[step.Name] = step.Tasks; c.before != nil {
			c.before(ref, step)
		}
		errs := make([]error, step.Tasks)
		for _, task := range append(c.random.Perm(step.Tasks), c.random.IntN(step.Tasks)) {
			errs[task] = c.any().Do(ctx, ref, step, task)
		}
		if err := cmp.Or(errs...); err != nil {
			return err
		}
	}
}

// lake is a directory with untidy tables: tied weights, loops, bad rows, unknown nodes, a file without rows, and ids
// that turn to text only in a late file.
type lake struct {
	t   *testing.T
	dir string
}

func newLake(t *testing.T) lake {
	l, random := lake{t, t.TempDir()}, rand.New(rand.NewPCG(3, 4))
	for file := range 9 {
		links, twins := "src,dst,weight,edge_id\n", "src,dst,weight\n"
		for row := 0; row < 200 && file != 4; row++ {
			src, dst, id := fmt.Sprint(random.IntN(100*file+100)), fmt.Sprint(random.IntN(900)), fmt.Sprint(1000*file+row)
			if file == 7 && row%9 == 0 {
				src, id = "town "+src, "link "+id
			}
			weight := fmt.Sprint(1 + random.IntN(3))
			links += strings.Join([]string{src, dst, weight, id}, ",") + "\n"
			twins += fmt.Sprintf("%d,%d,%s\n", 1+(row+file/2*200)*(file%2), 1+(row+file/2*200)*(1-file%2), weight)
		}
		l.write(fmt.Sprintf("links/%d.csv", file), links)
		l.write(fmt.Sprintf("twins/%d.csv", file), twins)
		if file%3 == 2 {
			links += "1,2,wide,7\n,2,3,8\n"
		}
		l.write(fmt.Sprintf("untidy/%d.csv", file), strings.ReplaceAll(links, ",3,", ",2.5,"))
	}
	pairs := "src,dst,pair_id,demand\nnowhere,1,lost,1\n1,1,same,1\n"
	for i := range 350 {
		pairs += fmt.Sprintf("%d,%d,p%d,%v\n", random.IntN(40), random.IntN(900), i, random.Float64())
	}
	l.write("pairs.csv", pairs)
	l.write("scenarios.csv", "scenario,edge,change,value\na,1,fail,\na,2,set,9\nb,700,scale,0.5\nc,3,fail,\nd,1500,add,2\n")
	l.write("supplies.csv", "node,supply\n1,0\n")
	return l
}

func (l lake) path(name string) string { return filepath.Join(l.dir, name) }

func (l lake) write(name, text string) {
	if err := cmp.Or(os.MkdirAll(filepath.Dir(l.path(name)), 0o777), os.WriteFile(l.path(name), []byte(text), 0o666)); err != nil {
		l.t.Fatal(err)
	}
}

// file returns the job file with these settings, parted by semicolons, whose result goes to out.
func (l lake) file(settings, out string) jobs.File {
	file, err := jobs.ParseFile(l.path("job.yaml"), []byte(strings.ReplaceAll(settings, "; ", "\n")+"\nout: "+out), jobs.Settings{})
	if err != nil {
		l.t.Fatal(err)
	}
	return file
}

func (l lake) runHere(settings, out string) {
	if _, err := l.file(settings, out).Run(l.t.Context()); err != nil {
		l.t.Fatal(err)
	}
}

func (l lake) expectOnly(dir string, names ...string) {
	l.t.Helper()
	entries, _ := os.ReadDir(l.path(dir))
	var found []string
	for _, entry := range entries {
		found = append(found, entry.Name())
	}
	if fmt.Sprint(found) != fmt.Sprint(names) {
		l.t.Errorf("%s has %v, want %v", dir, found, names)
	}
}
