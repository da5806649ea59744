package guard

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/io/table"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/spec"
)

// CheckOutputs refuses a job whose outputs would replace a file that one of the readers takes as input, under any name.
// outIsResult is false if --out is a single file. Replacing a baseline with the next result is what a nightly job does,
// and is allowed.
func CheckOutputs(ctx context.Context, writer spec.Job, outIsResult bool, readers ...spec.Job) error {
	for _, output := range writer.Options() {
		if output.Path != "out" || !output.IsSet() {
			continue
		}
		location, isResult := *output.Value.(*string), output.Name == "out" && outIsResult
		for _, reader := range readers {
			if isResult {
				if err := checkRedirected(ctx, location, &reader); err != nil {
					return err
				}
			}
			for _, input := range pathsRead(&reader) {
				if (isResult && input.Name == "baseline") || !mayOverlap(*input.Value.(*string), location) {
					continue
				}
				if err := checkNotInLog(ctx, output.Name, location, input); err != nil {
					return err
				}
				files, err := listInput(ctx, &reader, input)
				if err == nil && isResult {
					err = checkResult(ctx, location, input.Name, files)
				} else if file, found := newFileSet(location).find(files); found {
					err = fault.Input("--%s %s would replace %s, which is read as --%s; choose another path for --%[1]s",
						output.Name, storage.Redact(location), storage.Redact(file.Path), input.Name)
				}
				if err != nil {
					return err
				}
			}
		}
		if !isResult && location != "-" {
			if err := checkNotInResult(ctx, output.Name, location, writer.Out); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkNotInLog keeps an output out of a lake table's metadata, where even a new file can pass for a commit.
func checkNotInLog(ctx context.Context, option, location string, input spec.Option) error {
	log, _ := table.LogFolder(ctx, *input.Value.(*string)) // listing will fail in the same way
	for dir := storage.Canonical(location); log != "" && strings.Contains(strings.Trim(dir, "/"), "/"); dir = dir[:strings.LastIndexByte(dir, '/')] {
		if SamePlace(dir, log) {
			return fault.Input("--%s %s lies in the metadata of the table that is read as --%s; choose another path for --%[1]s",
				option, storage.Redact(location), input.Name)
		}
	}
	return nil
}

// checkResult refuses input files that a result at out would replace, or that the same job wrote for another date.
func checkResult(ctx context.Context, out, role string, files []storage.Object) error {
	owned, err := ownedFiles(ctx, out)
	if err != nil {
		return err
	}
	if file, found := newFileSet(owned...).find(files); found {
		return fault.Input("--out %s would replace %s, which is read as --%s; choose another --out, or name only the input's own files",
			storage.Redact(out), storage.Redact(file.Path), role)
	}
	for _, night := range otherNightsAmong(files, out) {
		if owned, err = ownedFiles(ctx, night); err != nil {
			return err
		}
		if file, found := newFileSet(owned...).find(files); found {
			return fault.Input("--%s takes in %s, which is part of another date's result; name only the input's own files, or put --out elsewhere",
				role, storage.Redact(file.Path))
		}
	}
	return nil
}

// checkRedirected refuses a result at out that would replace the file which the shell has made standard input.
func checkRedirected(ctx context.Context, out string, reader *spec.Job) error {
	stdin, isFile := reader.Stdin.(*os.File)
	if !isFile || !isLocal(out) || !slices.ContainsFunc(reader.Inputs(), func(input spec.Option) bool { return *input.Value.(*string) == "-" }) {
		return nil
	}
	source, _ := stdin.Stat() // nil is the same as no file
	owned, err := ownedFiles(ctx, out)
	for _, path := range owned {
		if info, err := os.Stat(path); err == nil && os.SameFile(source, info) {
			return fault.Input("--out %s would replace %s, which is read as standard input; choose another --out", out, path)
		}
	}
	return err
}

// otherNightsAmong returns the variants of a dated out, for other dates, into which a glob or a directory has strayed.
func otherNightsAmong(files []storage.Object, out string) (nights []string) {
	own := result.DateOf(out)
	if own == "" {
		return nil
	}
	for _, file := range files {
		for _, date := range result.DatePattern.FindAllString(file.Name, -1) {
			night := strings.ReplaceAll(out, own, date)
			if !slices.Contains(nights, night) && (isLocal(out) || strings.HasPrefix(storage.Canonical(file.Path), storage.Canonical(night)+"/")) {
				nights = append(nights, night)
			}
		}
	}
	return nights
}

// checkNotInResult keeps a single file out of any finished result, such as one that a glob may choose as a baseline.
// Only a page or an empty _SUCCESS could be mistaken for a file that may be replaced, and those lie at its top.
func checkNotInResult(ctx context.Context, option, location, ownResult string) error {
	target := location
	if resolved, err := filepath.EvalSymlinks(location); err == nil {
		target = resolved
	}
	dir, name := storage.Join(target, ".."), filepath.Base(storage.Canonical(target))
	if name != "_SUCCESS" && (name != result.OwnPage || (option == "report-copy" && SamePlace(dir, ownResult))) {
		return nil
	}
	owned, err := ownedFiles(ctx, dir)
	if slices.Contains(owned, storage.Join(dir, name)) {
		return fault.Input("--%s %s would replace a file of the result in %s; choose another path", option, storage.Redact(location), storage.Redact(dir))
	}
	return err
}

// mayOverlap saves listing what is far apart on S3. On a disk, a link may lead anywhere.
func mayOverlap(input, output string) bool {
	if name := storage.Canonical(input); strings.HasPrefix(strings.ToLower(name), "iceberg://") || strings.Contains(name, ".metadata.json") {
		return output != "-" // such a table's files lie elsewhere
	}
	if isLocal(input) || isLocal(output) {
		return isLocal(input) && isLocal(output) && output != "-"
	}
	input, output = strings.ToLower(storage.Canonical(input)), strings.ToLower(storage.Canonical(output))
	input = input[:strings.IndexAny(input+"*", "*?[")]
	return strings.HasPrefix(input, output) || strings.HasPrefix(output, input)
}

// SamePlace reports whether two locations name one file or directory.
func SamePlace(a, b string) bool {
	_, found := newFileSet(a).find([]storage.Object{{Path: b}})
	return found
}

// fileSet knows files by their paths and, on a disk, by what the paths lead to.
type fileSet struct {
	paths  map[string]bool
	bySize map[int64][]os.FileInfo
}

func newFileSet(locations ...string) fileSet {
	set := fileSet{map[string]bool{}, map[int64][]os.FileInfo{}}
	for _, location := range locations {
		set.paths[pathKey(location)] = true
		if info, err := os.Stat(location); err == nil {
			set.bySize[info.Size()] = append(set.bySize[info.Size()], info)
		}
	}
	return set
}

// pathKey evens out the spelling of a location, in which only a URL's scheme may have either case.
func pathKey(location string) string {
	key := storage.Canonical(location)
	if scheme, rest, isURL := strings.Cut(key, "://"); isURL {
		return strings.ToLower(scheme) + "://" + rest
	}
	return key
}

// find returns the first of the files that is in the set.
func (s fileSet) find(files []storage.Object) (storage.Object, bool) {
	for _, file := range files {
		if s.paths[pathKey(file.Path)] {
			return file, true
		}
		if len(s.bySize) == 0 {
			continue
		}
		info, err := os.Stat(file.Path)
		if err == nil && slices.ContainsFunc(s.bySize[info.Size()], func(known os.FileInfo) bool { return os.SameFile(known, info) }) {
			return file, true
		}
	}
	return storage.Object{}, false
}
