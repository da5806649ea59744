package deltaread

import (
	"context"
	"sort"
	"strconv"
	"time"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
)

// Choose returns a version.
func (t *Table) Choose(ctx context.Context, id string, asOf time.Time) (string, error) {
	version := t.latest
	var err error
	if id != "" {
		version, err = t.parseVersion(id)
	} else if !asOf.IsZero() {
		version, err = t.versionAt(ctx, asOf)
	}
	return strconv.FormatInt(version, 10), err
}

func (t *Table) parseVersion(id string) (int64, error) {
	version, err := strconv.ParseInt(id, 10, 64)
	if err != nil || version < 0 || version > t.latest {
		return 0, fault.Input("%s has no version %s; its latest is %d", t.name, id, t.latest)
	}
	return version, nil
}

// versionAt returns the last version that was committed at or before a time.
func (t *Table) versionAt(ctx context.Context, asOf time.Time) (int64, error) {
	versions := t.versions()
	var failure error
	var next lake.Commit
	later := sort.Search(len(versions), func(i int) bool {
		commit, err := t.describe(ctx, versions[i])
		if err == nil && commit.Time.IsZero() {
			err = fault.Input("%s: version %d does not say when it was committed; use --snapshot", t.name, versions[i])
		}
		if err != nil {
			failure = err
		} else if commit.Time.After(asOf) {
			next = commit
		}
		return err != nil || commit.Time.After(asOf)
	})
	switch {
	case failure != nil:
		return 0, failure
	case len(versions) == 0:
		return 0, fault.Input("%s: the Delta log has only checkpoints, which do not say when they were committed; use --snapshot", t.name)
	case later == 0:
		return 0, fault.Input("%s has no version as of %s; the earliest in its log, %s, is from %s",
			t.name, asOf.Format(time.RFC3339), next.ID, next.Time.Format(time.RFC3339Nano))
	}
	version := versions[later-1]
	if version < t.latest && t.commits[version+1].Path == "" { // which may have come before the time too
		return 0, t.errGap(version + 1)
	}
	return version, nil
}

// describe reads a commit for its time. A file's own time comes last, since copying the table changes it.
func (t *Table) describe(ctx context.Context, version int64) (lake.Commit, error) {
	commit := lake.Commit{ID: strconv.FormatInt(version, 10)}
	file, found := t.commits[version]
	if !found {
		return commit, nil
	}
	commit.Time, _ = time.Parse(time.RFC3339Nano, file.Version)
	actions, err := readActions(ctx, file.Path)
	for _, a := range actions {
		if a.CommitInfo != nil {
			a.CommitInfo.describe(&commit)
		}
	}
	return commit, err
}

// History returns the latest commits.
func (t *Table) History(ctx context.Context, most int) ([]lake.Commit, int, error) {
	all := t.versions()
	versions := all[max(len(all)-most, 0):]
	commits := make([]lake.Commit, len(versions))
	return commits, len(all), lake.Each(ctx, len(versions), func(i int) (err error) {
		commits[i], err = t.describe(ctx, versions[i])
		return err
	})
}
