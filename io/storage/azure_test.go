//go:build !lite

package storage

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/blockblob"

	"github.com/edgetol/edgetol/testdata/fakeclouds"
	"github.com/edgetol/edgetol/testdata/fakes3"
)

func TestAzureCredentials(t *testing.T) {
	defer func(usual int) { maxAttempts = usual }(maxAttempts)
	maxAttempts = 2
	for _, name := range []string{"AZURE_STORAGE_KEY", "AZURE_STORAGE_SAS_TOKEN"} {
		t.Run(name, func(t *testing.T) {
			server := fakeclouds.StartAzure(t)
			secret, given := fakeclouds.AccountKey, fakeclouds.AccountKey
			if name == "AZURE_STORAGE_SAS_TOKEN" {
				query, _ := url.ParseQuery(server.Signature(t))
				secret, given = "sig=", "?"+query.Encode()
			}
			t.Setenv("AZURE_STORAGE_CONNECTION_STRING", "")
			t.Setenv(name, given)
			out := server.URL("out") + "?storage_account=" + fakeclouds.Account
			publish(t, out, false, older)
			wantFiles(t, server.Files(t, "out/"), older)
			for _, injected := range []fakes3.Fault{fakes3.Dropped, fakes3.CutShort, fakes3.Denied, fakes3.Archived} {
				server.Inject(func(*http.Request) fakes3.Fault { return injected })
				if _, err := ReadFile(t.Context(), Join(out, manifestName)); err == nil || strings.Contains(err.Error(), secret) {
					t.Errorf("got %v", err)
				}
			}
		})
	}
}

func TestMissingCredentialsAreExplained(t *testing.T) {
	const other = "abfss://box@other.dfs.core.windows.net/key"
	for _, test := range []struct{ location, environment, words string }{
		{"gs://bucket/key", "", "no working Google credentials"},
		{"az://box/key", "", "the storage account is not known"},
		{other, "", "no working Azure credentials"},
		{other, "AZURE_STORAGE_KEY=secret!", "is not an account key"},
		{other, "AZURE_STORAGE_CONNECTION_STRING=secret!", "is not a valid connection string"},
		// One account's credentials are not for another.
		{other, "AZURE_STORAGE_CONNECTION_STRING=AccountName=me;AccountKey=c2VjcmV0;BlobEndpoint=http://127.0.0.1:0/me", "no working Azure credentials"},
		{other, "AZURE_STORAGE_ACCOUNT=me AZURE_STORAGE_SAS_TOKEN=sig=secret!", "no working Azure credentials"},
		{"az://box/key?storage_account=me&domain=example.invalid", "", "not allowed"},
	} {
		fakeclouds.Isolate(t)
		for setting := range strings.FieldsSeq(test.environment) {
			name, text, _ := strings.Cut(setting, "=")
			t.Setenv(name, text)
		}
		_, err := storeOf(t.Context(), test.location) // this sends no request to a bucket
		wantInputFault(t, err, test.words)
		if strings.Contains(err.Error(), "secret!") {
			t.Errorf("%v shows a secret", err)
		}
	}
}

func TestAzureDirectoriesAreNotFiles(t *testing.T) {
	server := fakeclouds.StartAzure(t)
	s := stage(t, server.URL("out"), false, older)
	staged, _ := strings.CutPrefix(s.path(), server.URL(""))
	for _, key := range []string{"out", "out/pairs", "out/empty", staged} {
		_, err := server.Direct.NewBlockBlobClient(key).UploadBuffer(t.Context(), nil,
			&blockblob.UploadBufferOptions{Metadata: map[string]*string{"hdi_isfolder": new("true")}})
		must(t, err)
	}
	must(t, s.Commit(t.Context()))
	wantFiles(t, server.Files(t, "out/"), under("", older, tree{"pairs": "", "empty": ""}))
	if objects, err := List(t.Context(), server.URL("out")); len(objects) != len(older) {
		t.Errorf("listed %v, %v", objects, err)
	}
	_, err := List(t.Context(), server.URL("out/empty"))
	wantInputFault(t, err, "no files there")
}

// The emulator finishes every copy at once, so this server follows a script: a request, its status, and the copy's.
func TestAzureWaitsForACopy(t *testing.T) {
	for i, test := range []struct{ script, failure string }{
		{"PUT 202 pending, HEAD 200 pending, HEAD 503 -, HEAD 200 success", ""},
		{"PUT 409 -, HEAD 200 pending, PUT 204 -, PUT 202 success", ""},
		{"PUT 202 pending, HEAD 200 failed", `ended as "failed"`},
		{"PUT 202 pending, HEAD 200 -", "something else replaced"},
	} {
		steps := make(chan string, 10)
		for step := range strings.SplitSeq(test.script, ", ") {
			steps <- step
		}
		close(steps)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			var method, copying string
			status := http.StatusBadRequest
			if _, _ = fmt.Sscan(<-steps, &method, &status, &copying); method != r.Method {
				t.Errorf("%s: got %s for %q", test.script, r.Method, method)
			}
			if status == http.StatusConflict {
				w.Header().Set("X-Ms-Error-Code", "PendingCopyOperation")
			} else if copying != "-" {
				w.Header().Set("X-Ms-Copy-Id", "1")
				w.Header().Set("X-Ms-Copy-Status", copying)
			}
			w.WriteHeader(status)
		}))
		t.Cleanup(server.Close)
		fakeclouds.Isolate(t)
		t.Setenv("AZURE_STORAGE_CONNECTION_STRING", "SharedAccessSignature=sig=fake;BlobEndpoint="+server.URL+"/me")
		root := fmt.Sprintf("az://copy-%d-%s/", i, server.URL[len("http://127.0.0.1:"):])
		store, err := storeOf(t.Context(), root)
		must(t, err)
		err = store.place(t.Context(), root+"from", root+"to")
		if len(steps) > 0 || (err == nil) != (test.failure == "") || !strings.Contains(fmt.Sprint(err), test.failure) {
			t.Errorf("%s: got %v, with %d steps to go", test.script, err, len(steps))
		}
	}
}
