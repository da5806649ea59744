package table

import (
	"cmp"
	"context"
	"io"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
)

// findParts lists the files that make up the table.
func (t *Table) findParts(ctx context.Context, location string, opts ReadOptions) ([]*part, error) {
	var objects []storage.Object
	var stream io.Reader
	if location == "-" {
		stream = cmp.Or(opts.Stdin, io.Reader(os.Stdin))
	} else {
		var err error
		if objects, err = storage.List(ctx, location); err != nil {
			return nil, err
		}
		if len(objects) == 1 && objects[0].Size < 0 {
			pipe, err := storage.Open(ctx, objects[0])
			if err != nil {
				return nil, err
			}
			defer pipe.Close()
			stream, _ = pipe.(io.Reader)
		}
	}
	if stream != nil {
		p, err := t.spoolPart(ctx, stream, location)
		if err != nil {
			return nil, err
		}
		_, err = keepPartitions([]*part{p}, opts.Partitions, location)
		return []*part{p}, err
	}
	if !namesOneFile(location, objects) {
		if err := refuseManaged(ctx, location, objects); err != nil {
			return nil, err
		}
		if objects = slices.DeleteFunc(objects, isHidden); len(objects) == 0 {
			return nil, fault.Input("%s has only hidden files, whose names start with _ or a dot; name one to read it", displayName(location))
		}
	}
	parts := make([]*part, len(objects))
	for i, object := range objects {
		parts[i] = t.newPart(object)
		parts[i].object, parts[i].partitions = object, partitionsOf(object)
	}
	parts, err := keepPartitions(parts, opts.Partitions, location)
	for _, p := range parts {
		t.objects = append(t.objects, p.object)
	}
	return parts, err
}

// List returns the files that [Open] would take for the table at a location, given these [ReadOptions.Partitions].
// It reads no rows. For a lake table they are the paths of its metadata and of all files of its current snapshot.
func List(ctx context.Context, location string, partitions []string) ([]storage.Object, error) {
	switch log, err := findLake(ctx, location); {
	case err != nil:
		return nil, err
	case log != nil:
		return listLake(ctx, log)
	}
	objects, err := storage.List(ctx, location)
	if err != nil {
		return nil, err
	}
	var parts []*part
	for _, object := range objects {
		if namesOneFile(location, objects) || !isHidden(object) {
			parts = append(parts, &part{object: object, partitions: partitionsOf(object)})
		}
	}
	parts, err = keepPartitions(parts, partitions, location)
	objects = objects[:0]
	for _, p := range parts {
		objects = append(objects, p.object)
	}
	return objects, err
}

// namesOneFile tells a file's own path from a directory or a glob, given what was found there.
func namesOneFile(location string, found []storage.Object) bool {
	return len(found) == 1 && filepath.Clean(withoutQuery(found[0].Path)) == filepath.Clean(withoutQuery(storage.Redact(location)))
}

func withoutQuery(path string) string {
	if isRemote(path) {
		path, _, _ = strings.Cut(path, "?")
	}
	return path
}

// isHidden follows Spark, and also leaves out what desktops and Hadoop's S3 clients drop in folders.
func isHidden(object storage.Object) bool {
	for name := range strings.SplitSeq(object.Name, "/") {
		if strings.HasPrefix(name, ".") || (strings.HasPrefix(name, "_") && !strings.Contains(name, "=")) ||
			strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "_$folder$") || strings.HasSuffix(name, "._COPYING_") ||
			strings.HasSuffix(name, ".crc") || name == "Thumbs.db" || name == "desktop.ini" {
			return true
		}
	}
	return object.Size < 0
}

type partition struct{ key, value string }

// partitions are the key=value directories above a file, outermost first.
type partitions []partition

func (ps partitions) value(key string) (string, bool) {
	for _, p := range slices.Backward(ps) {
		if strings.EqualFold(p.key, key) {
			return p.value, true
		}
	}
	return "", false
}

func parsePartition(name string) (partition, bool) {
	key, value, ok := strings.Cut(name, "=")
	return partition{unescapePartition(key), unescapePartition(value)}, ok && key != ""
}

func unescapePartition(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// partitionsOf takes the directories below the location, and those that the location itself ends in.
func partitionsOf(object storage.Object) (ps partitions) {
	names := strings.Split(filepath.ToSlash(withoutQuery(object.Path)), "/")
	below := strings.Split(object.Name, "/")
	names = append(names[:max(len(names)-len(below), 0)], below[:len(below)-1]...)
	for i, name := range slices.Backward(names) {
		if p, ok := parsePartition(name); ok {
			ps = append(ps, p)
		} else if i <= len(names)-len(below) {
			break
		}
	}
	slices.Reverse(ps)
	return ps
}

// keepPartitions returns the parts that match, for each key among the filters, one of its values.
func keepPartitions(parts []*part, filters []string, location string) ([]*part, error) {
	keys, allowed, err := parsePartitionFilters(filters)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		present := map[string]bool{}
		parts = slices.DeleteFunc(parts, func(p *part) bool {
			value, ok := p.partitions.value(key)
			if ok {
				present[value] = true
			}
			return !ok || !slices.Contains(allowed[key], value)
		})
		values := slices.Sorted(maps.Keys(present))
		switch {
		case len(values) == 0:
			return nil, fault.Input("%s has no directories named %s=VALUE, so --partition cannot choose among them", displayName(location), key)
		case len(parts) == 0:
			return nil, errNoPartition(displayName(location), key, allowed[key][0], values)
		}
	}
	return parts, nil
}

// parsePartitionFilters returns the keys in order, and the values that each may have.
func parsePartitionFilters(filters []string) (keys []string, allowed map[string][]string, err error) {
	allowed = map[string][]string{}
	for _, filter := range filters {
		key, value, ok := strings.Cut(filter, "=")
		if key = strings.ToLower(key); !ok || key == "" {
			return nil, nil, fault.Input("--partition %q: write it as KEY=VALUE, such as date=2026-12-20", filter)
		}
		if allowed[key] == nil {
			keys = append(keys, key)
		}
		allowed[key] = append(allowed[key], value, unescapePartition(value))
	}
	return keys, allowed, nil
}

func errNoPartition(name, key, wanted string, values []string) error {
	if len(values) > 6 {
		return fault.Input("%s has no partition %s=%s; its %d values run from %q to %q", name, key, wanted, len(values), values[0], values[len(values)-1])
	}
	return fault.Input("%s has no partition %s=%s; its values are %q", name, key, wanted, values)
}
