// Package fakeclouds gives tests an empty bucket in each cloud's stand-in, on loopback and with faults on demand.
// That is the S3 server of fakes3, or under `make test-clouds` the emulators of Google and Azure, which it starts.
package fakeclouds

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

// The made-up Azure account, which .ci/test-clouds gives to the emulator.
const (
	Account    = "fakeaccount"
	AccountKey = "ZmFrZS1hY2NvdW50LWtleQ=="
)

// Server has one bucket. Put and Files go around the faults.
type Server interface {
	URL(key string) string
	Put(t testing.TB, key, content string)
	Files(t testing.TB, prefix string) map[string]string
	Inject(choose func(*http.Request) fakes3.Fault)
}

// Cloud is one kind of object store.
type Cloud struct {
	Scheme string
	// Start makes a bucket, and points the environment at it for the length of the test.
	Start func(testing.TB) Server
}

// Each runs a test on every available cloud.
func Each(t *testing.T, test func(*testing.T, Cloud)) {
	if len(Available()) == 0 {
		t.Skip("the lite build has no object stores: see make test-full")
	}
	for _, cloud := range Available() {
		t.Run(cloud.Scheme, func(t *testing.T) { test(t, cloud) })
	}
}

// Isolate sets the environment so that Google's and Azure's SDKs, here and in child processes, find no credentials of
// the user's and ask no metadata address for any.
func Isolate(t testing.TB) {
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		if strings.HasPrefix(name, "AZURE_") || strings.HasPrefix(name, "GOOGLE_") || strings.HasPrefix(name, "STORAGE_") {
			t.Setenv(name, "") // restores it afterwards
			_ = os.Unsetenv(name)
		}
	}
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", filepath.Join(t.TempDir(), "none")) // ends the search at its first step
	t.Setenv("AZURE_TOKEN_CREDENTIALS", "EnvironmentCredential")
}
