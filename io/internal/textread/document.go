package textread

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/edgetol/edgetol/io/internal/docread"
	"github.com/edgetol/edgetol/io/internal/scan"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)`)

// readWhole unpacks all of a document. If it is too large, that shows before much is held.
func (s *Source) readWhole(ctx context.Context) (_ string, err error) {
	defer s.file.Explain(cmp.Or(s.packing.compression, "text"), &err)
	most, tooLarge := docread.MaxSize()
	size := s.file.Size
	read := func(into io.Writer) error {
		text, err := s.openStream(ctx, true)
		if err != nil {
			return err
		}
		defer text.Close()
		size, err = io.Copy(into, io.LimitReader(text, most+1))
		return cmp.Or(err, ctx.Err())
	}
	if s.packing.compression != "" && size <= most {
		if err := read(io.Discard); err != nil {
			return "", err
		}
	}
	if size > most {
		return "", tooLarge
	}
	var whole strings.Builder
	whole.Grow(int(size))
	if err := read(&whole); err != nil {
		return "", err
	}
	if size > most {
		return "", tooLarge
	}
	return whole.String(), nil
}

func (s *Source) openDocument(ctx context.Context, format *docread.Format) (scan.Source, error) {
	text, err := s.readWhole(ctx)
	if err == nil && !utf8.ValidString(text) {
		text, err = s.mendDocument(text)
	}
	if err != nil {
		return nil, err
	}
	return format.Parse(s.file, strings.TrimRight(text, "\x00\x1a"))
}

// mendDocument decodes text that is not UTF-8, as it declares or else as a table's would be.
func (s *Source) mendDocument(text string) (string, error) {
	if declared := declaredEncoding.FindStringSubmatch(text); declared != nil && !strings.HasPrefix(strings.ToLower(declared[1]), "utf") {
		if encoding, err := htmlindex.Get(declared[1]); err == nil {
			return encoding.NewDecoder().String(text)
		}
	}
	number := int64(0)
	for line := range strings.Lines(text) {
		if number++; !utf8.ValidString(line) {
			if _, err := s.mend([]byte(strings.TrimSpace(line)), number); err != nil {
				return "", err
			}
			break
		}
	}
	return string(fromWindows1252([]byte(text))), nil
}

// openSheet reads a workbook's sheet as CSV, so that its header is found and its cells are checked in the same way.
func (s *Source) openSheet(ctx context.Context) (scan.Source, error) {
	archive, err := s.readWhole(ctx)
	if err != nil {
		return nil, err
	}
	choice, mark := s.options.Sheet, cmp.Or(s.options.Mark, scan.Point)
	choice.IsHeader = func(cells []string) bool {
		_, words, _ := s.countExpected(&record{fields: cells, numeric: make([]bool, len(cells))})
		return words >= 2
	}
	name, csv, err := docread.ReadSheet(s.file, []byte(archive), choice, mark)
	if err != nil {
		return nil, err
	}
	sheet := &Source{inWorkbook: true, window: int64(len(csv)),
		options: Options{Syntax: Delimited, Separator: ',', Quote: '"', Mark: mark, Header: s.options.Header, Expect: s.options.Expect},
		file: &scan.File{Path: s.file.Path + ", sheet " + name, Size: int64(len(csv)), Warn: s.file.Warn,
			Connect: func(context.Context) (scan.Handle, error) { return inMemory{bytes.NewReader(csv)}, nil }}}
	return sheet.open(ctx)
}

type inMemory struct{ io.ReaderAt }

func (inMemory) Close() error { return nil }

// Place returns the file's name for messages, and what its rows are counted in.
func (s *Source) Place() (path, unit string) {
	if s.inWorkbook {
		return s.file.Path, "row"
	}
	return s.file.Path, "line"
}

// directedRemark starts a directed list of SNAP or KONECT.
var directedRemark = regexp.MustCompile(`^(?:# Directed |% asym\s)`)

// Description names the format, and what the file says of directions.
func (s *Source) Description() scan.Description {
	switch {
	case s.inWorkbook:
		return scan.Description{Format: "Excel workbook"}
	case s.symmetry != "":
		return scan.Description{Format: "Matrix Market", Directed: s.symmetry == "general", Undirected: s.symmetry != "general"}
	}
	return scan.Description{Format: [...]string{Delimited: "delimited text", JSONLines: "JSON Lines", Tagged: "DIMACS"}[s.syntax],
		MayBeDirected: s.calledDirected || s.syntax == Tagged}
}

// Nodes reports that a table of text lists no nodes.
func (s *Source) Nodes() scan.Source { return nil }
