package storage

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/edgetol/edgetol/io/fault"
)

// childDir is set for a test that runs again in a child process.
const childDir = "EDGETOL_STORAGE_TEST_DIR"

func child(t *testing.T, dir string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	command.Env = append(os.Environ(), childDir+"="+dir)
	return command
}

func TestKillLeavesOneWholeResult(t *testing.T) {
	if dir := os.Getenv(childDir); dir != "" {
		for i := range 1000 {
			s := stage(t, dir, true, []tree{newer, older}[i%2])
			fmt.Println("committing")
			must(t, s.Commit(t.Context()))
		}
		return
	}
	site := diskSite(t, t.TempDir())
	site.put(under("out", older, notes))
	for round := range 25 {
		command := child(t, site.at("out"))
		output, err := command.StdoutPipe()
		must(t, err)
		must(t, command.Start())
		lines := bufio.NewScanner(output)
		for lines.Text() != "committing" {
			if !lines.Scan() {
				t.Fatal("the child did not get as far as a commit")
			}
		}
		time.Sleep(time.Duration(round*round) * 50 * time.Microsecond)
		must(t, command.Process.Kill())
		_ = command.Wait()
		got := readTree(t, site.at("out"))
		if !maps.Equal(got, under("", older, notes)) && !maps.Equal(got, under("", newer, notes)) {
			t.Fatalf("round %d left %.40q", round, got)
		}
	}
	publish(t, site.at("out"), true, newer)
	wantFiles(t, site.files(), under("out", newer, notes))
}

// The child mounts a small file system in a namespace of its own, so the destination is also a mount point.
func TestFullDisk(t *testing.T) {
	dir := os.Getenv(childDir)
	if dir == "" {
		command := child(t, t.TempDir())
		command.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		}
		output, err := command.CombinedOutput()
		if command.ProcessState == nil || strings.Contains(string(output), "--- SKIP") {
			t.Skipf("this system does not let a user mount a file system: %v\n%s", err, output)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		return
	}
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=256k"); err != nil {
		t.Skip(err)
	}
	site, tooLarge := diskSite(t, dir), strings.Repeat("x", 1<<20)
	for _, name := range []string{"", "out"} {
		before := site.files()
		publish(t, site.at(name), false, newer)
		publish(t, site.at(name), true, older)
		want := under("", before, under(name, older))
		s := stage(t, site.at(name), true, newer)
		for _, err := range []error{
			writeFiles(t, s, tree{"tolerances/part-1.csv": tooLarge}),
			WriteFile(t.Context(), Join(site.at(name), manifestName), []byte(tooLarge)),
		} {
			if !errors.Is(err, syscall.ENOSPC) || fault.IsInput(err) || strings.Contains(err.Error(), workName) {
				t.Errorf("got %v, want a full disk and the file's own name", err)
			}
		}
		must(t, s.Abort())
		wantFiles(t, site.files(), want)
	}
}
