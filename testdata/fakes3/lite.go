//go:build lite

package fakes3

import "testing"

type backend struct{}

func (*Server) open(t testing.TB) { t.Skip("the lite build has no S3: see make test-full") }

// Put is never reached, since Start skips the test.
func (*Server) Put(testing.TB, string, string) {}

// Files is never reached, since Start skips the test.
func (*Server) Files(testing.TB, string) map[string]string { return nil }
