package storage

import (
	"cmp"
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
	// In CONTAINER@ACCOUNT.dfs.core.windows.net, what looks like a user is none.
	containerPattern = regexp.MustCompile(`^([a-z0-9$-]{3,63})@([a-z0-9]+)\.(?:dfs|blob)\.([a-z0-9.-]+)$`)
)

// clouds gives the usual scheme of each object store, by every spelling that is found in lakes.
var clouds = map[string]string{
	"s3": "s3", "s3a": "s3", "s3n": "s3",
	"gs": "gs", "gcs": "gs",
	"az": "az", "abfs": "az", "abfss": "az", "wasb": "az", "wasbs": "az",
}

// publicSettings are the query parameters of each store's URLs. None of them is a secret.
var publicSettings = map[string][]string{
	"s3": {
		"accelerate", "anonymous", "disable_https", "dualstack", "endpoint", "fips", "hostname_immutable", "kmskeyid",
		"profile", "rate_limiter_capacity", "region", "request_checksum_calculation", "response_checksum_validation",
		"role", "role_duration", "role_session_name", "s3ForcePathStyle", "ssetype", "use_path_style", "web_identity_token_file",
	},
	"gs": {"anonymous"},
	"az": {"anonymous", "domain", "localemu", "protocol", "storage_account"},
}

// address is the part of an object store's URL before the key.
type address struct {
	// cloud is the usual scheme, and root the URL as it was spelled.
	cloud, root, bucket string
	// Only Hadoop's spellings for Azure have these.
	account, domain string
}

// addressOf splits a URL that has no query. The cloud is empty if it is not an object store's.
func addressOf(base string) (at address, key string) {
	scheme := schemeOf(base)
	if at.cloud = clouds[scheme]; at.cloud == "" {
		return at, ""
	}
	at.bucket, key, _ = strings.Cut(base[len(scheme+"://"):], "/")
	at.root = scheme + "://" + at.bucket
	if match := containerPattern.FindStringSubmatch(at.bucket); match != nil && at.cloud == "az" {
		at.bucket, at.account, at.domain = match[1], match[2], "blob."+match[3]
	}
	return at, key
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
		case err != nil || !slices.Contains(publicSettings[cmp.Or(clouds[schemeOf(base)], "s3")], name) || strings.ContainsAny(escaped, ";?"):
			settings[i] = name + "=REDACTED"
		case name == "endpoint" && strings.Contains(value, "@"):
			settings[i] = name + "=" + withoutUser(value)
		}
	}
	return withoutUser(base) + "?" + strings.Join(settings, "&")
}

func withoutUser(base string) string {
	if at, _ := addressOf(base); at.account != "" {
		return base
	}
	scheme := schemePattern.FindString(base)
	return scheme + userPattern.ReplaceAllString(base[len(scheme):], "")
}
