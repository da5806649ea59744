// Package deltalog writes small Delta tables for tests and benchmarks. It shares no code with the reader of logs.
package deltalog

import (
	"cmp"
	"encoding/ascii85"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/table"
)

// Object is an action, or a part of one.
type Object = map[string]any

// Start is the time of version 0. Each later version is an hour on.
var Start = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// Table is a table that is being written. Its methods panic if they fail.
type Table struct {
	Dir              string
	version, vectors int
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Write stores a file below the table.
func (t *Table) Write(name string, data []byte) {
	path := filepath.Join(t.Dir, name)
	must(cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666)))
}

// Commit writes the next version.
func (t *Table) Commit(actions ...Object) {
	info := Object{"commitInfo": Object{"timestamp": Start.Add(time.Duration(t.version) * time.Hour).UnixMilli(), "operation": "WRITE"}}
	var lines []byte
	for _, action := range slices.Concat([]Object{info}, actions) {
		lines = append(append(lines, JSON(action)...), '\n')
	}
	t.Write(fmt.Sprintf("_delta_log/%020d.json", t.version), lines)
	t.version++
}

// JSON returns a value's encoding.
func JSON(value any) string {
	data, err := json.Marshal(value)
	must(err)
	return string(data)
}

// Protocol asks for deletion vectors, and more reader features.
func Protocol(features ...string) Object {
	features = append(features, "deletionVectors")
	return Object{"protocol": Object{"minReaderVersion": 3, "minWriterVersion": 7, "readerFeatures": features, "writerFeatures": features}}
}

// Metadata declares columns, written like "src:long weight:double". With a mapping mode, a column is written
// "NAME:TYPE:PHYSICAL:ID".
func Metadata(columns, mapping string, partitions ...string) Object {
	var fields []Object
	for spec := range strings.FieldsSeq(columns) {
		parts, about := strings.Split(spec, ":"), Object{}
		if mapping != "" {
			about = Object{"delta.columnMapping.physicalName": parts[2], "delta.columnMapping.id": json.Number(parts[3])}
		}
		fields = append(fields, Object{"name": parts[0], "type": parts[1], "nullable": true, "metadata": about})
	}
	return Object{"metaData": Object{"id": "5f1c3c0e-7a52-4b0c-9d53-0e6f1d2a4b77", "format": Object{"provider": "parquet", "options": Object{}},
		"schemaString": JSON(Object{"type": "struct", "fields": fields}), "partitionColumns": append([]string{}, partitions...),
		"configuration": Object{"delta.columnMapping.mode": cmp.Or(mapping, "none")}}}
}

// File is a data file, as the log has it. Vector is its deletion vector, if any.
type File struct {
	Path       string
	Size       int64
	Partitions map[string]string
	Stats      Object
	Vector     Object
}

// Add returns the action that adds the file.
func (f File) Add() Object {
	add := Object{"path": f.Path, "size": f.Size, "partitionValues": Object{}, "modificationTime": Start.UnixMilli(), "dataChange": true}
	if f.Partitions != nil {
		add["partitionValues"] = f.Partitions
	}
	if f.Stats != nil {
		add["stats"] = JSON(f.Stats)
	}
	if f.Vector != nil {
		add["deletionVector"] = f.Vector
	}
	return Object{"add": add}
}

// Remove returns the action that removes the file.
func (f File) Remove() Object { return Object{"remove": f.Add()["add"]} }

// Parquet writes a data file of the named columns, with a row group for each block.
func (t *Table) Parquet(path, names string, blocks ...[]column.Vector) File {
	var fields []column.Field
	for i, name := range strings.Fields(names) {
		fields = append(fields, column.Field{Name: name, Kind: blocks[0][i].Kind, Nullable: true})
	}
	t.Write(path, nil)
	encoder, rows := table.NewEncoder(fields, table.WriteOptions{Format: table.Parquet}), 0
	writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return os.Create(filepath.Join(t.Dir, path)) })
	for _, vectors := range blocks {
		rows += vectors[0].Len()
		block, err := encoder.Encode(vectors)
		must(err)
		must(writer.Write(block))
	}
	must(writer.Close())
	info, err := os.Stat(filepath.Join(t.Dir, path))
	must(err)
	return File{Path: path, Size: info.Size(), Stats: Object{"numRecords": rows}}
}

// Bitmap serialises rows, given in order, as a portable deletion vector.
func Bitmap(rows []int) []byte {
	order := binary.LittleEndian
	var headers, offsets, bodies []byte
	containers := len(slices.CompactFunc(slices.Clone(rows), func(a, b int) bool { return a>>16 == b>>16 }))
	for len(rows) > 0 {
		n, _ := slices.BinarySearch(rows, (rows[0]>>16+1)<<16)
		headers = order.AppendUint16(order.AppendUint16(headers, uint16(rows[0]>>16)), uint16(n-1))
		offsets = order.AppendUint32(offsets, uint32(8+8*containers+len(bodies)))
		list, bits := []byte{}, make([]byte, 8192)
		for _, row := range rows[:n] {
			list = order.AppendUint16(list, uint16(row))
			bits[row&0xffff/8] |= 1 << (row % 8)
		}
		if n > 4096 {
			list = bits
		}
		bodies, rows = append(bodies, list...), rows[n:]
	}
	data := order.AppendUint32(order.AppendUint64(order.AppendUint32(nil, 1681511377), 1), 0)
	return slices.Concat(order.AppendUint32(order.AppendUint32(data, 12346), uint32(containers)), headers, offsets, bodies)
}

// Framed puts a deletion vector between its length and its checksum.
func Framed(bitmap []byte) []byte {
	order := binary.BigEndian
	return order.AppendUint32(append(order.AppendUint32(nil, uint32(len(bitmap))), bitmap...), crc32.ChecksumIEEE(bitmap))
}

// Without returns the file with a deletion vector of these rows, which lies in the log or in a new file.
func (t *Table) Without(f File, inline bool, rows ...int) File {
	bitmap := Bitmap(rows)
	f.Vector = Object{"storageType": "i", "pathOrInlineDv": z85(bitmap), "sizeInBytes": len(bitmap), "cardinality": len(rows)}
	if !inline {
		t.vectors++
		t.Write(fmt.Sprintf("deletion_vector_00000000-0000-0000-0000-%012x.bin", t.vectors), append([]byte{1}, Framed(bitmap)...))
		f.Vector["storageType"], f.Vector["offset"] = "u", 1
		f.Vector["pathOrInlineDv"] = z85(binary.BigEndian.AppendUint64(make([]byte, 8), uint64(t.vectors)))
	}
	return f
}

func z85(data []byte) string {
	const digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
	data = slices.Concat(data, make([]byte, -len(data)&3))
	text := make([]byte, ascii85.MaxEncodedLen(len(data)))
	plain := strings.ReplaceAll(string(text[:ascii85.Encode(text, data)]), "z", "!!!!!")
	return strings.Map(func(r rune) rune { return rune(digits[r-'!']) }, plain)
}
