package parquetread

import (
	"context"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/io/internal/scan"
)

// remotePages is how many pages of a remote chunk stand for the rest, since each costs a request.
const remotePages = 3

// Memory returns what the hungriest row group takes. Only where the footer leaves that in doubt are page headers read.
func (s *Source) Memory(ctx context.Context, wants []scan.Want, enough int64) (need scan.Memory, err error) {
	defer s.file.Explain("Parquet", &err)
	var handle scan.Handle
	var largest int64 // of the groups skimmed
	for _, group := range s.groups {
		var total int64
		for _, want := range wants {
			// At worst, the chunk is one page, and that a dictionary of 4-byte values.
			chunk := group.chunks[want.Column]
			total += int64(roomFor(int(chunk.size))) + 4*min(max(chunk.unpacked, chunk.size), 1<<40)
		}
		if total > enough {
			if s.file.Remote && total < largest+largest/4 {
				continue
			}
			largest = total
			if handle == nil {
				if handle, err = s.file.Open(ctx); err != nil {
					return need, err
				}
				defer handle.Close()
			}
			total = 0
			for _, want := range wants {
				f := &s.fields[want.Column]
				bytes, err := s.skim(handle, f, group.chunks[want.Column], group.rows)
				if err != nil {
					return need, s.file.InColumn(f.Name, err)
				}
				total += bytes
			}
		}
		need.Reader = max(need.Reader, total)
	}
	return need, ctx.Err()
}

// skim returns the most that a columnReader holds while it reads a chunk.
func (s *Source) skim(from io.ReaderAt, f *field, chunk columnChunk, rows int64) (int64, error) {
	pages := pageReader{file: s.file, from: from, next: chunk.start, end: chunk.start + chunk.size}
	window := pages.window()
	pages.skimming = true
	var stored, unpacked growth
	var dictionary int64
	for n := 0; rows > 0 && f.Meaning != scan.Refused && (n < remotePages || !s.file.Remote); n++ {
		if err := pages.readHeader(); err != nil {
			return 0, err
		}
		h := &pages.header
		stored.fit(int(min(int64(h.CompressedPageSize)+int64(window), chunk.size)))
		if chunk.codec != format.Uncompressed {
			unpacked.fit(int(h.UncompressedPageSize))
		}
		if h.Type == format.DictionaryPage {
			size := int64(h.UncompressedPageSize)
			if dictionary = 8 * min(int64(h.DictionaryPageHeader.V.NumValues), size); f.Kind == column.Text {
				dictionary += size
			}
		}
		rows -= int64(h.DataPageHeader.V.NumValues) + int64(h.DataPageHeaderV2.V.NumValues)
		pages.skipBody()
	}
	total := int64(stored.peak+unpacked.peak) + dictionary
	if chunk.codec == format.Brotli || chunk.codec == format.Lz4 { // their decoders have buffers too
		total += int64(min(unpacked.room, 16<<20))
	}
	return total, nil
}

// growth follows a buffer through calls of sized. The old one is still in use when it grows.
type growth struct{ room, peak int }

func (g *growth) fit(n int) {
	if g.room < n+padding {
		g.room, g.peak = roomFor(n), g.room+roomFor(n)
	}
}
