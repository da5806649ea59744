// Command edgetol says how far each edge's weight can move before the best route, tree or flow stops being best.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/edgetol/edgetol/internal/panics"
	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitAlert       = 3
	exitInterrupted = 130
)

// errAlert ends a run whose results are complete, but which fired an alert. The run has named it already.
var errAlert = errors.New("an alert fired")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for a tidy stop. A second one ends the process at once.
	context.AfterFunc(ctx, stop)

	app := newApp()
	// The parser drops the errors of printing help, but the buffer keeps them.
	stdout := bufio.NewWriter(os.Stdout)
	app.Writer = stdout
	var err error
	// Go would exit with the code that here means bad input.
	if bug := new(panics.Relay).Do(func() { err = app.RunContext(ctx, flagsFirst(app, os.Args)) }); bug != nil {
		fmt.Fprintln(os.Stderr, "edgetol: this is a bug in edgetol, so please report it:", bug)
		os.Exit(exitFailed)
	}
	if failed := stdout.Flush(); failed != nil && err == nil {
		err = fmt.Errorf("cannot write to standard output: %w", failed)
	}
	code := exitCode(ctx, err)
	switch code {
	case exitInterrupted:
		printError(os.Stderr, os.Args, "interrupted")
	case exitFailed, exitBadInput:
		printError(os.Stderr, os.Args, err.Error())
	}
	os.Exit(code)
}

func exitCode(ctx context.Context, err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errAlert):
		return exitAlert
	case ctx.Err() != nil:
		return exitInterrupted
	case fault.IsInput(err), errors.As(err, new(cli.ExitCoder)): // the second is the parser's unknown help topic
		return exitBadInput
	}
	return exitFailed
}

// printError prints one line, in which nothing from the user's files can act on a terminal.
func printError(w io.Writer, args []string, message string) {
	if at := slices.Index(args, "--log-format"); logsAsJSON || slices.Contains(args, "--log-format=json") || (at >= 0 && slices.Index(args[at:], "json") == 1) {
		slog.New(slog.NewJSONHandler(w, nil)).Error(message)
		return
	}
	fmt.Fprintln(w, "edgetol:", words.Printable(strings.ReplaceAll(message, "\n", " ")))
}
