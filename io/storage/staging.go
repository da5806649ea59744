package storage

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgetol/edgetol/io/fault"
)

// A destination has one work directory, which holds its lock and an area for each run:
//
//	lock
//	ID/open          there until the area is committed or given up
//	ID/shared        other processes use the area, so it may outlive the one that began it
//	ID/NAME.staged   a finished file; the suffix keeps it out of globs such as **/*.parquet
//	ID/plan          the destination is being changed file by file
//	ID/scratch/
const (
	workName     = ".edgetol"
	lockName     = "lock"
	openName     = "open"
	sharedName   = "shared"
	stagedSuffix = ".staged"
	planName     = "plan"
	scratchName  = "scratch"

	manifestName = "_manifest.json"
	successName  = "_SUCCESS"

	refVersion = 1
	// abortTimeout bounds cleaning up when the storage no longer answers.
	abortTimeout = 30 * time.Second
)

var idPattern = regexp.MustCompile(`^[A-Z2-7]{26,}$`)

// Staging gathers the files of a result out of sight, and publishes them together.
//
// The result should include a _manifest.json: an object whose "format" is "edgetol-result" or "edgetol-index" and whose
// "files" lists its other names, except _SUCCESS. Only files so listed are ever replaced by a later result.
type Staging struct {
	store store
	area
	shared  atomic.Bool
	flusher flusher

	mutex sync.Mutex

	committed bool
	unlock    func() // not nil while this run holds the destination's lock
}

// area says where a run stages its files. It is the content of a reference.
type area struct {
	Version     int    `json:"version"`
	Label       string `json:"label"` // the destination as the user wrote it
	Destination string `json:"destination"`
	Work        string `json:"work"`
	ID          string `json:"id"`
	Overwrite   bool   `json:"overwrite"`
}

func (a area) path(names ...string) string { return Join(Join(a.Work, a.ID), names...) }

func (a area) staged(name string) string { return a.path(stagedName(name)) }

// stagedName flattens a name. It avoids the percent sign, which some S3 servers decode twice.
func stagedName(name string) string {
	return strings.ReplaceAll(url.QueryEscape(name), "%", "!") + stagedSuffix
}

// Begin starts a result that will be published at location. The caller must end it with Commit or Abort.
//
// A destination that holds files is an input fault, unless overwrite is set and they include an earlier result.
// Two runs never mix their files: on a disk the second is refused here, and in a bucket the first to commit wins. What
// killed runs left is removed here on a disk, and by the next Commit in a bucket.
func Begin(ctx context.Context, location string, overwrite bool) (*Staging, error) {
	store, err := storeOf(ctx, location)
	if err != nil {
		return nil, err
	}
	s := &Staging{store: store, area: area{
		Version: refVersion, Label: Redact(location), Destination: location, ID: rand.Text(), Overwrite: overwrite,
	}}
	if err := store.begin(ctx, s); err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// Ref returns a reference, free of credentials, with which [Resume] opens this area in any process that sees the same
// storage under the same paths. From then on the area outlives this process and no longer keeps other runs out: of
// several runs, the first to commit wins.
func (s *Staging) Ref() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.unlock != nil {
		// Without the mark another run would take the area for a killed run's, so the lock stays if it fails.
		if s.store.write(context.Background(), s.path(sharedName), nil) == nil {
			s.release()
		}
	}
	s.shared.Store(true)
	ref, _ := json.Marshal(s.area) // plain fields cannot fail
	return string(ref)
}

// Resume opens the staging area that [Staging.Ref] described. It takes no resources, so it needs no Abort; calling
// Abort gives up the area for every process. If the area has been committed, Commit succeeds again and Create fails.
func Resume(ctx context.Context, ref string) (*Staging, error) {
	s := new(Staging)
	s.shared.Store(true)
	err := json.Unmarshal([]byte(ref), &s.area)
	if err != nil || s.Version != refVersion || !idPattern.MatchString(s.ID) || s.Work == "" {
		return nil, fault.Input("not a staging reference of this version; run the same version of edgetol everywhere")
	}
	if s.store, err = storeOf(ctx, s.Destination); err != nil {
		return nil, err
	}
	return s, nil
}

// Scratch returns a location for intermediate files. It is never published, and Commit and Abort remove it.
func (s *Staging) Scratch() string { return s.path(scratchName) }

// Create starts a file of the result, with a slash-separated name such as "pairs/part-00000.parquet". It may be called
// concurrently.
//
// The file counts only once Close succeeds. Close fails after a failed write or once ctx has ended, and the writer's
// Abort method drops the file. If a name is written twice, one whole copy is kept. Nothing written after Commit
// reaches the result.
func (s *Staging) Create(ctx context.Context, name string) (io.WriteCloser, error) {
	if !fs.ValidPath(name) || name == "." || name == successName || isWorkFile(name) {
		return nil, fmt.Errorf("%q cannot name a file of a result", name)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.store.create(ctx, s, name)
}

// Commit publishes the closed files, with _SUCCESS last, and removes the earlier result. Other files at the destination
// stay; if one is in the way, that is an input fault. Commit can be tried again, and does nothing once it has succeeded.
//
// On Linux and macOS the destination changes in one step, so a kill at any moment leaves the earlier result or the new
// one. In a bucket, and where directories cannot be exchanged, it changes file by file while _SUCCESS is absent, and the next
// Begin completes a change that was cut short.
func (s *Staging) Commit(ctx context.Context) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.committed {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.unlock == nil {
		locked, unlock, err := s.store.lock(ctx, s)
		if err != nil {
			return err
		}
		defer unlock()
		ctx = locked
	}
	if err := s.commit(ctx); err != nil {
		return err
	}
	s.committed = true
	s.release()
	return nil
}

// Abort removes the staged files and leaves the destination as it was. It does nothing after Commit, and works after
// the run's context has ended.
func (s *Staging) Abort() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.committed {
		return nil
	}
	defer s.release()
	_ = s.flusher.wait()
	ctx, cancel := context.WithTimeout(context.Background(), abortTimeout)
	defer cancel()
	return s.abort(ctx)
}

func (s *Staging) release() {
	if s.unlock != nil {
		s.unlock()
		s.unlock = nil
	}
}

func (s *Staging) exists(ctx context.Context, location string) (bool, error) {
	_, err := s.store.read(ctx, location)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

func (s *Staging) errClosed() error {
	return fmt.Errorf("%s: this run's unfinished files are gone: it has ended, or another run finished there first", s.Label)
}

func (s *Staging) checkOpen(ctx context.Context) error {
	open, err := s.exists(ctx, s.path(openName))
	if err == nil && !open {
		return s.errClosed()
	}
	return err
}
