//go:build linux || darwin

package guard

import "golang.org/x/sys/unix"

func inodeStateOf(path string) inodeState {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return inodeState{}
	}
	return inodeState{stat.Ctim.Nano(), [4]uint64{uint64(stat.Mode), uint64(stat.Uid), uint64(stat.Gid), uint64(stat.Nlink)}} //nolint:unconvert // the types differ by system
}
