//go:build !lite

package storage

import (
	"context"
	"io"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/edgetol/edgetol/io/fault"
)

const (
	firstPause   = 25 * time.Millisecond
	longestPause = 20 * time.Second
	// stallTimeout ends an attempt on which the server has gone silent.
	stallTimeout = 5 * time.Minute
)

// Tests lower these.
var (
	// maxAttempts is how often a request is tried. The pauses add up to about ten seconds.
	maxAttempts = 10
	// pageSize is how many names a listing asks for at a time.
	pageSize int32 = 1000
)

// bucket is the store of one bucket or container of any cloud, reached with the settings of one URL query.
type bucket struct {
	root, query string
	service     service
}

// service is what differs between the clouds. Keys are taken as written. Every request is retried after throttling, a
// server error or a broken connection. Errors are the SDK's, and may hold credentials until bucket.explain has seen them.
type service interface {
	stat(ctx context.Context, key string) (entry, error)
	// list yields the objects with a prefix, from every page. With oneLevel, only the next directories are wanted.
	list(ctx context.Context, prefix string, oneLevel bool, yield func(entry) bool) error
	// get requests a range, or the whole object if length is negative, and passes the response to consume. That happens
	// inside the SDK's retry loop, so a connection that drops in mid-body is retried like any other failure.
	get(ctx context.Context, key string, offset, length int64, consume func(download) error) error
	// put stores an object. If replaces is not nil, only the version with that tag may be there, or none if it is empty.
	put(ctx context.Context, key string, data []byte, replaces *string) error
	// upload starts an object, which appears when it is closed unless ctx has ended.
	upload(ctx context.Context, key, contentType string) (io.WriteCloser, error)
	// copy returns once the copy is complete.
	copy(ctx context.Context, from, to string) error
	delete(ctx context.Context, key string) error
	// diagnose reads an error of the other methods, which may be nil.
	diagnose(err error) failure
}

// uploadKeeper is a service that keeps unfinished uploads for ever, which no listing shows but which are paid for.
type uploadKeeper interface {
	abortUploads(ctx context.Context, prefix string) error
}

// directoryKeeper is a service whose directories may outlast their files.
type directoryKeeper interface {
	removeEmptyDirectories(ctx context.Context, prefix string)
}

// entry is an object or a directory.
type entry struct {
	key  string
	size int64
	// tag names one version of the content: it is an ETag or a generation.
	tag       string
	modified  time.Time
	directory bool
}

// download is the answer to a get.
type download struct {
	body    io.Reader
	tag     string
	partial bool
}

// providers has what is needed of each cloud before it is connected, by its usual scheme.
var providers = map[string]struct {
	name, form, usualSettings, credentials string
	connect                                func(context.Context, address, url.Values) (service, error)
}{
	"s3": {"S3", "s3://BUCKET/KEY", "the usual ones are region, endpoint, profile and anonymous",
		"set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or use a profile", connectS3},
	"gs": {"Google Cloud Storage", "gs://BUCKET/KEY", "the only one is anonymous",
		"set GOOGLE_APPLICATION_CREDENTIALS, or sign in with gcloud", connectGoogle},
	"az": {"Azure", "az://CONTAINER/KEY", "the usual ones are storage_account and anonymous",
		"set AZURE_STORAGE_KEY or AZURE_STORAGE_SAS_TOKEN, or sign in with az", connectAzure},
}

// buckets keeps connections and credentials for the life of the process, by root and query.
var buckets sync.Map

func bucketOf(ctx context.Context, location string) (store, error) {
	base, query := cutQuery(location)
	at, _ := addressOf(base)
	provider := providers[at.cloud]
	settings, err := url.ParseQuery(strings.TrimPrefix(query, "?"))
	if withoutUser(base) != base || strings.Contains(settings.Get("endpoint"), "@") || settings.Has("sig") {
		return nil, fault.Input("%s: credentials do not belong in a URL; %s", Redact(location), provider.credentials)
	}
	if err != nil || at.bucket == "" {
		return nil, fault.Input("%s is not a valid %s URL; write %s?SETTING=VALUE&...", Redact(location), provider.name, provider.form)
	}
	for setting := range settings {
		if !slices.Contains(publicSettings[at.cloud], setting) {
			return nil, fault.Input("%s: unknown setting %q; %s, credentials come from the environment, and a key cannot hold ?NAME=",
				Redact(location), setting, provider.usualSettings)
		}
	}
	if Redact(location) != location { // it is about to be copied into paths that are printed
		return nil, fault.Input("%s is not a valid %s URL; separate its settings with &", Redact(location), provider.name)
	}
	if known, ok := buckets.Load(at.root + query); ok {
		return known.(*bucket), nil
	}
	b := &bucket{root: at.root, query: query}
	if b.service, err = provider.connect(ctx, at, settings); err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fault.Input("%s: %w", Redact(location), err)
	}
	known, _ := buckets.LoadOrStore(at.root+query, b)
	return known.(*bucket), nil
}

// key returns the part of a location after the bucket.
func (b *bucket) key(location string) string {
	base, _ := cutQuery(location)
	_, key := addressOf(base)
	return key
}

// prefix returns what the keys below a directory start with.
func (b *bucket) prefix(dir string) string {
	if key := strings.TrimSuffix(b.key(dir), "/"); key != "" {
		return key + "/"
	}
	return ""
}

func (b *bucket) location(key string) string { return b.root + "/" + key + b.query }

// value reads a field that a server may have left out.
func value[T any](field *T) (v T) {
	if field != nil {
		v = *field
	}
	return v
}
