//go:build lite

package storage

import "testing"

// HasS3 tells the tests that cover every store whether this build has that one.
const HasS3 = false

func TestLiteRefusesObjectStores(t *testing.T) {
	for scheme := range clouds {
		location := scheme + "://KEY:secret@bucket/key"
		_, listing := List(t.Context(), location)
		_, reading := ReadFile(t.Context(), location)
		_, beginning := Begin(t.Context(), location, false)
		_, locking := Lock(t.Context(), location)
		for _, err := range []error{listing, reading, beginning, locking, WriteFile(t.Context(), location, nil)} {
			wantInputFault(t, err, scheme+"://bucket/key: this is the lite build, which has no object stores; `make build` builds the full one")
		}
	}
}
