package deltaread

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/parquetread"
	"github.com/edgetol/edgetol/io/storage"
)

// action is a line of a commit, or a row of a checkpoint. Readers are to ignore the kinds that they do not know.
type action struct {
	Add, Remove *fileAction
	MetaData    *metadata
	Protocol    *protocol
	Sidecar     *sidecar
	CommitInfo  *commitInfo
}

type fileAction struct {
	Path            string
	PartitionValues map[string]string // null is empty
	Size            int64
	Stats           string
	DeletionVector  *vector

	rows int64 // from the statistics, or -1
}

type metadata struct {
	ID               string
	Format           struct{ Provider string }
	SchemaString     string
	PartitionColumns []string
	Configuration    map[string]string
}

type protocol struct {
	MinReaderVersion int64
	ReaderFeatures   []string
}

type sidecar struct{ Path string }

// commitInfo may hold anything, of any type.
type commitInfo struct{ InCommitTimestamp, Timestamp, Operation any }

func (info *commitInfo) describe(commit *lake.Commit) {
	commit.Operation, _ = info.Operation.(string)
	for _, stamp := range []any{info.Timestamp, info.InCommitTimestamp} {
		if milliseconds, ok := stamp.(float64); ok {
			commit.Time = time.UnixMilli(int64(milliseconds)).UTC()
		}
	}
}

// readActions reads a commit, or a checkpoint in JSON.
func readActions(ctx context.Context, location string) ([]action, error) {
	data, err := lake.ReadFile(ctx, location)
	if err != nil {
		return nil, err
	}
	actions, err := parseActions(data)
	if err != nil {
		return nil, fault.Input("%s: this file of the Delta log is damaged or cut short (%v); restore it", storage.Redact(location), err)
	}
	return actions, nil
}

func parseActions(data []byte) (actions []action, err error) {
	for lines := json.NewDecoder(bytes.NewReader(data)); ; {
		var a action
		switch err := lines.Decode(&a); {
		case errors.Is(err, io.EOF) && len(actions) == 0:
			return nil, errors.New("it is empty")
		case errors.Is(err, io.EOF):
			return actions, nil
		case err != nil:
			return nil, err
		case a.Add != nil && a.Add.Path == "", a.Remove != nil && a.Remove.Path == "":
			return nil, errors.New("a file has no path")
		case a.Add != nil:
			a.Add.rows = -1
		}
		actions = append(actions, a)
	}
}

// checkpointColumns are in the order in which actionOf takes them. A checkpoint's removes are only for vacuuming.
var checkpointColumns = []string{
	"add.path", "add.partitionValues.key", "add.partitionValues.value", "add.size", "add.stats", "add.stats_parsed.numRecords",
	"add.deletionVector.storageType", "add.deletionVector.pathOrInlineDv", "add.deletionVector.offset",
	"add.deletionVector.sizeInBytes", "add.deletionVector.cardinality",
	"metaData.id", "metaData.format.provider", "metaData.schemaString", "metaData.partitionColumns",
	"metaData.configuration.key", "metaData.configuration.value",
	"protocol.minReaderVersion", "protocol.readerFeatures", "sidecar.path",
}

// eachAction reads a checkpoint or sidecar in Parquet.
func eachAction(ctx context.Context, file storage.Object, each func(action) error) error {
	return parquetread.Records(ctx, lake.Connect(file, nil), checkpointColumns, func(row []column.Vector) error { return each(actionOf(row)) })
}

func actionOf(row cells) (a action) {
	add, dv, meta, proto, side := row[0:], row[6:], row[11:], row[17:], row[19:]
	if add.text(0) != "" {
		a.Add = &fileAction{Path: add.text(0), PartitionValues: add.pairs(1), Size: add.number(3, 0), Stats: add.text(4), rows: add.number(5, -1)}
		if dv.text(0)+dv.text(1) != "" {
			a.Add.DeletionVector = &vector{StorageType: dv.text(0), PathOrInlineDv: dv.text(1), SizeInBytes: dv.number(3, 0), Cardinality: dv.number(4, 0)}
			if offset := dv.number(2, -1); offset >= 0 {
				a.Add.DeletionVector.Offset = &offset
			}
		}
	}
	if meta.text(2) != "" {
		a.MetaData = &metadata{ID: meta.text(0), SchemaString: meta.text(2), PartitionColumns: meta.list(3), Configuration: meta.pairs(4)}
		a.MetaData.Format.Provider = meta.text(1)
	}
	if version := proto.number(0, 0); version != 0 {
		a.Protocol = &protocol{version, proto.list(1)}
	}
	if side.text(0) != "" {
		a.Sidecar = &sidecar{side.text(0)}
	}
	return a
}

// cells are the entries of some leaves in one row.
type cells []column.Vector

func (c cells) text(i int) string {
	if c[i].Len() == 0 {
		return ""
	}
	return c[i].String(0)
}

func (c cells) number(i int, absent int64) int64 {
	if len(c[i].Ints) == 0 {
		return absent
	}
	return c[i].Ints[0]
}

func (c cells) list(i int) (list []string) {
	for entry := range c[i].Len() {
		list = append(list, c[i].String(entry))
	}
	return list
}

func (c cells) pairs(i int) map[string]string {
	pairs := map[string]string{}
	for entry := range min(c[i].Len(), c[i+1].Len()) {
		pairs[c[i].String(entry)] = c[i+1].String(entry)
	}
	return pairs
}
