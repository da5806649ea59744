//go:build !lite

package storage

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

func TestS3AdviceSuitsTheFault(t *testing.T) {
	server := fakes3.Start(t)
	server.Put(t, "key", "text")
	objects, err := List(t.Context(), server.URL("key"))
	must(t, err)
	file, err := Open(t.Context(), objects[0])
	must(t, err)

	server.Inject(func(*http.Request) fakes3.Fault { return fakes3.Archived })
	_, err = file.ReadAt(make([]byte, 1), 0)
	wantInputFault(t, err, "is archived; restore it")

	server.Inject(func(*http.Request) fakes3.Fault { return fakes3.Expired })
	_, listing := List(t.Context(), server.URL("key"))
	_, reading := file.ReadAt(make([]byte, 1), 0)
	_, beginning := Begin(t.Context(), server.URL("out"), false)
	for _, err := range []error{listing, reading, beginning, WriteFile(t.Context(), server.URL("key"), nil)} {
		wantInputFault(t, err, "credentials have expired")
	}
}

func TestS3CredentialsThatCannotBeRenewed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs cat")
	}
	server := fakes3.Start(t)
	config, answer := filepath.Join(t.TempDir(), "config"), filepath.Join(t.TempDir(), "answer")
	must(t, os.WriteFile(config, []byte("[default]\ncredential_process = cat "+answer), 0o600))
	must(t, os.WriteFile(answer, []byte(`{"Version":1,"AccessKeyId":"FAKE","SecretAccessKey":"fake","Expiration":"2001-01-01T00:00:00Z"}`), 0o600))
	t.Setenv("AWS_CONFIG_FILE", config)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
	must(t, WriteFile(t.Context(), server.URL("key"), nil))
	must(t, os.WriteFile(answer, []byte(fakes3.SecretKey), 0o600))
	_, err := ReadFile(t.Context(), server.URL("key"))
	if text := fmt.Sprint(err); !strings.Contains(text, "sign in again") || strings.Contains(text, fakes3.SecretKey) {
		t.Errorf("got %v", err)
	}
}
