package storage

import (
	"os"

	"golang.org/x/sys/unix"
)

// exchange swaps two directories in one step.
func exchange(a, b string) error { return unix.RenamexNp(a, b, unix.RENAME_SWAP) }

func startWriteBack(*os.File, int64, int64) {}

// isMountPoint has nothing to add to the comparison of devices.
func isMountPoint(string) bool { return false }
