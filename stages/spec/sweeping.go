package spec

// Sweeping describes the scenarios of the command "sweep".
type Sweeping struct{}
