package scan

// Description is what a file says of the network that its rows make. Package table describes the fields.
type Description struct {
	Format               string
	Directed, Undirected bool
	MayBeDirected        bool
	Columns, Units       map[string]string
	ZeroIsUnlimited      []string
	FirstTransitNode     int64
}

// Described is a source whose format says more than its rows.
type Described interface {
	Description() Description
	// Nodes returns the table of nodes that the file holds beside its edges, or nil.
	Nodes() Source
}
