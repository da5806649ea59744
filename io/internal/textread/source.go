// Package textread decodes tables held as text: delimited values, edge lists, JSON Lines, DIMACS and
// Matrix Market files. It unpacks and decodes documents too, and hands them to package docread.
//
// One pass cuts the text into blocks at record boundaries, and the blocks are parsed apart from each other.
// encoding/csv cannot start in mid-file and allocates for every record, so the splitting is done here.
package textread

import (
	"bytes"
	"context"
	"errors"
	"io"

	"golang.org/x/text/encoding"

	"github.com/edgetol/edgetol/io/internal/docread"
	"github.com/edgetol/edgetol/io/internal/scan"
)

const (
	maxRecord  = 16 << 20
	maxColumns = 1 << 16
	blockSize  = 2 << 20
	sampleSize = 128 << 10
)

// Syntax is a family of text formats.
type Syntax uint8

// The families. AnySyntax asks for detection.
const (
	AnySyntax Syntax = iota
	Delimited
	JSONLines
	Tagged // DIMACS: a letter starts each line and says what the line is
	Matrix // Matrix Market
)

// Header says whether a delimited file names its columns.
type Header uint8

// The choices. AnyHeader asks for detection.
const (
	AnyHeader Header = iota
	WithHeader
	NoHeader
)

// Options settle what a file leaves open. Zero values ask for detection.
type Options struct {
	Syntax    Syntax
	Separator byte // a space stands for any run of spaces and tabs
	Quote     byte
	Mark      scan.Mark
	Encoding  encoding.Encoding
	Header    Header
	Expect    []string // names by which a header row can be known
	Document  *docread.Format
	Sheet     docread.SheetChoice
}

// Source is a text file whose layout is known.
type Source struct {
	file       *scan.File
	options    Options
	packing    packing
	window     int64 // the memory for its zstd window, or for a sheet's text
	inWorkbook bool
	layout
}

// layout is what the start of a file says about the rest.
type layout struct {
	syntax         Syntax
	columns        []string
	start          int64 // bytes of decoded text before the first row
	startLine      int64
	separator      byte
	quote          byte
	symmetry       string // of a Matrix Market file
	width          int    // the usual number of fields in a row, which counts any separators at its end
	headerless     bool
	calledDirected bool
	comments       bool   // every line that starts with # or % is a comment
	header         []byte // the header's line, which joined files repeat
	tagged
}

// Open reads the start of the file. A file of nothing but blank lines and comments has no columns.
// The result is a *Source, unless the file is a document, which is read whole.
func Open(ctx context.Context, file *scan.File, options Options) (_ scan.Source, err error) {
	defer file.Explain("text", &err)
	s := &Source{file: file, options: options}
	if err := s.detectPacking(ctx); err != nil {
		return nil, err
	}
	if s.packing.zip {
		return s.openSheet(ctx)
	}
	return s.open(ctx)
}

func (s *Source) open(ctx context.Context) (scan.Source, error) {
	sample, whole, err := s.readSample(ctx)
	document := s.options.Document
	if err == nil && document == nil && s.options.Syntax == AnySyntax {
		document, err = docread.Detect(s.file, sample, whole)
	}
	lines := sample[:bytes.LastIndexByte(sample, '\n')+1]
	switch {
	case err != nil:
		return nil, err
	case document != nil:
		return s.openDocument(ctx, document)
	case len(lines) == 0:
		return nil, s.errLongRecord(1)
	}
	return s, s.detectLayout(padded(lines), whole)
}

// readSample returns the start of the text, and whether that is all of it.
func (s *Source) readSample(ctx context.Context) (_ []byte, whole bool, _ error) {
	text, err := s.openStream(ctx, false)
	if err != nil {
		return nil, false, err
	}
	defer text.Close()
	// Long comments or long rows call for a longer sample.
	var sample bytes.Buffer
	for size := sampleSize; ; size *= 4 {
		_, err := io.CopyN(&sample, text, int64(min(size, 2*maxRecord)-sample.Len()))
		whole := errors.Is(err, io.EOF)
		if err != nil && !whole {
			return nil, false, err
		}
		if looksBinary(sample.Bytes()) {
			return nil, false, s.file.Errorf("this is not a Parquet, Arrow or text table: it starts with binary data of an unknown kind")
		}
		if whole {
			sample.WriteByte('\n')
		}
		lines := sample.Bytes()[:bytes.LastIndexByte(sample.Bytes(), '\n')+1]
		if whole || size >= maxRecord || countContent(lines) >= 20 {
			return sample.Bytes(), whole, nil
		}
	}
}

func (s *Source) detectLayout(sample []byte, whole bool) error {
	s.syntax, s.startLine, s.quote = s.options.Syntax, 1, '"'
	first := scan.TrimSpace(sample)
	s.calledDirected = directedRemark.Match(first)
	if s.syntax == AnySyntax {
		switch {
		case jsonObject.Match(first):
			s.syntax = JSONLines
		case matrixBanner.Match(first):
			s.syntax = Matrix
		case problemLine(sample) != nil:
			s.syntax = Tagged
		default:
			s.syntax = Delimited
		}
	}
	switch s.syntax {
	case JSONLines:
		return s.detectKeys(sample)
	case Tagged:
		return s.detectProblem(sample)
	case Matrix:
		return s.detectMatrix(sample)
	}
	if err := s.detectDelimited(sample); err != nil || whole || len(s.columns) > 0 {
		return err
	}
	return s.file.Errorf("no row starts in its first %d MiB", maxRecord>>20)
}

// countContent counts the lines that are not blank or comments.
func countContent(text []byte) (n int) {
	for line := range bytes.Lines(text) {
		if line = scan.TrimSpace(line); len(line) > 0 && !isComment(line) && !bytes.HasPrefix(line, []byte("c ")) {
			n++
		}
	}
	return n
}

func isComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

func looksBinary(sample []byte) bool {
	sample, control := sample[:min(len(sample), 4096)], 0
	for _, c := range sample {
		if c < '\t' || (c > '\r' && c < 0x1a) {
			control++
		}
	}
	// Hive separates fields with byte 1.
	control -= bytes.Count(sample, []byte{1})
	return control > 2+len(sample)/32
}

func (s *Source) errLongRecord(line int64) error {
	return s.errAt(line, "a row is longer than the limit of %d MiB; look for a quote that is not closed", maxRecord>>20)
}

// Columns returns the names in the header, or column1, column2 and so on.
func (s *Source) Columns() []string { return s.columns }

// Headerless reports whether the columns' names are made up.
func (s *Source) Headerless() bool { return s.headerless }

// Rows reports that text does not say how many rows it has.
func (s *Source) Rows() (int64, bool) { return 0, false }

// Memory returns what the stream of text and a block of it take.
func (s *Source) Memory(context.Context, []scan.Want, int64) (scan.Memory, error) {
	need := scan.Memory{Reader: blockSize, Stream: s.window}
	if s.file.Remote {
		need.Stream += min(s.file.Size, fetchesAhead*int64(s.file.ReadSize(fetchSize)))
	}
	return need, nil
}
