//go:build lite

package fakeclouds

// Available returns no cloud, since the lite build has none.
func Available() []Cloud { return nil }
