package scan

import (
	"runtime/debug"
	"runtime/metrics"

	"github.com/edgetol/edgetol/io/column"
)

// Memory is the bytes of buffers that reading a file takes, beside the batches.
type Memory struct {
	Reader int64 // for each chunk that is being read
	Stream int64 // for cutting the file into chunks
	Shared int64 // for what the file's chunks share, and keep until they are read
}

const (
	// LargeBuffer is the size from which a buffer is not kept for the next chunk, which may not need it.
	LargeBuffer = 4 << 20

	smallRead = 512 << 10
	// A batch ends once it has batchText bytes of text, which is looked at every textStep rows.
	batchText, textStep = 512 << 10, 64
)

// ReadSize returns how much of a remote file to fetch at once.
func (f *File) ReadSize(usual int) int {
	if f.SmallReads.Load() {
		return min(usual, smallRead)
	}
	return usual
}

// MakeRoom is called before allocating some bytes. The collector only acts afterwards, so a large buffer
// could otherwise pass the memory limit beside the garbage of the one before it.
func MakeRoom(bytes int64) {
	if bytes < LargeBuffer {
		return
	}
	now := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/gomemlimit:bytes"}}
	metrics.Read(now)
	if now[0].Value.Uint64()-now[1].Value.Uint64()+uint64(bytes) > now[2].Value.Uint64() {
		debug.FreeOSMemory()
	}
}

// Fill gives the batch's vectors, which are empty and of their kinds, the same number of rows: most, or fewer
// if the text is long, and then a multiple of 8. read appends some rows to a column.
func (b *Batch) Fill(most int, read func(col, rows int) error) error {
	b.Rows = most
	for done, size := 0, 0; done < most; done += textStep {
		if size >= batchText {
			b.Rows = done
			break
		}
		size = 0
		for i := range b.Columns {
			if v := &b.Columns[i]; v.Kind == column.Text {
				if err := read(i, min(textStep, most-done)); err != nil {
					return err
				}
				size += len(v.Bytes)
			}
		}
	}
	for i := range b.Columns {
		if b.Columns[i].Kind != column.Text {
			if err := read(i, b.Rows); err != nil {
				return err
			}
		}
	}
	return nil
}
