package flat

import "syscall"

// adviseHuge is only advice: where the kernel declines, the memory works as before.
func adviseHuge(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
