// Package spec describes a job. Flags, job files and Go programs all fill this one description.
//
// Each option is a field. Its yaml tag is its name, as a flag and as a key; help is its line in --help; choices lists
// its values, the default first; and path marks a location, which a job file gives relative to itself.
package spec

import "io"

// Job says what to run, on which tables, and where the result goes. The zero value of an option is its default.
// A table is a file, a directory, a glob, an s3:// URL of one of those, or "-" for Stdin.
type Job struct {
	// Command is the analysis or other command to run, such as "widest".
	Command string `yaml:"command"`

	Edges    string `yaml:"edges" path:"in" help:"the edge TABLE: a file, directory, glob, s3:// URL, or - for standard input"`
	Pairs    string `yaml:"pairs" path:"in" help:"the TABLE of pairs: src, dst, and optional pair_id and demand"`
	From     string `yaml:"from" help:"the NODE to start from"`
	To       string `yaml:"to" help:"the target NODE of --from"`
	Routes   string `yaml:"routes" path:"in" help:"a TABLE of the routes in use: pair, step, edge"`
	Supplies string `yaml:"supplies" path:"in" help:"the TABLE of supplies: node, supply (negative for demand)"`
	Flows    string `yaml:"flows" path:"in" help:"a TABLE of flows to analyse, in place of solving: edge, flow"`
	Index    string `yaml:"index" path:"in" help:"the DIR of a saved index, in place of --edges"`
	Edge     string `yaml:"edge" help:"the EDGE to ask about (default: one a line from standard input)"`
	By       string `yaml:"by" choices:"auto,number,id" help:"whether edges are named by row number or by id"`

	Minimax  bool   `yaml:"minimax" help:"seek the route whose largest weight is least"`
	Directed bool   `yaml:"directed" help:"edges run from src to dst only"`
	Route    string `yaml:"route" choices:"forest,fewest-hops" help:"which of several widest routes to take"`
	Max      bool   `yaml:"max" help:"seek the maximum spanning forest"`
	Factors  bool   `yaml:"factors" help:"also give each limit as a factor of the weight"`

	Reading    `yaml:",inline"`
	Generating `yaml:",inline"`
	Sweeping   `yaml:",inline"`
	Reporting  `yaml:",inline"`

	Out       string `yaml:"out" path:"out" help:"write the result to this DIR or s3:// URL (default: print a summary)"`
	Format    string `yaml:"format" choices:"parquet,arrow,csv" help:"file format of the result"`
	Layout    string `yaml:"layout" choices:"sparse,dense,none" help:"which tolerances to write: the finite ones, all, or none"`
	Overwrite bool   `yaml:"overwrite" help:"replace an earlier result in --out"`
	RawCSV    bool   `yaml:"csv-raw" help:"do not put ' before CSV text that a spreadsheet would run as a formula"`

	ParquetEncoding string `yaml:"parquet-encoding" choices:"compact,plain" help:"plain makes larger files, with only the encodings that every reader has"`

	Workers     int    `yaml:"workers" help:"use N cores (default: all)"`
	MemoryLimit string `yaml:"memory-limit" help:"stay under this SIZE, such as 1GiB (default: what the machine has)"`
	Quiet       bool   `yaml:"quiet" help:"show no progress, only warnings and errors"`
	LogFormat   string `yaml:"log-format" choices:"text,json" help:"form of the messages on standard error"`

	// Stdout gets summaries and answers, and Stderr progress and warnings. Any of the three may be nil.
	Stdin          io.Reader `yaml:"-"`
	Stdout, Stderr io.Writer `yaml:"-"`
}

// Reading says how to read the input tables.
type Reading struct {
	SrcCol        string   `yaml:"src-col" help:"the edge table's COLUMN of source nodes"`
	DstCol        string   `yaml:"dst-col" help:"the edge table's COLUMN of target nodes"`
	WeightCol     string   `yaml:"weight-col" help:"the edge table's COLUMN of weights"`
	IDCol         string   `yaml:"id-col" help:"the edge table's COLUMN of edge ids"`
	PairSrcCol    string   `yaml:"pair-src-col" help:"the pair table's COLUMN of source nodes"`
	PairDstCol    string   `yaml:"pair-dst-col" help:"the pair table's COLUMN of target nodes"`
	OnBadRow      string   `yaml:"on-bad-row" choices:"fail,skip" help:"stop at a bad row, or list it in the rejected table"`
	MergeParallel string   `yaml:"merge-parallel" choices:",max,min,sum" help:"merge rows with the same ends into the first"`
	Partitions    []string `yaml:"partition" help:"read only the partition KEY=VALUE; may be repeated"`
	InputFormat   string   `yaml:"input-format" help:"the FORMAT of the input, where it is not recognised"`
	CSVSeparator  string   `yaml:"csv-separator" help:"the CHARACTER between the fields of text input (default: detected)"`
	CSVDecimal    string   `yaml:"csv-decimal" help:"the decimal MARK of text input, . or , (default: detected)"`
	CSVEncoding   string   `yaml:"csv-encoding" help:"the ENCODING of text input, such as windows-1252 (default: detected)"`
	CSVHeader     string   `yaml:"csv-header" choices:",yes,no" help:"whether text input has a header"`
}

// Generating describes a synthetic network, for the command "gen".
type Generating struct {
	Shape     string `yaml:"shape" choices:"random,grid,chain,star,power-law" help:"the kind of network"`
	NodeCount int    `yaml:"node-count" help:"make N nodes; a grid rounds down to a square (default: 1000)"`
	EdgeCount int    `yaml:"edge-count" help:"make N edges, for random and power-law (default: 10 a node)"`
	PairCount int    `yaml:"pair-count" help:"make N pairs (default: 10)"`
	Distinct  int    `yaml:"distinct" help:"use only the weights 1 to N (default: uniform between 0 and 1)"`
	Sorted    bool   `yaml:"sorted" help:"let the weights rise with the rows"`
	BothWays  bool   `yaml:"both-ways" help:"write each edge as two arcs with independent weights"`
	TextIDs   bool   `yaml:"text-ids" help:"name the nodes with text"`
	Seed      int    `yaml:"seed" help:"the same N gives the same random choices"`
}
