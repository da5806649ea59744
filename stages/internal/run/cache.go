package run

import "slices"

// Cache keeps what runs have loaded or built, for the runs after them. The zero Cache is ready; close it after use.
type Cache struct {
	entries  map[string]cached
	cleanups []func()
}

type cached struct {
	value    any
	inputs   []*Input
	warnings []string
}

// Shared returns what build returns, calling it only if no earlier run with this cache did for the same key.
// Either way, the inputs and warnings behind the value become the run's own.
func Shared[T any](r *Run, key string, build func() (T, error)) (T, error) {
	if entry, found := r.cache.entries[key]; found {
		for _, input := range entry.inputs {
			r.Use(input)
		}
		for _, warning := range entry.warnings {
			if !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
			}
		}
		return entry.value.(T), nil
	}
	inputs, warnings := len(r.inputs), len(r.Warnings)
	value, err := build()
	if err == nil {
		if r.cache.entries == nil {
			r.cache.entries = map[string]cached{}
		}
		r.cache.entries[key] = cached{value, slices.Clone(r.inputs[inputs:]), slices.Clone(r.Warnings[warnings:])}
	}
	return value, err
}

// Later has cleanup called when the run's cache is closed.
func (r *Run) Later(cleanup func()) { r.cache.cleanups = append(r.cache.cleanups, cleanup) }

// Close frees the files that the cache holds.
func (c *Cache) Close() {
	for _, cleanup := range slices.Backward(c.cleanups) {
		cleanup()
	}
	*c = Cache{}
}
