package main

import "github.com/urfave/cli/v2"

func workerCommands() []*cli.Command { return nil }
