//go:build !lite

package fakeclouds

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/sas"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

// .ci/test-clouds puts the emulators' ports in these variables.
const googlePort, azurePort = "FAKE_GCS_PORT", "FAKE_AZURE_PORT"

// Available returns the clouds to test.
func Available() []Cloud {
	if os.Getenv(googlePort)+os.Getenv(azurePort) == "" {
		return []Cloud{{"s3", func(t testing.TB) Server { return fakes3.Start(t) }}}
	}
	return []Cloud{{"gs", startGoogle}, {"az", func(t testing.TB) Server { return StartAzure(t) }}}
}

// emulator is a bucket in a shared emulator, behind a proxy of its own that injects the faults.
type emulator struct {
	fakes3.Injector
	scheme, bucket string
	direct, proxy  string
	// still keeps Files from overlapping a request, which goes on even if its client has given up.
	still sync.RWMutex
}

func (e *emulator) start(t testing.TB, scheme, port string, refuse func(http.ResponseWriter, fakes3.Fault)) {
	if os.Getenv(port) == "" {
		t.Skip("needs the emulators: see make test-clouds")
	}
	Isolate(t)
	target := &url.URL{Scheme: "http", Host: "127.0.0.1:" + os.Getenv(port)}
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	server := httptest.NewServer(e.Before(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		e.still.RLock()
		defer e.still.RUnlock()
		proxy.ServeHTTP(w, r.WithContext(t.Context()))
	}), refuse))
	t.Cleanup(server.Close)
	e.scheme, e.bucket, e.direct, e.proxy = scheme, "lake-"+strings.ToLower(rand.Text()[:8]), target.String(), server.URL
}

// URL returns the location of a key.
func (e *emulator) URL(key string) string { return e.scheme + "://" + e.bucket + "/" + key }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type answer struct {
	status int
	code   string
}

// secrets are echoed in refusals, which must not be passed on.
const secrets = fakes3.AccessKey + " " + fakes3.SessionToken

type google struct{ emulator }

func startGoogle(t testing.TB) Server {
	g := &google{}
	g.start(t, "gs", googlePort, func(w http.ResponseWriter, fault fakes3.Fault) {
		a := map[fakes3.Fault]answer{
			fakes3.Unavailable: {http.StatusServiceUnavailable, "backendError"},
			fakes3.Denied:      {http.StatusForbidden, "forbidden"},
			fakes3.Throttled:   {http.StatusTooManyRequests, "rateLimitExceeded"},
			fakes3.Expired:     {http.StatusUnauthorized, "authError"},
		}[fault]
		w.WriteHeader(a.status)
		_, _ = fmt.Fprintf(w, `{"error":{"code":%d,"message":%q,"errors":[{"reason":%q}]}}`, a.status, secrets, a.code)
	})
	t.Setenv("STORAGE_EMULATOR_HOST", g.proxy)
	g.ask(t, http.MethodPost, "/storage/v1/b", `{"name":"`+g.bucket+`"}`)
	return g
}

func (g *google) ask(t testing.TB, method, path, body string) []byte {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, g.direct+path, strings.NewReader(body))
	must(t, err)
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s %s: %s, %v", method, path, response.Status, err)
	}
	return data
}

func (g *google) Put(t testing.TB, key, content string) {
	g.ask(t, http.MethodPost, "/upload/storage/v1/b/"+g.bucket+"/o?uploadType=media&name="+url.QueryEscape(key), content)
}

func (g *google) Files(t testing.TB, prefix string) map[string]string {
	g.still.Lock()
	defer g.still.Unlock()
	objects := "/storage/v1/b/" + g.bucket + "/o"
	var listing struct{ Items []struct{ Name string } }
	must(t, json.Unmarshal(g.ask(t, http.MethodGet, objects+"?prefix="+url.QueryEscape(prefix), ""), &listing))
	files := map[string]string{}
	for _, item := range listing.Items {
		files[item.Name[len(prefix):]] = string(g.ask(t, http.MethodGet, objects+"/"+url.PathEscape(item.Name)+"?alt=media", ""))
	}
	return files
}

// Azure is a container in the Azure emulator.
type Azure struct {
	emulator
	// Direct goes around the faults.
	Direct *container.Client
}

// StartAzure makes a container, and puts a connection string for it in the environment. It skips the test unless
// `make test-clouds` runs it.
func StartAzure(t testing.TB) *Azure {
	a := &Azure{}
	a.start(t, "az", azurePort, func(w http.ResponseWriter, fault fakes3.Fault) {
		a := map[fakes3.Fault]answer{
			fakes3.Unavailable: {http.StatusServiceUnavailable, "InternalError"},
			fakes3.Denied:      {http.StatusForbidden, "AuthorizationFailure"},
			fakes3.Throttled:   {http.StatusServiceUnavailable, "ServerBusy"},
			fakes3.Expired:     {http.StatusForbidden, "AuthenticationFailed"},
			fakes3.Archived:    {http.StatusConflict, "BlobArchived"},
		}[fault]
		w.Header().Set("X-Ms-Error-Code", a.code)
		w.WriteHeader(a.status)
		_, _ = io.WriteString(w, "<Error><Code>"+a.code+"</Code><Message>"+secrets+"</Message></Error>")
	})
	connection := func(server string) string {
		return "AccountName=" + Account + ";AccountKey=" + AccountKey + ";BlobEndpoint=" + server + "/" + Account
	}
	t.Setenv("AZURE_STORAGE_CONNECTION_STRING", connection(a.proxy))
	// These lead to the emulator also where a test has removed the connection string.
	t.Setenv("AZURE_STORAGE_DOMAIN", strings.TrimPrefix(a.proxy, "http://"))
	t.Setenv("AZURE_STORAGE_PROTOCOL", "http")
	t.Setenv("AZURE_STORAGE_IS_LOCAL_EMULATOR", "true")
	var err error
	a.Direct, err = container.NewClientFromConnectionString(connection(a.direct), a.bucket, nil)
	must(t, err)
	_, err = a.Direct.Create(t.Context(), nil)
	must(t, err)
	return a
}

// Signature returns a SAS token for the container.
func (a *Azure) Signature(t testing.TB) string {
	rights := sas.ContainerPermissions{Read: true, Write: true, Delete: true, List: true}
	signed, err := a.Direct.GetSASURL(rights, time.Now().Add(time.Hour), nil)
	must(t, err)
	_, token, _ := strings.Cut(signed, "?")
	return token
}

// Put stores an object directly.
func (a *Azure) Put(t testing.TB, key, content string) {
	_, err := a.Direct.NewBlockBlobClient(key).UploadBuffer(t.Context(), []byte(content), nil)
	must(t, err)
}

// Files returns the content of the objects with a prefix, by the rest of their key.
func (a *Azure) Files(t testing.TB, prefix string) map[string]string {
	a.still.Lock()
	defer a.still.Unlock()
	files := map[string]string{}
	for pages := a.Direct.NewListBlobsFlatPager(&container.ListBlobsFlatOptions{Prefix: &prefix}); pages.More(); {
		page, err := pages.NextPage(t.Context())
		must(t, err)
		for _, item := range page.Segment.BlobItems {
			response, err := a.Direct.NewBlobClient(*item.Name).DownloadStream(t.Context(), nil)
			must(t, err)
			content, err := io.ReadAll(response.Body)
			must(t, err)
			must(t, response.Body.Close())
			files[(*item.Name)[len(prefix):]] = string(content)
		}
	}
	return files
}
