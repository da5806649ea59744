package lake

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/storage"
)

// AtOnce is how many files are fetched at a time, to hide the latency of an object store.
const AtOnce = 16

// Each calls do for 0 to n-1, several at a time. Of several errors it returns the first in that order.
func Each(ctx context.Context, n int, do func(i int) error) error {
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(AtOnce)
	errs := make([]error, n)
	for i := 0; i < n && failed.Err() == nil; i++ {
		group.Go(func() error {
			errs[i] = do(i)
			return errs[i]
		})
	}
	_ = group.Wait() // errs has the errors
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}

// Folder returns the files directly in a folder, which is never taken as a glob. A missing folder has none.
func Folder(ctx context.Context, location string) (files []storage.Object, err error) {
	var all []storage.Object
	for range 3 { // a writer's temporary file may vanish while it is listed
		if all, err = storage.List(ctx, location); !fault.IsInput(err) || errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, object := range all {
		if !strings.Contains(object.Name, "/") && samePath(object.Path, storage.Join(location, object.Name)) {
			files = append(files, object)
		}
	}
	return files, err
}

// samePath compares a listed file's path with the location that was asked for.
func samePath(listed, location string) bool {
	if IsRemote(location) { // a store may respell the scheme and the bucket
		key := func(url string) string { return strings.Join(strings.Split(storage.Canonical(url), "/")[3:], "/") }
		return key(listed) == key(storage.Redact(location))
	}
	return filepath.Clean(listed) == filepath.Clean(location)
}

// Stat finds a file that a snapshot needs.
func Stat(ctx context.Context, location string) (storage.Object, error) {
	found, err := storage.List(ctx, location)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return storage.Object{}, err
	}
	if len(found) != 1 || found[0].Size < 0 || !samePath(found[0].Path, location) {
		return storage.Object{}, gone(location)
	}
	return found[0], nil
}

// ReadFile returns the content of a file that a snapshot needs.
func ReadFile(ctx context.Context, location string) ([]byte, error) {
	data, err := storage.ReadFile(ctx, location)
	if errors.Is(err, fs.ErrNotExist) {
		err = gone(location)
	}
	return data, err
}

func gone(location string) error {
	return fault.Input("%s is gone, but the snapshot needs it; if it was vacuumed or expired, read a later snapshot", storage.Redact(location))
}

// Connect returns a listed file for a decoder.
func Connect(object storage.Object, warn func(topic, message string)) *scan.File {
	if warn == nil {
		warn = func(string, string) {}
	}
	return &scan.File{Path: object.Path, Size: object.Size, Remote: IsRemote(object.Path), Warn: warn,
		Connect: func(ctx context.Context) (scan.Handle, error) { return storage.Open(ctx, object) }}
}

// IsRemote tells a URL from a local path.
func IsRemote(location string) bool { return urlStart.MatchString(location) }

var (
	urlStart  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+://`)
	fileStart = regexp.MustCompile(`^file:(?://(?:localhost)?)?(?:/([A-Za-z]:))?`)
	s3Start   = regexp.MustCompile(`^(?i)s3[an]?://`)
	// Hadoop's spellings for Azure name a server, whose domain may be anyone's.
	azureDomain   = regexp.MustCompile(`^[^/]*//[^/]*@[^./]*\.(?:dfs|blob)\.([^/]*)`)
	publicDomains = []string{"core.windows.net", "core.chinacloudapi.cn", "core.usgovcloudapi.net", "fabric.microsoft.com"}
)

// Respell evens out the ways in which writers give one path: file: is dropped, and Hadoop's names for S3 become s3.
func Respell(path string) string {
	switch {
	case strings.HasPrefix(path, "file:"):
		return fileStart.ReplaceAllString(path, "$1")
	case strings.HasPrefix(path, "s3://"):
		return path
	}
	return s3Start.ReplaceAllString(path, "s3://")
}

// IsAbsolute reports whether a respelled path does not depend on where its table is.
func IsAbsolute(path string) bool {
	return IsRemote(path) || strings.HasPrefix(path, "/") || filepath.IsAbs(path)
}

// Locate returns where a respelled path in a table's metadata leads. In the table's own store, its settings apply.
func Locate(root, path string) (string, error) {
	base, settings := storage.CutSettings(Respell(root))
	switch _, own := storage.CutSettings(path); {
	case own != "":
		// They could send the user's credentials to another server.
		return "", fault.Input("%s names the file %s, which has settings of its own; such paths are not followed",
			storage.Redact(root), storage.Redact(path))
	case !staysInAzure(base, path):
		return "", fault.Input("%s names the file %s, whose server is neither Azure's nor the table's own; such paths are not followed",
			storage.Redact(root), storage.Redact(path))
	case !IsAbsolute(path):
		return storage.Join(root, path), nil
	case !IsRemote(path) && IsRemote(base):
		return "", fault.Input("%s names the file %s, which is on a local disk; read the table where it was written", storage.Redact(root), path)
	case urlStart.FindString(storage.Canonical(path)) == urlStart.FindString(storage.Canonical(base)):
		return path + settings, nil
	}
	return path, nil
}

// staysInAzure reports whether a path keeps the user's credentials for Azure to servers that may have them.
func staysInAzure(root, path string) bool {
	named, own := azureDomain.FindStringSubmatch(path), azureDomain.FindStringSubmatch(root)
	return named == nil || slices.Contains(publicDomains, named[1]) || (own != nil && own[1] == named[1])
}
