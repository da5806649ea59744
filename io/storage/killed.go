package storage

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

// abandonedAfter is how long an area that no lock vouches for must lie untouched before its run counts as dead.
// Tests shorten it.
var abandonedAfter = 7 * 24 * time.Hour

var datePattern = regexp.MustCompile(`\d{4}-\d\d-\d\d`)

// Recover tidies up after killed runs. It ends a change of the destination that was cut short, as [Begin] would, and
// reports whether the killed run's result now stands. Call it before judging what the destination holds.
//
// If the location has a date in it, such as 2026-12-20, Recover also removes what dead runs have staged for other
// dates, where no later run may ever begin. It does so as far as it can, and reports no failure.
func Recover(ctx context.Context, location string) (published bool, err error) {
	store, err := storeOf(ctx, location)
	if err != nil {
		return false, err
	}
	s := &Staging{store: store, area: area{Label: Redact(location), Destination: Join(location), Work: Join(location, workName)}}
	if schemeOf(location) == "" {
		if s.Destination, err = resolve(location); err != nil {
			return false, writeError(s.Label, err)
		}
		s.Work = workDirectory(s.Destination)
	}
	store.clearOtherNights(ctx, s.Destination)
	if _, err := os.Stat(s.Work); err != nil && schemeOf(location) == "" {
		return false, ctx.Err() // if the path is at fault, Begin says so
	}
	begun, err := s.changesBegun(ctx)
	if len(begun) == 0 || err != nil {
		return false, err
	}
	ctx, unlock, err := store.lock(ctx, s)
	if err != nil {
		return false, err
	}
	defer unlock()
	mark := Join(s.Destination, successName)
	wasWhole, err := s.exists(ctx, mark)
	if err != nil {
		return false, err
	}
	// A whole result is the earlier one, unless the run was killed just after its last file.
	wasEarlier := wasWhole && !slices.ContainsFunc(begun, func(a area) bool { return s.hasManifestOf(ctx, a) })
	if err := s.settle(ctx, ""); err != nil || wasEarlier {
		return false, err
	}
	return s.exists(ctx, mark)
}

func (s *Staging) hasManifestOf(ctx context.Context, a area) bool {
	staged, err := s.store.read(ctx, a.staged(manifestName))
	published, _ := s.store.read(ctx, Join(s.Destination, manifestName))
	return err == nil && bytes.Equal(staged, published)
}

// changesBegun returns the areas that have started to change the destination file by file.
func (s *Staging) changesBegun(ctx context.Context) (begun []area, err error) {
	areas, err := s.areas(ctx)
	for id, files := range areas {
		if slices.Contains(files, planName) {
			a := s.area
			a.ID = id
			begun = append(begun, a)
		}
	}
	return begun, err
}

// clearNight removes the areas of another date's destination that dead says have no run. It needs the lock.
// A result that was half replaced is left for a run of that date, which will finish it and tell of its alerts.
func (s *Staging) clearNight(ctx context.Context, dead func(id string) bool) {
	begun, err := s.changesBegun(ctx)
	if err != nil {
		return
	}
	whole, _ := s.exists(ctx, Join(s.Destination, successName))
	for _, a := range begun {
		if p, err := s.readPlan(ctx, a); err != nil || !dead(a.ID) || (len(p.Earlier) > 0 && !whole) {
			return
		}
	}
	if s.settle(ctx, "") != nil {
		return
	}
	areas, _ := s.areas(ctx)
	for id := range areas {
		if dead(id) {
			_ = s.discard(ctx, id)
		}
	}
}

func (d disk) clearOtherNights(ctx context.Context, own string) {
	if !datePattern.MatchString(own) {
		return
	}
	nights := datePattern.ReplaceAllString(quoteGlob(own), anyDate)
	inside, _ := filepath.Glob(filepath.Join(nights, workName))
	for _, work := range inside {
		if destination := filepath.Dir(work); destination != own {
			d.clearWork(ctx, destination, work)
		}
	}
	// The second suffix is that of Lock.
	for _, suffix := range []string{workName, workName + "-job"} {
		beside, _ := filepath.Glob(filepath.Join(filepath.Dir(nights), "."+filepath.Base(nights)+suffix))
		for _, work := range beside {
			dir, name := filepath.Dir(work), filepath.Base(work)
			if destination := filepath.Join(dir, strings.TrimSuffix(name[1:], suffix)); destination != own {
				d.clearWork(ctx, destination, work)
				for datePattern.MatchString(dir) && syscall.Rmdir(dir) == nil {
					dir = filepath.Dir(dir)
				}
			}
		}
	}
}

// clearWork does nothing if a run holds the lock. Only the run of a shared area can be alive without it.
func (d disk) clearWork(ctx context.Context, destination, work string) {
	s := &Staging{store: d, area: area{Label: destination, Destination: destination, Work: work}}
	brief, cancel := context.WithTimeout(ctx, 5*lockInterval)
	defer cancel()
	unlock, exclusive, err := lockWork(brief, s)
	if err != nil {
		return
	}
	defer unlock()
	s.clearNight(ctx, func(id string) bool {
		dir := filepath.Join(work, id)
		if _, err := os.Stat(filepath.Join(dir, sharedName)); exclusive && os.IsNotExist(err) {
			return true
		}
		for name, err := range d.names(ctx, dir) {
			if err != nil {
				return false
			}
			if info, err := os.Stat(Join(dir, name)); err != nil || time.Since(info.ModTime()) < abandonedAfter {
				return false
			}
		}
		return true
	})
}
