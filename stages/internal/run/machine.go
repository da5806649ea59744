package run

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"

	"github.com/edgetol/edgetol/io/fault"
)

// What a process needs besides its data, for planning.
const (
	programBytes = 44 << 20
	workerBytes  = 32 << 20 // buffers for reading and writing; fewer are in use under a small limit
	blockBytes   = 2 << 20  // a block of rows on its way between two stages

	usualReaderBytes = 12 << 20 // the part of workerBytes that is for reading
)

// Machine is the share of the machine that a run may use.
type Machine struct {
	Workers int
	// MemoryLimit is in bytes: the job's limit, or most of what the machine or its cgroup has.
	MemoryLimit int64
	given       bool
	cores       int // the workers that there would be with memory enough
	// What reading a table takes beyond the usual: for each worker, and once.
	readerBytes, tableBytes int64
}

// MachineFor returns the share that --workers and --memory-limit ask for. Either may be zero.
func MachineFor(workers int, memoryLimit string) (Machine, error) {
	m := Machine{Workers: workers, MemoryLimit: math.MaxInt64 / 16, given: memoryLimit != ""}
	if m.Workers == 0 {
		m.Workers = runtime.GOMAXPROCS(0)
	}
	if m.given {
		limit, err := humanize.ParseBytes(memoryLimit)
		if err != nil {
			return m, fault.Input("--memory-limit %q is not a size; write it like 512MiB or 4GiB", memoryLimit)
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
	m.MemoryLimit, m.Workers = limit, max(1, min(m.cores, int(limit/4/(workerBytes+m.readerBytes))))
	return m
}

// UsualBuffers is how much a reader may take without being counted: the plan has that much room for it anyway.
func (m Machine) UsualBuffers() int64 {
	return max(usualReaderBytes, m.MemoryLimit/16/int64(m.Workers))
}

// Reading returns the machine as it is while a table is read whose buffers take some bytes for each worker, and some
// once. It has less to spare, and perhaps fewer workers.
func (m Machine) Reading(each, once int64) Machine {
	if each+once <= m.UsualBuffers() {
		return m
	}
	m.readerBytes, m.tableBytes = max(m.readerBytes, each-usualReaderBytes/2), m.tableBytes+max(once-usualReaderBytes/2, 0)
	return m.limitedTo(m.MemoryLimit)
}

// Buffers returns figures that make Reading count as much on another machine as it has on this one.
func (m Machine) Buffers() (each, once int64) {
	if m.readerBytes+m.tableBytes == 0 {
		return 0, 0
	}
	return m.readerBytes + usualReaderBytes/2, m.tableBytes + usualReaderBytes/2
}

// Backlog is how many blocks a worker may get ahead of the stage after it.
func (m Machine) Backlog() int {
	return int(min(max(m.MemoryLimit/16/int64(m.Workers)/blockBytes, 1), 256))
}

// Spare returns how much memory is left beside some bytes of data. It is negative if they do not fit.
func (m Machine) Spare(data int64) int64 {
	// A quarter of the limit is left for the backlog and for garbage.
	return m.MemoryLimit/4*3 - programBytes - int64(m.Workers)*(min(workerBytes, m.MemoryLimit/8)+m.readerBytes) - m.tableBytes - data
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

// heapLimits has the limits of the runs in progress, which share the process's one collector.
var heapLimits struct {
	sync.Mutex
	runs []int64
	host int64 // the limit from before the first of them
	set  int64
}

// LimitHeap has the garbage collector keep the process under the limit, until restore is called.
// Where runs overlap, the lowest limit holds, and the last to end puts back the host program's.
func (m Machine) LimitHeap() (restore func()) {
	// The program's own code and half-used huge pages count as memory too.
	limit := m.MemoryLimit/8*7 - programBytes
	changeHeapLimits(func(runs []int64) []int64 { return append(runs, limit) })
	return func() {
		changeHeapLimits(func(runs []int64) []int64 {
			i := slices.Index(runs, limit)
			return slices.Delete(runs, i, i+1)
		})
	}
}

func changeHeapLimits(change func(runs []int64) []int64) {
	h := &heapLimits
	h.Lock()
	defer h.Unlock()
	if now := debug.SetMemoryLimit(-1); len(h.runs) == 0 || now != h.set { // the host may set another meanwhile
		h.host = now
	}
	h.runs, h.set = change(h.runs), h.host
	for _, limit := range h.runs {
		h.set = min(h.set, limit)
	}
	debug.SetMemoryLimit(h.set)
}
