//go:build !linux && !darwin

package guard

func inodeStateOf(string) inodeState { return inodeState{} }
