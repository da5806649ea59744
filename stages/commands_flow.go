package stages

var flowCommands []Command
