//go:build !lite

package icebergread

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/apache/iceberg-go"
)

func TestSignedRequestAndItsRefusal(t *testing.T) {
	t.Setenv("AWS_EC2_METADATA_DISABLED", "true")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.Header.Get("Authorization"), "x-amz-content-sha256") {
			t.Errorf("%s has no signed hash of its body", r.RequestURI)
		}
		switch r.RequestURI {
		case "/v1/config":
			fmt.Fprint(w, `{"overrides":{"prefix":"a%2Fb/"}}`)
		case "/v1/a%2Fb/namespaces/n/tables/t":
			http.Error(w, `{"message":"wrong region"}`, http.StatusForbidden)
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	_, err := fromREST(t.Context(), "t", []string{"n", "t"}, iceberg.Properties{"uri": server.URL, "rest.sigv4-enabled": "true",
		"client.region": "eu-west-1", "client.access-key-id": "fake", "client.secret-access-key": "fake"})
	if want := "HTTP 403: wrong region"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSecretThatHoldsTheClientIDIsHidden(t *testing.T) {
	err := explain("t", errors.New("got etl-fake"), iceberg.Properties{"credential": "etl:etl-fake"})
	if !strings.HasSuffix(err.Error(), "got REDACTED") {
		t.Errorf("got %v", err)
	}
}
