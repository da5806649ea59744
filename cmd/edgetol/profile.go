package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"regexp"
	"runtime"
	"runtime/pprof"
	"runtime/trace"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/io/fault"
)

var profiles = []struct {
	flag, usage string
	start, stop func(io.Writer) error
}{
	{"cpuprofile", "write a CPU profile to `FILE`", pprof.StartCPUProfile,
		func(io.Writer) error { pprof.StopCPUProfile(); return nil }},
	{"memprofile", "write a profile of allocations to `FILE`", func(io.Writer) error { return nil },
		func(w io.Writer) error { runtime.GC(); return pprof.Lookup("allocs").WriteTo(w, 0) }},
	{"trace", "write an execution trace to `FILE`", trace.Start,
		func(io.Writer) error { trace.Stop(); return nil }},
}

func profileFlags() []cli.Flag {
	var flags []cli.Flag
	for _, profile := range profiles {
		flags = append(flags, &cli.StringFlag{Name: profile.flag, Usage: profile.usage, TakesFile: true})
	}
	return flags
}

// profiled runs an action under the profiles that its flags ask for.
func profiled(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		for _, profile := range profiles {
			if !c.IsSet(profile.flag) {
				continue
			}
			if path := c.String(profile.flag); holdsOtherThanProfile(path) {
				return fault.Input("--%s: %s holds something else, and only a profile is replaced; remove it, or choose another path", profile.flag, path)
			}
			file, createErr := os.Create(c.String(profile.flag))
			if createErr != nil {
				return fault.Input("--%s: %w; give a file that can be written", profile.flag, createErr)
			}
			defer func() { err = errors.Join(err, profile.stop(file), file.Close()) }()
			if err := profile.start(file); err != nil {
				return err
			}
		}
		return action(c)
	}
}

// profileMark matches a trace's header, or a unit in a profile's table of strings.
var profileMark = regexp.MustCompile(`^go 1\.\d+ trace\x00|\x32\x0bnanoseconds|\x32\x0dalloc_objects`)

// holdsOtherThanProfile reports whether writing a profile to path would destroy a file of the user's, such as an input.
func holdsOtherThanProfile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	const most = 16 << 20
	content, _ := io.ReadAll(io.LimitReader(file, most)) // what cannot be read has no mark
	if unzipped, err := gzip.NewReader(bytes.NewReader(content)); err == nil {
		content, _ = io.ReadAll(io.LimitReader(unzipped, most))
	}
	return !profileMark.Match(content)
}
