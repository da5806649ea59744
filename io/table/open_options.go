package table

import (
	"io"
	"strings"
	"time"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/docread"
	"github.com/edgetol/edgetol/io/internal/scan"
	"github.com/edgetol/edgetol/io/internal/textread"
)

// ReadOptions choose a table's files and settle what they leave ambiguous. An empty string asks for detection.
// Messages name each option by the flag given here.
type ReadOptions struct {
	// Partitions (--partition) keep the files under hive directories such as "date=2026-12-20".
	// A file must match one of the values given for each key.
	Partitions []string
	// Snapshot (--snapshot) is a Delta version, an Iceberg snapshot id, or what [Pin] returned. Without it, a lake table
	// is read as it was at the time AsOf (--as-of), or else as it is now. Other tables have no Snapshot, and ignore AsOf.
	Snapshot string
	AsOf     time.Time
	// Skip is asked about each file of a lake table, from several goroutines. If it says that no row is wanted, the file
	// may be left unread. Its rows then come in batches that are [Batch.Unread].
	Skip func(columns []string, boundsOf func(column string) (_ Bounds, known bool)) bool
	// Separator (--csv-separator) is one ASCII character, or comma, semicolon, tab, pipe or space.
	Separator string
	// Quote (--csv-quote) is one ASCII character, or double, single or none.
	Quote string
	// Decimal (--csv-decimal) is point or comma, or the character itself.
	Decimal string
	// Encoding (--csv-encoding) is a name such as utf-8, windows-1250 or shift_jis. A byte-order mark overrules it.
	Encoding string
	// Header (--csv-header) is yes or no.
	Header string
	// Format (--input-format) is parquet, arrow, csv, jsonl, json, dimacs, graphml, gml, tntp, matpower, mtx or xlsx.
	Format string
	// Sheet (--sheet) names the sheet of a workbook. Without it, a workbook of several gives the only one that has a name
	// among LikelySheets, or else the only one with a header of expected names. Messages offer --sheet NAME or, given a
	// Role, --sheet ROLE=NAME.
	Sheet, Role  string
	LikelySheets []string
	// Expect lists names that the caller would know as columns. They tell a header from the titles above it, and
	// find one that is written as a comment. Letter case and punctuation do not count.
	Expect []string
	// Workers (--workers) is how many chunks the caller means to read at once. If a table has fewer, the columns of
	// a large Parquet row group are decoded at the same time.
	Workers int
	// Stdin is read for the location "-", into a temporary file. It defaults to os.Stdin.
	Stdin io.Reader
}

// readSettings are ReadOptions that have been checked.
type readSettings struct {
	format string // parquet, arrow, text or empty
	text   textread.Options
}

func (o ReadOptions) parse() (s readSettings, err error) {
	s.text.Expect = o.Expect
	s.text.Sheet = docread.SheetChoice{Name: o.Sheet, Likely: o.LikelySheets, Flag: "--sheet NAME"}
	if o.Role != "" {
		s.text.Sheet.Flag = "--sheet " + o.Role + "=NAME"
	}
	switch name := strings.ToLower(o.Separator); name {
	case "":
	case "comma", "semicolon", "tab", `\t`, "pipe", "space":
		s.text.Separator = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "pipe": '|', "space": ' '}[name]
	default:
		if len(name) > 1 || name[0] >= 0x80 || strings.ContainsAny(name, "\"\r\n\x00") {
			return s, fault.Input("--csv-separator %q: give one ASCII character, or comma, semicolon, tab, pipe or space", o.Separator)
		}
		s.text.Separator = o.Separator[0]
	}
	switch name := strings.ToLower(o.Quote); name {
	case "":
	case "double", "single", "none":
		s.text.Quote = map[string]byte{"double": '"', "single": '\'', "none": textread.NoQuote}[name]
	default:
		if s.text.Quote = name[0]; len(name) > 1 || !strings.ContainsAny(name, "\"'`~^$*@!&/\\") || name[0] == s.text.Separator {
			return s, fault.Input(`--csv-quote %q: give the character, such as " or ', or double, single or none`, o.Quote)
		}
	}
	switch strings.ToLower(o.Decimal) {
	case "":
	case ".", "point", "dot":
		s.text.Mark = scan.Point
	case ",", "comma":
		s.text.Mark = scan.Comma
	default:
		return s, fault.Input("--csv-decimal %q: give point or comma", o.Decimal)
	}
	switch strings.ToLower(o.Header) {
	case "":
	case "yes", "true":
		s.text.Header = textread.WithHeader
	case "no", "false":
		s.text.Header = textread.NoHeader
	default:
		return s, fault.Input("--csv-header %q: give yes or no", o.Header)
	}
	switch format := strings.ToLower(o.Format); format {
	case "", "parquet", "arrow":
		s.format = format
	case "csv", "tsv":
		s.format, s.text.Syntax = "text", textread.Delimited
	case "jsonl", "ndjson":
		s.format, s.text.Syntax = "text", textread.JSONLines
	case "dimacs":
		s.format, s.text.Syntax = "text", textread.Tagged
	case "mtx":
		s.format, s.text.Syntax = "text", textread.Matrix
	case "xlsx":
		s.format = "text"
	default:
		if s.format, s.text.Document = "text", docread.Formats[format]; s.text.Document == nil {
			return s, fault.Input("--input-format %q: give parquet, arrow, csv, jsonl, json, dimacs, graphml, gml, tntp, matpower, mtx or xlsx", o.Format)
		}
	}
	if o.Encoding != "" {
		name := strings.NewReplacer("latin-", "latin", "utf16", "utf-16", "utf-8-sig", "utf-8", "cp932", "shift_jis",
			"cp936", "gbk", "cp949", "euc-kr", "cp950", "big5").Replace(strings.ToLower(o.Encoding))
		if s.text.Encoding, err = htmlindex.Get(name); err != nil {
			return s, fault.Input("--csv-encoding %q is not known; give a name such as utf-8, utf-16, windows-1252 or shift_jis", o.Encoding)
		}
	}
	return s, nil
}
