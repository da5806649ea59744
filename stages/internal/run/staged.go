package run

// Staged returns the location from which a finished file of the result can be read before it is committed.
func (r *Run) Staged(name string) string { return r.staging.Staged(name) }

// Inputs describes the tables that the run has read so far.
func (r *Run) Inputs() []InputRecord {
	records := make([]InputRecord, len(r.inputs))
	for i, input := range r.inputs {
		records[i] = input.InputRecord
	}
	return records
}
