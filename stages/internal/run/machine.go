package run

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/stages/spec"
)

// What a process needs besides its data, for planning.
const (
	programBytes = 44 << 20
	workerBytes  = 32 << 20 // buffers for reading and writing; fewer are in use under a small limit
	blockBytes   = 2 << 20  // a block of rows on its way between two stages
)

// Machine is the share of the machine that a run may use.
type Machine struct {
	Workers int
	// MemoryLimit is in bytes: the job's limit, or most of what the machine or its cgroup has.
	MemoryLimit int64
	given       bool
	cores       int // the workers that there would be with memory enough
}

func machineFor(job spec.Job) (Machine, error) {
	m := Machine{Workers: job.Workers, MemoryLimit: math.MaxInt64 / 16, given: job.MemoryLimit != ""}
	if m.Workers == 0 {
		m.Workers = runtime.GOMAXPROCS(0)
	}
	if m.given {
		limit, err := humanize.ParseBytes(job.MemoryLimit)
		if err != nil {
			return m, fault.Input("--memory-limit %q is not a size; write it like 512MiB or 4GiB", job.MemoryLimit)
		}
		m.MemoryLimit = int64(min(limit, uint64(m.MemoryLimit)))
	} else {
		for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
			if limit, err := source(); err == nil && limit > 0 {
				m.MemoryLimit = int64(min(limit/5*4, uint64(m.MemoryLimit)))
			}
		}
	}
	m.cores = m.Workers
	m = m.limitedTo(m.MemoryLimit)
	return m, m.Require(0, "the program and its buffers")
}

func (m Machine) limitedTo(limit int64) Machine {
	m.MemoryLimit, m.Workers = limit, max(1, min(m.cores, int(limit/4/workerBytes)))
	return m
}

// Backlog is how many blocks a worker may get ahead of the stage after it.
func (m Machine) Backlog() int {
	return int(min(max(m.MemoryLimit/16/int64(m.Workers)/blockBytes, 1), 256))
}

// Spare returns how much memory is left beside some bytes of data. It is negative if they do not fit.
func (m Machine) Spare(data int64) int64 {
	// A quarter of the limit is left for the backlog and for garbage.
	return m.MemoryLimit/4*3 - programBytes - int64(m.Workers)*min(workerBytes, m.MemoryLimit/8) - data
}

// LimitFor returns a --memory-limit under which some bytes of data fit.
func (m Machine) LimitFor(data int64) string {
	const step = 32 << 20
	for limit := int64(step); ; limit += max(step, limit/16/step*step) {
		if m.limitedTo(limit).Spare(data) >= 0 {
			return fmt.Sprintf("%dMiB", limit>>20)
		}
	}
}

// Require refuses to go on if some bytes of data do not fit. What names the data, in the plural.
func (m Machine) Require(data int64, what string) error {
	if m.Spare(data) >= 0 {
		return nil
	}
	if m.given {
		return fault.Input("%s need about %s of memory, but --memory-limit is %s; raise it",
			what, m.LimitFor(data), humanize.IBytes(uint64(m.MemoryLimit)))
	}
	return fault.Input("%s need about %s of memory, but this machine has %s to spare; use a larger one",
		what, m.LimitFor(data), humanize.IBytes(uint64(m.MemoryLimit)))
}

// LimitHeap has the garbage collector keep the process under the limit, until restore is called.
func (m Machine) LimitHeap() (restore func()) {
	before := debug.SetMemoryLimit(-1)
	// The program's own code and half-used huge pages count as memory too.
	debug.SetMemoryLimit(min(before, m.MemoryLimit/8*7-programBytes))
	return func() { debug.SetMemoryLimit(before) }
}
