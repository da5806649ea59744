package storage

import (
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	schemePattern = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]+)://`)
	// A question mark is also a wildcard, so it starts a query only where "name=" follows.
	queryPattern = regexp.MustCompile(`\?[\w-]+=`)
	// A secret key may hold slashes, so KEY:SECRET@ is looked for first.
	userPattern = regexp.MustCompile(`^(?:[^/:@]*:[^@]*|[^/@]*)@(?:[^/]*@)?`)
)

// publicSettings are the query parameters of an S3 URL. None of them is a secret.
var publicSettings = []string{
	"accelerate", "anonymous", "disable_https", "dualstack", "endpoint", "fips", "hostname_immutable", "kmskeyid",
	"profile", "rate_limiter_capacity", "region", "request_checksum_calculation", "response_checksum_validation",
	"role", "role_duration", "role_session_name", "s3ForcePathStyle", "ssetype", "use_path_style", "web_identity_token_file",
}

// schemeOf returns a URL's scheme in lower case, or "" for a local path.
func schemeOf(location string) string {
	if match := schemePattern.FindStringSubmatch(location); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

// cutQuery splits a URL before its query, which keeps its question mark.
func cutQuery(location string) (base, query string) {
	if at := queryPattern.FindStringIndex(location); at != nil {
		return location[:at[0]], location[at[0]:]
	}
	return location, ""
}

// Join adds slash-separated names to a path or URL. A URL keeps its query.
func Join(location string, names ...string) string {
	if schemeOf(location) == "" {
		return filepath.Join(location, filepath.FromSlash(path.Join(names...)))
	}
	base, query := cutQuery(location)
	scheme, rest, _ := strings.Cut(base, "://")
	return scheme + "://" + path.Join(rest, path.Join(names...)) + query
}

// Redact returns a location that is safe for logs and manifests: a URL loses its user and password, and the values of
// query parameters that are not known to be public. A location that this package accepts still works afterwards.
func Redact(location string) string {
	if schemeOf(location) == "" {
		return location
	}
	base, query := cutQuery(location)
	if query == "" {
		return withoutUser(base)
	}
	settings := strings.Split(query[1:], "&")
	for i, setting := range settings {
		name, escaped, _ := strings.Cut(setting, "=")
		value, err := url.QueryUnescape(escaped)
		switch {
		case setting == "":
		case err != nil || !slices.Contains(publicSettings, name) || strings.ContainsAny(escaped, ";?"):
			settings[i] = name + "=REDACTED"
		case name == "endpoint" && strings.Contains(value, "@"):
			settings[i] = name + "=" + withoutUser(value)
		}
	}
	return withoutUser(base) + "?" + strings.Join(settings, "&")
}

func withoutUser(address string) string {
	scheme := schemePattern.FindString(address)
	return scheme + userPattern.ReplaceAllString(address[len(scheme):], "")
}
