package storage

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"slices"
)

// settle ends every change of the destination that was cut short, except that of one area. It needs the lock.
func (s *Staging) settle(ctx context.Context, exceptID string) error {
	areas, err := s.areas(ctx)
	if err != nil {
		return err
	}
	for id, files := range areas {
		if id == exceptID || !slices.Contains(files, planName) {
			continue
		}
		a := s.area
		a.ID = id
		if err := s.settleArea(ctx, a, stagedNames(files)); err != nil {
			return err
		}
		if err := s.discard(ctx, id); err != nil {
			return err
		}
	}
	return nil
}

// settleArea completes a change that has already cost an earlier result, and undoes one that has not.
func (s *Staging) settleArea(ctx context.Context, a area, staged []string) error {
	if whole, err := s.exists(ctx, Join(s.Destination, successName)); whole || err != nil {
		return err
	}
	p, err := s.readPlan(ctx, a)
	if err != nil {
		return err
	}
	var present []string
	for name, err := range s.store.names(ctx, s.Destination) {
		if err != nil {
			return err
		}
		present = append(present, name)
	}
	// Without its manifest, the destination never held an earlier result or has been cleared since.
	moved := without(p.Files, staged...)
	if len(p.Earlier) == 0 || !slices.Contains(present, manifestName) || len(without(moved, present...)) > 0 {
		return s.store.remove(ctx, s.Destination, slices.Concat(p.Earlier, p.Files)...)
	}
	p.Earlier, p.Files = without(p.Earlier, moved...), without(p.Files, moved...)
	return s.apply(ctx, a, p, s.Destination)
}

func (s *Staging) readPlan(ctx context.Context, a area) (plan, error) {
	var p plan
	data, err := s.store.read(ctx, a.path(planName))
	if err != nil {
		return p, err
	}
	outside := func(name string) bool { return !fs.ValidPath(name) }
	if json.Unmarshal(data, &p) != nil || p.Version != planVersion || slices.ContainsFunc(slices.Concat(p.Earlier, p.Files), outside) {
		return p, fmt.Errorf("%s: cannot finish what an interrupted run began; remove it and %s", s.Label, s.Work)
	}
	return p, nil
}

// abort removes this run's area, after settling a change of the destination that it began.
func (s *Staging) abort(ctx context.Context) error {
	begun, err := s.exists(ctx, s.path(planName))
	if err != nil {
		return err
	}
	// Another process may be committing a shared area right now.
	if s.unlock == nil && (begun || s.shared.Load()) {
		locked, unlock, err := s.store.lock(ctx, s)
		if err != nil {
			return err
		}
		defer unlock()
		ctx, begun = locked, true
	}
	if begun {
		if err := s.settle(ctx, ""); err != nil {
			return err
		}
	}
	return s.discard(ctx, s.ID)
}
