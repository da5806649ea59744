package stages

// reportingOptions are taken by every analysis.
var reportingOptions []string

var reportCommands []Command
