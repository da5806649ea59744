package storage

// Staged returns the location from which a closed file of the result can be read until Commit or Abort.
func (s *Staging) Staged(name string) string { return s.staged(name) }
