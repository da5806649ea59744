package main

import (
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/edgetol/edgetol/testdata/fakes3"
)

// wantExit runs the command in a folder, and returns all that it printed.
func wantExit(t *testing.T, code int, folder string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "edgetol", args...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		t.Fatalf("edgetol %s: %v, want exit code %d\n%s", strings.Join(args, " "), err, code, output)
	}
	return string(output)
}

// filesBelow returns the content of every file in a folder, by its slash-separated name.
func filesBelow(t *testing.T, folder ...string) map[string]string {
	t.Helper()
	root, files := os.DirFS(filepath.Join(folder...)), map[string]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var content []byte
			content, err = fs.ReadFile(root, name)
			files[name] = string(content)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// sameResult ignores what the manifests say, since they hold times.
func sameResult(a, b map[string]string) bool {
	a, b = maps.Clone(a), maps.Clone(b)
	for _, files := range []map[string]string{a, b} {
		if files["_manifest.json"] == "" {
			return false
		}
		delete(files, "_manifest.json")
	}
	return maps.Equal(a, b)
}

// storedNetwork generates net/edges and net/pairs in a new folder.
func storedNetwork(t *testing.T, nodes int, more ...string) string {
	folder := t.TempDir()
	wantExit(t, exitDone, folder, append([]string{"gen", "random", "--node-count", fmt.Sprint(nodes), "--out", "net"}, more...)...)
	return folder
}

func widestOfStored(more ...string) []string {
	return append([]string{"widest", "--edges", "net/edges", "--pairs", "net/pairs"}, more...)
}

func wantNoCredentials(t *testing.T, text string) {
	t.Helper()
	for _, secret := range []string{fakes3.AccessKey, fakes3.SecretKey, fakes3.SessionToken} {
		if strings.Contains(text, secret) {
			t.Errorf("%s is shown in:\n%s", secret, text)
		}
	}
}

func TestStorageS3GivesTheLocalResult(t *testing.T) {
	server := fakes3.Start(t)
	server.Inject(fakes3.Flaky())
	folder := storedNetwork(t, 2000)
	lake := "s3://" + server.Bucket
	log := wantExit(t, exitDone, folder, "gen", "random", "--node-count", "2000", "--out", lake+"/net")
	job := []string{"widest", "--edges", lake + "/net/edges", "--pairs", server.URL("net/pairs/*.parquet"), "--out", server.URL("result")}
	for _, format := range []string{"csv", "parquet"} {
		wantExit(t, exitDone, folder, widestOfStored("--out", format, "--format", format)...)
		log += wantExit(t, exitDone, folder, append(job, "--overwrite", "--format", format)...)
		got := server.Files(t, "result/")
		if !sameResult(got, filesBelow(t, folder, format)) {
			t.Fatalf("%s on S3 differs from the local result: %.40q", format, got)
		}
		wantNoCredentials(t, log+got["_manifest.json"])
	}
	if message := wantExit(t, exitBadInput, folder, job...); !strings.Contains(message, "--overwrite") {
		t.Errorf("the refusal is %q", message)
	}
}

func TestStorageS3FailuresKeepTheEarlierResult(t *testing.T) {
	server := fakes3.Start(t)
	t.Setenv("AWS_MAX_ATTEMPTS", "2")
	folder := storedNetwork(t, 200)
	job := widestOfStored("--overwrite", "--out", server.URL("result"))
	wantExit(t, exitDone, folder, job...)
	before := server.Files(t, "")
	for fault, code := range map[fakes3.Fault]int{fakes3.Unavailable: exitFailed, fakes3.Dropped: exitFailed, fakes3.Denied: exitBadInput} {
		server.Inject(func(r *http.Request) fakes3.Fault {
			if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "tolerances") {
				return fault
			}
			return fakes3.None
		})
		message := wantExit(t, code, folder, append(job, "--quiet")...)
		wantNoCredentials(t, message)
		if !strings.Contains(message, "result/tolerances/part-00000.parquet") || strings.Count(message, "\n") != 1 {
			t.Errorf("the error is %q", message)
		}
		if !maps.Equal(server.Files(t, ""), before) {
			t.Errorf("the failed run left %.40q", server.Files(t, ""))
		}
	}
}

func TestStorageRefusesCredentialsInURLs(t *testing.T) {
	server := fakes3.Start(t)
	folder := storedNetwork(t, 20)
	for _, location := range []string{
		"s3://" + fakes3.AccessKey + ":" + fakes3.SecretKey + "@" + server.Bucket + "/x",
		server.URL("x") + "&X-Amz-Security-Token=" + fakes3.SessionToken,
	} {
		for _, args := range [][]string{
			widestOfStored("--out", location),
			widestOfStored("--out", "out", "--baseline", location),
			{"widest", "--edges", location, "--pairs", "net/pairs", "--log-format", "json"},
			{"widest", "--index", location, "--pairs", "net/pairs"},
			{"report", location},
		} {
			wantNoCredentials(t, wantExit(t, exitBadInput, folder, args...))
		}
	}
}

func TestStorageKillUnderOverwrite(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("this system cannot exchange directories in one step")
	}
	folder := storedNetwork(t, 3000, "--pair-count", "200")
	formats := []string{"csv", "parquet"}
	var whole []map[string]string
	for _, format := range formats {
		wantExit(t, exitDone, folder, widestOfStored("--out", "results/out", "--overwrite", "--format", format)...)
		if err := os.WriteFile(filepath.Join(folder, "results/out/notes.txt"), []byte("mine"), 0o666); err != nil {
			t.Fatal(err)
		}
		whole = append(whole, filesBelow(t, folder, "results/out"))
	}
	// Each run is killed as soon as a file shows that it has come that far.
	for round, sign := range []string{"open", ".edgetol-*.tmp", "pairs*", "tolerances*", "_manifest*", "_SUCCESS*", "tree", "tree/_SUCCESS"} {
		command := exec.CommandContext(t.Context(), "edgetol", widestOfStored("--out", "results/out", "--overwrite", "--format", formats[round%2])...)
		command.Dir = folder
		pattern := filepath.Join(folder, "results/.out.edgetol/*", sign)
		stale, _ := filepath.Glob(pattern)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error, 1)
		go func() { ended <- command.Wait() }()
		for len(ended) == 0 {
			if found, _ := filepath.Glob(pattern); len(found) > 0 && (len(stale) == 0 || found[0] != stale[0]) {
				_ = command.Process.Kill()
			}
			time.Sleep(100 * time.Microsecond)
		}
		if got := filesBelow(t, folder, "results/out"); !sameResult(got, whole[0]) && !sameResult(got, whole[1]) {
			t.Fatalf("a kill at %s left %.40q", sign, got)
		}
	}
	wantExit(t, exitDone, folder, widestOfStored("--out", "results/out", "--overwrite")...)
	if got := filesBelow(t, folder, "results"); len(got) != len(whole[1]) {
		t.Errorf("after a whole run there is still %.40q", got)
	}
}

// A limit on the size of files stands in for the disk. The tests of io/storage fill a real one.
func TestStorageFullDisk(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	folder := storedNetwork(t, 3000, "--pair-count", "200")
	wantExit(t, exitDone, folder, widestOfStored("--out", "out")...)
	before := filesBelow(t, folder)
	for _, format := range []string{"parquet", "arrow", "csv"} {
		command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", `ulimit -f 64 && exec edgetol "$@"`, "sh"},
			widestOfStored("--out", "out", "--overwrite", "--quiet", "--format", format)...)...)
		command.Dir = folder
		output, _ := command.CombinedOutput()
		if message := string(output); command.ProcessState.ExitCode() != exitFailed || strings.Count(message, "\n") != 1 ||
			!strings.Contains(message, "part-00000."+format+": cannot write") {
			t.Errorf("%v: %s", command.ProcessState, message)
		}
		if !maps.Equal(filesBelow(t, folder), before) {
			t.Errorf("%s: the failed run changed the files", format)
		}
	}
}
