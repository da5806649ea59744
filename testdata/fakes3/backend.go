//go:build !lite

package fakes3

import (
	"io"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

type backend = *s3mem.Backend

// open makes the bucket and its handler.
func (s *Server) open(t testing.TB) {
	s.backend = s3mem.New()
	if err := s.backend.CreateBucket(s.Bucket); err != nil {
		t.Fatal(err)
	}
	s.handler = gofakes3.New(s.backend).Server()
}

// Put stores an object directly.
func (s *Server) Put(t testing.TB, key, content string) {
	t.Helper()
	_, err := s.backend.PutObject(s.Bucket, key, map[string]string{}, strings.NewReader(content), int64(len(content)), nil)
	if err != nil {
		t.Fatal(err)
	}
}

// Files returns the content of the objects with a prefix, by the rest of their key.
func (s *Server) Files(t testing.TB, prefix string) map[string]string {
	t.Helper()
	listing, err := s.backend.ListBucket(s.Bucket, nil, gofakes3.ListBucketPage{})
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, item := range listing.Contents {
		name, ok := strings.CutPrefix(item.Key, prefix)
		if !ok {
			continue
		}
		object, err := s.backend.GetObject(s.Bucket, item.Key, nil)
		if err != nil {
			t.Fatal(err)
		}
		content, err := io.ReadAll(object.Contents)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = string(content)
	}
	return files
}
