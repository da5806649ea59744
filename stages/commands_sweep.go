package stages

var sweepCommands []Command
