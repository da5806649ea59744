package huge

import "syscall"

// advise changes no contents. Where the kernel declines, the memory works as before.
func advise(from, to uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
}
