package main

import (
	"errors"
	"io"
	"os"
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
