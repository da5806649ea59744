//go:build !lite

package icebergread

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/apache/iceberg-go"
	"github.com/twmb/avro/ocf"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// readAvro fetches a manifest or a list of them, and passes it to decode.
func (t *Table) readAvro(ctx context.Context, path string, decode func(data []byte) error) (err error) {
	location, err := t.locate(path)
	if err != nil {
		return err
	}
	data, err := lake.ReadFile(ctx, location)
	if err != nil {
		return err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !fault.IsInput(err) {
			err = fault.Input("%s: this Iceberg manifest is damaged or cut short (%s); restore it", storage.Redact(location), oneLine(err))
		}
	}()
	if bytes.HasPrefix(data, []byte("AGS1")) {
		return t.unsupported("encryption")
	}
	return decode(data)
}

func (t *Table) unsupported(what string) error {
	return fault.Input("%s: this Iceberg table uses %s, which is not supported; export the snapshot to Parquet", t.name, what)
}

// manifestsOf reads a snapshot's list of manifests. In version 1 the list may be in the metadata itself.
func (t *Table) manifestsOf(ctx context.Context, snapshot *snapshot) (manifests []iceberg.ManifestFile, err error) {
	if snapshot.ManifestList != "" {
		err = t.readAvro(ctx, snapshot.ManifestList, func(data []byte) (err error) {
			manifests, err = iceberg.ReadManifestList(bytes.NewReader(data))
			return cmp.Or(err, checkKinds(snapshot.Summary, manifests))
		})
		return manifests, err
	}
	for _, path := range snapshot.Manifests {
		err := t.readAvro(ctx, path, func(data []byte) error {
			header, err := ocf.NewReader(bytes.NewReader(data))
			if err != nil {
				return err
			}
			var spec int32
			_, _ = fmt.Sscan(string(header.Metadata()["partition-spec-id"]), &spec) // the first spec may go unsaid
			manifests = append(manifests, iceberg.NewManifestFile(1, path, int64(len(data)), spec, snapshot.ID).Build())
			return header.Close()
		})
		if err != nil {
			return nil, err
		}
	}
	return manifests, nil
}

// checkKinds notices a list that was cut between two blocks, which loses the manifests of deletes first. It asks only
// whether there are any, since some writers miscount.
func checkKinds(summary iceberg.Properties, manifests []iceberg.ManifestFile) error {
	for _, kind := range []struct {
		name    string
		content iceberg.ManifestContent
	}{{"data", iceberg.ManifestContentData}, {"delete", iceberg.ManifestContentDeletes}} {
		total := summary.GetInt("total-"+kind.name+"-files", 0)
		if total > 0 && !slices.ContainsFunc(manifests, func(m iceberg.ManifestFile) bool { return m.ManifestContent() == kind.content }) {
			return fmt.Errorf("it has none of the snapshot's %s files", kind.name)
		}
	}
	return nil
}

// eachEntry calls take with the live files of a snapshot, those of data and of deletes.
func (t *Table) eachEntry(ctx context.Context, snapshot *snapshot, take func(iceberg.ManifestEntry) error) error {
	manifests, err := t.manifestsOf(ctx, snapshot)
	if err != nil {
		return err
	}
	for some := range slices.Chunk(manifests, lake.AtOnce) {
		entries := make([][]iceberg.ManifestEntry, len(some))
		err := lake.Each(ctx, len(some), func(i int) error {
			return t.readAvro(ctx, some[i].FilePath(), func(data []byte) (err error) {
				entries[i], err = iceberg.ReadManifest(some[i], bytes.NewReader(data), true)
				// Avro that is cut between two blocks looks whole.
				if listed := int(some[i].AddedDataFiles() + some[i].ExistingDataFiles()); err == nil && len(entries[i]) < listed {
					err = fmt.Errorf("it has %d of its %d files", len(entries[i]), listed)
				}
				return err
			})
		})
		if err != nil {
			return err
		}
		for _, entry := range slices.Concat(entries...) {
			if err := take(entry); err != nil {
				return err
			}
		}
	}
	return nil
}
