// Command temporal runs a real Temporal server for tests and benchmarks, in memory and on loopback only. It prints
// its address and namespace on one line, and ends when its standard input does, so it never outlives its parent.
//
// It is a module of its own, to keep the server's dependencies out of edgetol's.
package main

import (
	"fmt"
	"io"
	"log"
	"os"

	"go.temporal.io/server/temporaltest"
)

func main() {
	// The server reads this before main begins, so it cannot be set here.
	if os.Getenv("TEMPORAL_VERSION_CHECK_DISABLED") == "" {
		log.Fatal("set TEMPORAL_VERSION_CHECK_DISABLED=1, or the server would report its version to Temporal's makers")
	}
	server := temporaltest.NewServer()
	fmt.Println(server.GetFrontendHostPort(), server.GetDefaultNamespace())
	if _, err := io.Copy(io.Discard, os.Stdin); err != nil {
		log.Fatal(err)
	}
}
