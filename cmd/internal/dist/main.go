// Command dist builds the release archives into the folder dist. `make dist` runs it at the root of the repository:
//
//	dist VERSION 'OS/ARCH ...' [FLAGS OF GO BUILD]
package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const folder, program = "dist", "./cmd/edgetol"

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 || os.Args[1] == "" {
		log.Fatal("usage: dist VERSION 'OS/ARCH ...' [FLAGS OF GO BUILD]")
	}
	if err := release(os.Args[1], strings.Fields(strings.ReplaceAll(os.Args[2], ",", " ")), os.Args[3:]); err != nil {
		log.Fatal("dist: ", err)
	}
}

// release replaces the folder, so that its checksums cover all that is in it.
func release(version string, platforms, buildFlags []string) error {
	if len(platforms) == 0 {
		return errors.New("name a platform, as in PLATFORMS=linux/amd64")
	}
	for _, platform := range platforms {
		if system, arch, _ := strings.Cut(platform, "/"); system == "" || arch == "" {
			return fmt.Errorf("%q is not a platform; write OS/ARCH, as in linux/amd64", platform)
		}
	}
	common, err := commonFiles()
	if err != nil {
		return err
	}
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	var checksums []byte
	for _, platform := range platforms {
		system, arch, _ := strings.Cut(platform, "/")
		binary, err := build(system, arch, buildFlags)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		extension, pack := ".tar.gz", tarGzip
		if system == "windows" {
			binary.name, extension, pack = binary.name+".exe", ".zip", zipped
		}
		archive, err := pack(append([]file{binary}, common...))
		if err != nil {
			return err
		}
		name := fmt.Sprintf("edgetol_%s_%s_%s%s", version, system, arch, extension)
		if err := os.WriteFile(filepath.Join(folder, name), archive, 0o666); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(folder, name))
	}
	return os.WriteFile(filepath.Join(folder, "checksums.txt"), checksums, 0o666)
}

// commonFiles returns what every archive holds beside the program: the manual, its demo tables and the completions.
func commonFiles() ([]file, error) {
	var files []file
	for _, pattern := range []string{"README.md", "LICENSE*", "docs/*.*", "testdata/demo/*.*"} {
		names, _ := fs.Glob(os.DirFS("."), pattern)
		for _, name := range names {
			content, err := os.ReadFile(name)
			if err != nil {
				return nil, err
			}
			files = append(files, file{name, 0o644, content})
		}
	}
	for _, shell := range []string{"bash", "zsh", "fish"} {
		// The lite build has the same flags, and is the quickest to make for this machine.
		script, err := goTool("", "", "run", "-tags", "lite", program, "completion", shell)
		if err != nil {
			return nil, err
		}
		files = append(files, file{"completions/edgetol." + shell, 0o644, script})
	}
	return files, nil
}

func build(system, arch string, flags []string) (file, error) {
	path := filepath.Join(folder, "edgetol")
	defer os.Remove(path)
	if _, err := goTool(system, arch, append(append([]string{"build", "-o", path}, flags...), program)...); err != nil {
		return file{}, err
	}
	content, err := os.ReadFile(path)
	return file{"edgetol", 0o755, content}, err
}

// goTool returns the output of the go command. An empty system and arch are this machine's.
func goTool(system, arch string, args ...string) ([]byte, error) {
	command := exec.Command("go", args...)
	command.Env, command.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+arch), os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return output, nil
}
