//go:build linux || darwin

package storage

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// canWorkBeside reports whether files can be made in parent and moved from there into dir.
func canWorkBeside(dir, parent string) bool {
	var inner, outer unix.Stat_t
	return unix.Stat(dir, &inner) == nil && unix.Stat(parent, &outer) == nil && inner.Dev == outer.Dev &&
		!isMountPoint(dir) && unix.Access(parent, unix.W_OK) == nil && unix.Access(dir, unix.W_OK) == nil
}

// copyAccess gives a file the group and permissions of another, as far as this user may. Its owner keeps full use of
// a directory.
func copyAccess(name string, from fs.FileInfo) {
	if stat, ok := from.Sys().(*syscall.Stat_t); ok {
		_ = os.Chown(name, -1, int(stat.Gid))
	}
	mode := from.Mode()
	if mode.IsDir() {
		mode |= 0o700
	}
	_ = os.Chmod(name, mode)
}
