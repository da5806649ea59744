package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

// forgetPeak is for before a process starts, since its peak would otherwise be at least that of this one.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it, a peak can only be too high
}

func peakMebibytes(process *os.ProcessState) float64 {
	return float64(process.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
