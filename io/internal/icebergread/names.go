// Package icebergread turns the metadata of an Iceberg table, of format version 1 to 3, into snapshots.
//
// iceberg-go parses schemas, partition layouts and manifests. Deletes are matched to files here, after the specification's
// "Scan Planning", so that the files go through our own storage and Parquet reader, wherever the table now lies.
//
// The library's packages table and catalog must not be imported: they parse Substrait's function definitions when the
// program starts, which slows every command.
package icebergread

import (
	"strings"

	"github.com/edgetol/edgetol/io/storage"
)

const catalogScheme = "iceberg://"

// Names reports whether a location is a table in a catalog, or a metadata file.
func Names(location string) bool {
	name, _ := storage.CutSettings(location)
	return inCatalog(location) || strings.HasSuffix(strings.TrimSuffix(name, ".gz"), ".metadata.json")
}

func inCatalog(location string) bool {
	return strings.HasPrefix(strings.ToLower(location), catalogScheme)
}
