// Package release names this build of edgetol, for --version, manifests and the footers of files.
package release

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync"
)

const module = "github.com/edgetol/edgetol"

// A packager may set these, as in -ldflags "-X github.com/edgetol/edgetol/internal/release.name=v1.2.0".
var name, build string

var recorded = sync.OnceValues(func() (string, string) {
	info, _ := debug.ReadBuildInfo()
	return describe(info)
})

// Name returns the version, or "devel" if there is none.
func Name() string {
	version, _ := recorded()
	return cmp.Or(name, version, "devel")
}

// Build returns the commit that was built, or "unknown".
func Build() string {
	_, commit := recorded()
	return cmp.Or(build, commit, "unknown")
}

// Fingerprint tells apart the programs that share a Name: those without a version, or built from an edited checkout.
// For any other it is empty.
func Fingerprint() string {
	if name := Name(); name != "devel" && !strings.HasSuffix(name, "dirty") {
		return ""
	}
	return executableHash()
}

// executableHash reads only the program's start, where the linker puts a build ID that depends on all the rest.
var executableHash = sync.OnceValue(func() string {
	path, _ := os.Executable()
	file, err := os.Open(path)
	if err != nil {
		return "unknown"
	}
	defer file.Close()
	hash := sha256.New()
	_, _ = io.CopyN(hash, file, 64<<10) // a short read only makes it differ
	return fmt.Sprintf("%.8x", hash.Sum(nil))
})

// describe returns what the Go toolchain recorded about this module, if anything.
func describe(info *debug.BuildInfo) (version, commit string) {
	if info == nil {
		return "", ""
	}
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path == module && m.Version != "(devel)" {
			version = m.Version
		}
	}
	for _, setting := range info.Settings {
		// In a program that imports edgetol, the commit is that program's.
		if setting.Key == "vcs.revision" && info.Main.Path == module {
			commit = setting.Value[:min(12, len(setting.Value))]
		}
	}
	return version, commit
}
