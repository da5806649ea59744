// Package guard keeps a run from replacing its inputs, and from publishing a result of inputs that changed under it.
package guard

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// pathsRead lists the options that name stored files which the job reads.
func pathsRead(job *spec.Job) []spec.Option {
	return slices.DeleteFunc(job.Inputs(), func(option spec.Option) bool {
		location := *option.Value.(*string)
		return IsStream(location) || (option.Name == "baseline" && job.Out != "" && SamePlace(location, job.Out))
	})
}

// listInput returns the files behind an input, without opening a table. What is wrong with the input is left for the
// run to say, and an earlier analysis may have yet to write it.
func listInput(ctx context.Context, job *spec.Job, input spec.Option) (files []storage.Object, err error) {
	location := *input.Value.(*string)
	if input.Name == "index" || input.Name == "result" || input.Name == "baseline" {
		owned, err := ownedFiles(ctx, location)
		for _, path := range owned {
			files = append(files, storage.Object{Path: path})
		}
		return files, err
	}
	files, err = table.List(ctx, location, job.Partitions)
	if fault.IsInput(err) && len(job.Partitions) > 0 { // not every table is partitioned
		files, err = table.List(ctx, location, nil)
	}
	if fault.IsInput(err) {
		return nil, nil
	}
	return files, err
}

// ownedFiles returns the locations of the files that make up the result or index in a directory, if it holds one.
func ownedFiles(ctx context.Context, dir string) ([]string, error) {
	names, err := result.FilesOf(ctx, dir)
	for i, name := range names {
		names[i] = storage.Join(dir, name)
	}
	return names, err
}

func isLocal(location string) bool { return !strings.Contains(storage.Canonical(location), "://") }

// IsStream reports whether a location is standard input or a pipe, which can be read only once.
func IsStream(location string) bool {
	info, err := os.Stat(location)
	return location == "-" || (err == nil && !info.IsDir() && !info.Mode().IsRegular())
}
