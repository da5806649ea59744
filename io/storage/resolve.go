package storage

import (
	"cmp"
	"net/url"
	"path/filepath"
	"strings"
)

// Resolve returns a location that was given relative to a directory. A URL or an absolute path stays as it is.
func Resolve(dir, location string) string {
	if filepath.IsAbs(location) || schemeOf(location) != "" {
		return location
	}
	return Join(dir, filepath.ToSlash(location))
}

// CutSettings splits a URL before its query, which keeps its question mark. A local path has none.
func CutSettings(location string) (base, settings string) {
	if schemeOf(location) == "" {
		return location, ""
	}
	return cutQuery(location)
}

// Canonical returns a form of a location for comparing: clean, absolute, slash-separated and without settings.
// An object store has one spelling in it, which for Azure is az://CONTAINER@ACCOUNT. It does not follow links.
func Canonical(location string) string {
	if schemeOf(location) == "" {
		if absolute, err := filepath.Abs(location); err == nil {
			location = absolute
		}
	}
	base, query := CutSettings(Join(location))
	at, _ := addressOf(base)
	if at.cloud == "az" && !strings.Contains(at.bucket, "@") {
		settings, _ := url.ParseQuery(strings.TrimPrefix(query, "?")) // using the location will report bad ones
		if account := cmp.Or(namedAccount(at, settings), connectionAccount()); account != "" {
			at.bucket += "@" + account
		}
	}
	if at.cloud != "" {
		return at.cloud + "://" + at.bucket + base[len(at.root):]
	}
	return filepath.ToSlash(base)
}
