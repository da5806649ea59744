// Package testserver starts the Temporal server of testdata/temporal, for tests and benchmarks.
package testserver

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// Server is a real Temporal server that keeps its state in memory, and listens on loopback only.
type Server struct {
	Address, Namespace string

	process *exec.Cmd
	input   io.Closer
}

// Start starts a server. root is the root of the repository. The server ends with this process at the latest.
func Start(root string) (*Server, error) {
	binary, err := Build(root)
	if err != nil {
		return nil, err
	}
	s := &Server{process: exec.Command(binary)}
	s.process.Env, s.process.Stderr = append(os.Environ(), "TEMPORAL_VERSION_CHECK_DISABLED=1"), os.Stderr
	if s.input, err = s.process.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := s.process.StdoutPipe()
	if err == nil {
		err = s.process.Start()
	}
	if err != nil {
		return nil, err
	}
	if _, err := fmt.Fscanln(output, &s.Address, &s.Namespace); err != nil {
		_ = s.Stop()
		return nil, fmt.Errorf("%s did not start: %w", binary, err)
	}
	return s, nil
}

// Stop ends the server.
func (s *Server) Stop() error {
	s.input.Close()
	return s.process.Wait()
}

// Build returns the path of the server's program. As that takes many minutes to build, it is kept in the user's cache
// directory under a hash of its sources, where other clones find it.
func Build(root string) (string, error) {
	module, hash := filepath.Join(root, "testdata", "temporal"), sha256.New()
	for _, name := range []string{"go.mod", "go.sum", "main.go"} {
		source, err := os.ReadFile(filepath.Join(module, name))
		if err != nil {
			return "", err
		}
		hash.Write(source)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	// Only Windows needs the extension.
	binary := filepath.Join(cache, "edgetol", fmt.Sprintf("temporal-%s-%s-%.8x.exe", runtime.GOOS, runtime.GOARCH, hash.Sum(nil)))
	if _, err := os.Stat(binary); err == nil {
		return binary, nil
	}
	fmt.Fprintf(os.Stderr, "Building %s. This is done once, and may take a quarter of an hour.\n", binary)
	unfinished := fmt.Sprintf("%s.%d", binary, os.Getpid())
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", unfinished, ".")
	build.Dir, build.Env, build.Stderr = module, append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off"), os.Stderr
	if err := build.Run(); err != nil {
		return "", fmt.Errorf("building %s: %w", module, err)
	}
	return binary, os.Rename(unfinished, binary)
}
