package spec

// Reporting says what to make of a result: a page, a comparison, alerts.
type Reporting struct{}
