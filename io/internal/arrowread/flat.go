package arrowread

import (
	"errors"
	"runtime"
	"strings"

	flatbuffers "github.com/google/flatbuffers/go"
)

// table is a FlatBuffers table, whose fields are numbered as in Arrow's Schema.fbs, Message.fbs and File.fbs.
// A position outside the buffer panics; Open defers catchStrayPosition.
type table struct{ flatbuffers.Table }

func root(data []byte) table {
	data = data[:len(data):len(data)]
	return table{flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)}}
}

func slot(field int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*field) }

func (t table) offset(field int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slot(field)))
}

func (t table) byte(field int) byte           { return t.GetByteSlot(slot(field), 0) }
func (t table) int16(field int) int           { return int(t.GetInt16Slot(slot(field), 0)) }
func (t table) int32(field int, or int32) int { return int(t.GetInt32Slot(slot(field), or)) }
func (t table) int64(field int) int64         { return t.GetInt64Slot(slot(field), 0) }

func (t table) string(field int) string { return string(t.structs(field, 1)) }

func (t table) child(field int) (table, bool) {
	offset := t.offset(field)
	if offset == 0 {
		return table{}, false
	}
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(t.Pos + offset)}}, true
}

// structs returns the bytes of a vector whose elements have the given size.
func (t table) structs(field, size int) []byte {
	offset := t.offset(field)
	if offset == 0 {
		return nil
	}
	return t.Bytes[t.Vector(offset):][:t.VectorLen(offset)*size]
}

// children yields the tables of a vector.
func (t table) children(field int) func(func(table) bool) {
	return func(yield func(table) bool) {
		for i := range len(t.structs(field, 4)) / 4 {
			at := t.Vector(t.offset(field)) + flatbuffers.UOffsetT(4*i)
			if !yield(table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(at)}}) {
				return
			}
		}
	}
}

// word returns the i-th int64 of a vector of structs.
func word(structs []byte, i int) int64 {
	return flatbuffers.GetInt64(structs[8*i : 8*i+8 : len(structs)])
}

// catchStrayPosition is deferred around the use of tables. The FlatBuffers library has no verifier, so metadata that
// points outside itself shows as a panic there or in a table's method. Any other panic goes on.
func catchStrayPosition(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])])
	frame, more := frames.Next()
	for more && strings.HasPrefix(frame.Function, "runtime.") {
		frame, more = frames.Next()
	}
	if !strings.Contains(frame.Function, "/flatbuffers/") && !strings.Contains(frame.Function, "/arrowread.table.") {
		panic(cause)
	}
	*err = errors.New("its metadata points outside itself")
}
