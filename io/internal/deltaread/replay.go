package deltaread

import (
	"cmp"
	"context"
	"net/url"
	"path"
	"strings"

	"github.com/buger/jsonparser"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// state is what the actions so far add up to.
type state struct {
	table    *Table
	root     string // in canonical form, with a last slash
	ranges   bool
	protocol *protocol
	metadata *metadata
	live     map[fileKey]*fileAction
}

// fileKey names a logical file: the same data with another deletion vector is another one.
type fileKey struct{ name, vector string }

// replay returns the state at a version.
func (t *Table) replay(ctx context.Context, version int64, ranges bool) (*state, error) {
	var failure error
	for _, start := range t.starts(version) {
		s := &state{table: t, root: storage.Canonical(t.root) + "/", ranges: ranges, live: map[fileKey]*fileAction{}}
		err := s.applyCheckpoint(ctx, start)
		if err == nil {
			return s, s.applyCommits(ctx, start.version+1, version)
		}
		if !fault.IsInput(err) {
			return nil, err
		}
		failure = cmp.Or(failure, err) // a writer may not have finished it, and an earlier start gives the same state
	}
	return nil, cmp.Or(failure, t.errGap(version))
}

func (s *state) applyCheckpoint(ctx context.Context, c checkpoint) error {
	var sidecars []string
	apply := func(a action) error {
		if a.Sidecar != nil {
			sidecars = append(sidecars, a.Sidecar.Path)
		}
		a.Remove = nil
		s.apply(a)
		return nil
	}
	for _, part := range c.parts {
		var actions []action
		var err error
		if strings.HasSuffix(part.Name, ".json") {
			actions, err = readActions(ctx, part.Path)
		} else {
			err = eachAction(ctx, part, apply)
		}
		if err != nil {
			return err
		}
		for _, a := range actions {
			_ = apply(a)
		}
	}
	for _, name := range sidecars {
		// Sidecars always lie in the table's own folder, wherever it was when they were written.
		file, err := lake.Stat(ctx, storage.Join(s.table.folder(), "_sidecars", path.Base(unescape(name))))
		if err == nil {
			err = eachAction(ctx, file, apply)
		}
		if err != nil {
			return err
		}
	}
	if len(c.parts) > 0 && (s.protocol == nil || s.metadata == nil) {
		return fault.Input("%s: this checkpoint lacks the table's protocol or metadata; restore it", c.parts[0].Path)
	}
	return nil
}

func (s *state) applyCommits(ctx context.Context, first, last int64) error {
	for first <= last {
		commits := make([][]action, min(last-first+1, 4*lake.AtOnce))
		err := lake.Each(ctx, len(commits), func(i int) (err error) {
			commits[i], err = readActions(ctx, s.table.commits[first+int64(i)].Path)
			return err
		})
		if err != nil {
			return err
		}
		for _, actions := range commits {
			for _, a := range actions {
				s.apply(a)
			}
		}
		first += int64(len(commits))
	}
	return nil
}

func (s *state) apply(a action) {
	s.protocol, s.metadata = cmp.Or(a.Protocol, s.protocol), cmp.Or(a.MetaData, s.metadata)
	if a.Remove != nil {
		delete(s.live, s.keyOf(a.Remove))
	}
	if a.Add != nil {
		if rows, err := jsonparser.GetInt([]byte(a.Add.Stats), "numRecords"); err == nil {
			a.Add.rows = rows
		}
		if !s.ranges {
			a.Add.Stats = ""
		}
		s.live[s.keyOf(a.Add)] = a.Add
	}
}

func (s *state) keyOf(file *fileAction) fileKey {
	return fileKey{s.nameOf(file.Path), file.DeletionVector.id()}
}

// nameOf decodes a path in the log. It is relative if the file lies in the table, however the log spells it.
func (s *state) nameOf(uri string) string {
	name := lake.Respell(unescape(uri))
	if lake.IsAbsolute(name) {
		if below, inside := strings.CutPrefix(storage.Canonical(name), s.root); inside {
			return below
		}
	}
	if !lake.IsRemote(name) {
		name = path.Clean(name)
	}
	return name
}

func unescape(uri string) string {
	if plain, err := url.PathUnescape(uri); err == nil {
		return plain
	}
	return uri
}
