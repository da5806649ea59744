// Package spec describes a job. Flags, job files and Go programs all fill this one description.
//
// Each option is a field. Its yaml tag is its name, as a flag and as a key; help is its line in --help, under
// heading; choices lists its values, the default first; and path marks a location, which a job file gives relative
// to itself.
package spec

import "io"

// Job says what to run, on which tables, and where the result goes. The zero value of an option is its default.
// A table is a file, a directory, a glob, an s3://, gs:// or az:// URL of one of those, or "-" for Stdin.
type Job struct {
	// Command is the analysis or other command to run, such as "widest".
	Command string `yaml:"command"`

	Edges    string `yaml:"edges" heading:"Main" path:"in" help:"the edge TABLE: a file, directory, glob, URL (s3://, gs://, az://), or - for standard input; may be repeated"`
	Pairs    string `yaml:"pairs" heading:"Main" path:"in" help:"the TABLE of pairs: src, dst, and optional pair_id and demand"`
	From     string `yaml:"from" heading:"Main" help:"the NODE to start from"`
	To       string `yaml:"to" heading:"Main" help:"the target NODE of --from"`
	Among    string `yaml:"among" heading:"Analysis" path:"in" help:"take every two nodes of this TABLE as the pairs: node, and optional weight"`
	AllPairs bool   `yaml:"all-pairs" heading:"Analysis" help:"take every two nodes as the pairs (default, if none are given)"`
	Routes   string `yaml:"routes" heading:"Analysis" path:"in" help:"a TABLE of the routes in use: pair, step, edge"`
	Supplies string `yaml:"supplies" heading:"Main" path:"in" help:"the TABLE of supplies: node, supply (negative for demand)"`
	Flows    string `yaml:"flows" heading:"Analysis" path:"in" help:"a TABLE of flows to analyse, in place of solving: edge, flow"`
	Index    string `yaml:"index" heading:"Main" path:"in" help:"the DIR of a saved index, in place of --edges"`
	Edge     string `yaml:"edge" heading:"Main" help:"the EDGE to ask about (default: one a line from standard input)"`
	By       string `yaml:"by" heading:"Analysis" choices:"auto,number,id" help:"whether edges are named by row number or by id"`

	// MoreEdges are further tables of the same network, as when --edges is repeated. Their rows follow those of Edges.
	MoreEdges []string `yaml:"-" json:",omitempty"`

	Minimax  bool   `yaml:"minimax" heading:"Analysis" help:"seek the route whose largest weight is least"`
	Directed bool   `yaml:"directed" heading:"Main" help:"edges run from src to dst only"`
	Route    string `yaml:"route" heading:"Analysis" choices:"forest,fewest-hops" help:"which of several widest routes to take"`
	Max      bool   `yaml:"max" heading:"Analysis" help:"seek the maximum spanning forest"`
	Factors  bool   `yaml:"factors" heading:"Analysis" help:"also give each limit as a factor of the weight"`

	Reading    `yaml:",inline"`
	Meaning    `yaml:",inline"`
	Generating `yaml:",inline"`
	Sweeping   `yaml:",inline"`
	Reporting  `yaml:",inline"`

	Out       string `yaml:"out" heading:"Main" path:"out" help:"write the result to this DIR or s3://, gs:// or az:// URL (default: print a summary)"`
	Format    string `yaml:"format" heading:"Writing" choices:"parquet,arrow,csv" help:"file format of the result"`
	Layout    string `yaml:"layout" heading:"Writing" choices:"sparse,dense,none,edges" help:"which tolerances to write: the finite ones, all, none, or only the edges table, as for all pairs"`
	Overwrite bool   `yaml:"overwrite" heading:"Writing" help:"replace an earlier result in --out"`
	RawCSV    bool   `yaml:"csv-raw" heading:"Writing" help:"do not put ' before CSV text that a spreadsheet would run as a formula"`

	StdoutTable     string `yaml:"stdout" heading:"Writing" help:"stream this TABLE of the result to standard output, in --format"`
	ParquetEncoding string `yaml:"parquet-encoding" heading:"Writing" choices:"compact,plain" help:"plain makes larger files, with only the encodings that every reader has"`

	Workers     int    `yaml:"workers" heading:"Machine and log" help:"use N cores (default: all)"`
	MemoryLimit string `yaml:"memory-limit" heading:"Machine and log" help:"stay under this SIZE, such as 1GiB (default: what the machine has)"`
	Quiet       bool   `yaml:"quiet" heading:"Machine and log" help:"show no progress, only warnings and errors"`
	LogFormat   string `yaml:"log-format" heading:"Machine and log" choices:"text,json" help:"form of the messages on standard error"`

	// Stdout gets summaries, answers or the StdoutTable, and Stderr progress and warnings. Any of the three may be nil.
	Stdin          io.Reader `yaml:"-"`
	Stdout, Stderr io.Writer `yaml:"-"`
}

// Reading says how to read the input tables.
type Reading struct {
	SrcCol        string   `yaml:"src-col" heading:"Columns" help:"the edge table's COLUMN of source nodes"`
	DstCol        string   `yaml:"dst-col" heading:"Columns" help:"the edge table's COLUMN of target nodes"`
	WeightCol     string   `yaml:"weight-col" heading:"Columns" help:"the edge table's COLUMN of weights"`
	IDCol         string   `yaml:"id-col" heading:"Columns" help:"the edge table's COLUMN of edge ids"`
	PairSrcCol    string   `yaml:"pair-src-col" heading:"Columns" help:"the pair table's COLUMN of source nodes"`
	PairDstCol    string   `yaml:"pair-dst-col" heading:"Columns" help:"the pair table's COLUMN of target nodes"`
	OnBadRow      string   `yaml:"on-bad-row" heading:"Reading" choices:"fail,skip" help:"stop at a bad row, or list it in the rejected table"`
	MergeParallel string   `yaml:"merge-parallel" heading:"Reading" choices:",max,min,sum" help:"merge rows with the same ends into the first"`
	Partitions    []string `yaml:"partition" heading:"Reading" help:"read only the partition KEY=VALUE; may be repeated"`
	Snapshot      string   `yaml:"snapshot" heading:"Reading" help:"read the edge table at this Delta version or Iceberg snapshot ID"`
	AsOf          string   `yaml:"as-of" heading:"Reading" help:"read every Delta or Iceberg table as it was at this TIME, such as '2026-12-20 03:00' (UTC)"`
	InputFormat   string   `yaml:"input-format" heading:"Reading" help:"the FORMAT of the input, where it is not recognised"`
	Sheets        []string `yaml:"sheet" heading:"Reading" help:"the SHEET of a workbook; pairs=SHEET and the like for tables other than the edges; may be repeated"`
	CSVSeparator  string   `yaml:"csv-separator" heading:"Reading" help:"the CHARACTER between the fields of text input (default: detected)"`
	CSVQuote      string   `yaml:"csv-quote" heading:"Reading" help:"the CHARACTER that quotes the fields of text input, or none (default: detected)"`
	CSVDecimal    string   `yaml:"csv-decimal" heading:"Reading" help:"the decimal MARK of text input, . or , (default: detected)"`
	CSVEncoding   string   `yaml:"csv-encoding" heading:"Reading" help:"the ENCODING of text input, such as windows-1252 (default: detected)"`
	CSVHeader     string   `yaml:"csv-header" heading:"Reading" choices:",yes,no" help:"whether text input has a header"`
}

// Generating describes a synthetic network, for the command "gen".
type Generating struct {
	Shape     string `yaml:"shape" heading:"Main" choices:"random,grid,chain,star,power-law" help:"the kind of network"`
	NodeCount int    `yaml:"node-count" heading:"Main" help:"make N nodes; a grid rounds down to a square (default: 1000)"`
	EdgeCount int    `yaml:"edge-count" heading:"Main" help:"make N edges, for random and power-law (default: 10 a node)"`
	PairCount int    `yaml:"pair-count" heading:"Main" help:"make N pairs (default: 10)"`
	Distinct  int    `yaml:"distinct" heading:"Network" help:"use only the weights 1 to N (default: uniform between 0 and 1)"`
	Sorted    bool   `yaml:"sorted" heading:"Network" help:"let the weights rise with the rows"`
	BothWays  bool   `yaml:"both-ways" heading:"Network" help:"write each edge as two arcs with independent weights"`
	TextIDs   bool   `yaml:"text-ids" heading:"Network" help:"name the nodes with text"`
	Seed      int    `yaml:"seed" heading:"Random draws" help:"the same N gives the same random choices"`
}
