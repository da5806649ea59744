package storage

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// parallelRequests is how many files are copied, synced or removed at once.
const parallelRequests = 16

// plan is one change of the destination. Its lists include _SUCCESS.
type plan struct {
	Version int      `json:"version"`
	Earlier []string `json:"earlier"`
	Files   []string `json:"files"`
}

const planVersion = 1

// commit needs the lock.
func (s *Staging) commit(ctx context.Context) error {
	if err := s.settle(ctx, s.ID); err != nil {
		return err
	}
	mark, err := s.store.read(ctx, Join(s.Destination, successName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if string(mark) != s.ID {
		p, err := s.prepare(ctx)
		if err != nil {
			return err
		}
		if err := s.store.publish(ctx, s, p); err != nil {
			return err
		}
	}
	if err := s.tidy(ctx); err != nil {
		warn(ctx, "the result is complete, but unfinished files are left in %s until a later run there removes them: %v", Redact(s.Work), err)
	}
	return nil
}

// tidy removes every area, as far as it can.
func (s *Staging) tidy(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), abortTimeout)
	defer cancel()
	areas, err := s.areas(ctx)
	for id := range areas {
		err = cmp.Or(err, s.discard(ctx, id))
	}
	return err
}

// prepare checks the staged files and the destination.
func (s *Staging) prepare(ctx context.Context) (plan, error) {
	areas, err := s.areas(ctx)
	if err != nil {
		return plan{}, err
	}
	if !slices.Contains(areas[s.ID], openName) {
		return plan{}, s.errClosed()
	}
	// An attempt that was cut short has checked the destination already, and may have changed it since.
	if slices.Contains(areas[s.ID], planName) {
		return s.readPlan(ctx, s.area)
	}
	p := plan{Version: planVersion, Files: append(without(stagedNames(areas[s.ID]), successName), successName)}
	m, err := s.readManifest(ctx, s.staged(manifestName))
	if err != nil {
		return plan{}, err
	}
	if m != nil {
		if missing := without(m.Files, p.Files...); len(missing) > 0 {
			return plan{}, fmt.Errorf("%s: %s is in the manifest but was not written", s.Label, missing[0])
		}
	}
	var others []string
	if p.Earlier, others, err = s.admit(ctx); err != nil {
		return plan{}, err
	}
	if err := s.checkRoom(p.Files, others); err != nil {
		return plan{}, err
	}
	return p, s.stageSuccess(ctx)
}

// stageSuccess stages _SUCCESS. In a shared area it holds the id, by which a repeated Commit knows its own result.
func (s *Staging) stageSuccess(ctx context.Context) error {
	file, err := s.store.create(ctx, s, successName)
	if err != nil {
		return err
	}
	if s.shared.Load() {
		_, _ = file.Write([]byte(s.ID)) // Close reports a failure
	}
	return file.Close()
}

func stagedNames(files []string) []string {
	var names []string
	for _, file := range files {
		if escaped, ok := strings.CutSuffix(file, stagedSuffix); ok && !strings.Contains(file, "/") {
			if name, err := url.QueryUnescape(strings.ReplaceAll(escaped, "!", "%")); err == nil {
				names = append(names, name)
			}
		}
	}
	return names
}

// areas returns the files of each area in the work directory.
func (s *Staging) areas(ctx context.Context) (map[string][]string, error) {
	areas := map[string][]string{}
	for name, err := range s.store.names(ctx, s.Work) {
		if err != nil {
			return nil, err
		}
		if id, file, ok := strings.Cut(name, "/"); ok && idPattern.MatchString(id) {
			areas[id] = append(areas[id], file)
		}
	}
	return areas, nil
}

// discard removes an area. It is closed first, so that what remains of it at any moment cannot be published.
func (s *Staging) discard(ctx context.Context, id string) error {
	dir := Join(s.Work, id)
	if err := s.store.remove(ctx, dir, openName, planName); err != nil {
		return err
	}
	return s.store.removeAll(ctx, dir)
}

// publishInPlace changes the destination file by file, after noting the plan so that another run can settle it.
func (s *Staging) publishInPlace(ctx context.Context, p plan) error {
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	if err := s.store.write(ctx, s.path(planName), data); err != nil {
		return err
	}
	return s.apply(ctx, s.area, p, s.Destination)
}

// apply turns the earlier result in dir into the area's. _SUCCESS goes first and comes back last. It can be repeated.
func (s *Staging) apply(ctx context.Context, a area, p plan, dir string) error {
	place := func(ctx context.Context, name string) error {
		return s.store.place(ctx, a.staged(name), Join(dir, name))
	}
	if len(p.Earlier) > 0 {
		if err := s.store.remove(ctx, dir, successName); err != nil {
			return err
		}
		if err := s.store.sync(ctx, dir); err != nil {
			return err
		}
	}
	if err := s.store.remove(ctx, dir, without(p.Earlier, p.Files...)...); err != nil {
		return err
	}
	files := without(p.Files, successName)
	if err := forEach(ctx, files, place); err != nil {
		return err
	}
	if err := s.store.sync(ctx, dir, files...); err != nil {
		return err
	}
	if err := place(ctx, successName); err != nil {
		return err
	}
	return s.store.sync(ctx, dir, successName)
}

func forEach[T any](ctx context.Context, items []T, do func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelRequests)
	for _, item := range items {
		group.Go(func() error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return do(ctx, item)
		})
	}
	return group.Wait()
}
