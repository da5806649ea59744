// Command gcs serves an emulator of Google Cloud Storage, on loopback and in memory, and prints its URL.
// Keep its dependencies at the versions of edgetol's go.mod, so that they are compiled once.
package main

import (
	"fmt"
	"log"

	"github.com/fsouza/fake-gcs-server/fakestorage"
)

func main() {
	server, err := fakestorage.NewServerWithOptions(fakestorage.Options{Scheme: "http", Host: "127.0.0.1"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("listens on", server.URL())
	select {}
}
