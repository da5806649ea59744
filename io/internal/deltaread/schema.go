package deltaread

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// knownFeatures are the reader features that are honoured. Those for timestamps and variants only add types, whose
// columns are refused when they are asked for.
var knownFeatures = []string{
	"columnMapping", "deletionVectors", "v2Checkpoint", "vacuumProtocolCheck", "typeWidening", "typeWidening-preview",
	"timestampNtz", "variantType", "variantType-preview", "variantShredding", "variantShredding-preview",
}

// widening matches the changes of type that the protocol allows, written as "from>to".
var widening = regexp.MustCompile(`^(?:byte>(?:short|integer|long)|short>(?:integer|long)|integer>long|(?:byte|short|integer|float)>double|` +
	`date>timestamp_ntz|(?:byte|short|integer|long|decimal\(.*\))>decimal\(.*\))$`)

type schemaField struct {
	Name     string
	Type     any // a name, or an object for a nested type
	Metadata struct {
		ID           int                                 `json:"delta.columnMapping.id"`
		PhysicalName string                              `json:"delta.columnMapping.physicalName"`
		TypeChanges  []struct{ FromType, ToType string } `json:"delta.typeChanges"`
	}
}

func unsupported(format string, args ...any) error {
	return fmt.Errorf("this Delta table uses %s, which is not supported; export the snapshot to Parquet", fmt.Sprintf(format, args...))
}

// mappingMode checks the protocol, and returns how columns are found in files: by "id", by physical "name", or "none".
func (s *state) mappingMode() (string, error) {
	version, features := s.protocol.MinReaderVersion, s.protocol.ReaderFeatures
	if version < 1 || version > 3 {
		return "", unsupported("reader version %d of the protocol", version)
	}
	for _, feature := range features {
		if !slices.Contains(knownFeatures, feature) {
			return "", unsupported("the reader feature %q", feature)
		}
	}
	if provider := s.metadata.Format.Provider; provider != "" && !strings.EqualFold(provider, "parquet") {
		return "", unsupported("the file format %q", provider)
	}
	switch mode := strings.ToLower(s.metadata.Configuration["delta.columnMapping.mode"]); {
	case mode == "" || mode == "none" || (version != 2 && !slices.Contains(features, "columnMapping")):
		return "none", nil
	case mode == "id" || mode == "name":
		return mode, nil
	default:
		return "", unsupported("the column mapping mode %q", mode)
	}
}

// readSchema gives a snapshot its columns and keys. It returns the names that the log has for the columns.
func (s *state) readSchema(snapshot *lake.Snapshot) (physical []string, err error) {
	mode, err := s.mappingMode()
	if err != nil {
		return nil, err
	}
	var schema struct{ Fields []schemaField }
	if err := json.Unmarshal([]byte(s.metadata.SchemaString), &schema); err != nil || len(schema.Fields) == 0 {
		return nil, fmt.Errorf("the schema in the Delta log is damaged or empty: %.60q", s.metadata.SchemaString)
	}
	snapshot.ByID, snapshot.Visible = mode == "id", len(schema.Fields)
	for _, field := range schema.Fields {
		for _, change := range field.Metadata.TypeChanges {
			if !widening.MatchString(change.FromType + ">" + change.ToType) {
				return nil, unsupported("a change of column %q from %q to %q", field.Name, change.FromType, change.ToType)
			}
		}
		typeName, isPlain := field.Type.(string)
		if !isPlain {
			typeName = "struct"
		}
		c, name := lake.NewColumn(field.Name, typeName), field.Name
		if mode != "none" {
			if c.ID, name = field.Metadata.ID, field.Metadata.PhysicalName; name == "" {
				return nil, fmt.Errorf("the schema in the Delta log maps columns, but gives %q no physical name", field.Name)
			}
		}
		if mode != "id" {
			c.Names = []string{name}
		}
		snapshot.Columns, physical = append(snapshot.Columns, c), append(physical, name)
	}
	for _, name := range s.metadata.PartitionColumns {
		at := slices.IndexFunc(snapshot.Columns, func(c lake.Column) bool { return strings.EqualFold(c.Name, name) })
		if at < 0 {
			return nil, fmt.Errorf("the schema in the Delta log lacks the partition column %q", name)
		}
		c := &snapshot.Columns[at]
		c.ID, c.Names = 0, nil // its values are in the log, even if files have them too
		if c.Instant {
			c.Instant, c.Meaning = false, scan.Plain
		}
		snapshot.Keys = append(snapshot.Keys, lake.Key{Name: c.Name, Column: at})
	}
	return physical, nil
}
