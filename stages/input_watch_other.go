//go:build !linux && !darwin

package stages

func inodeStateOf(string) inodeState { return inodeState{} }
