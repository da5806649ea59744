package spec

// Sweeping describes the scenarios of the command "sweep". They come from one of Scenarios, EachEdge, EachNode,
// EachGroup and MonteCarlo.
type Sweeping struct {
	Analysis    string  `yaml:"analysis" heading:"Analysis" choices:"widest,shortest,reliable" help:"which routes are best"`
	Scenarios   string  `yaml:"scenarios" heading:"Main" path:"in" help:"the TABLE of changes: scenario; edge, edge_id, node or group; change; value"`
	EachEdge    string  `yaml:"each-edge" heading:"Main" help:"try CHANGES on each edge in turn, such as fail or scale=0.5,2"`
	EachNode    string  `yaml:"each-node" heading:"Main" help:"try CHANGES on all the edges of each node in turn"`
	MonteCarlo  int     `yaml:"monte-carlo" heading:"Random draws" help:"draw N scenarios of random, independent edge failures"`
	FailureRate float64 `yaml:"failure-rate" heading:"Random draws" help:"the PROBABILITY that an edge fails in a draw, such as 0.01"`
	FailureCol  string  `yaml:"failure-col" heading:"Random draws" help:"the edge table's COLUMN of failure probabilities"`
	AllRows     bool    `yaml:"all-rows" heading:"Writing" help:"list every pair in outcomes, changed or not"`
	OnlyEffects bool    `yaml:"only-effects" heading:"Writing" help:"leave out of the scenarios table those that affect no pair"`

	Groups      string `yaml:"groups" heading:"Shared risks" path:"in" help:"a TABLE of what fails together: group; edge, edge_id or node; and optional probability"`
	GroupCol    string `yaml:"group-col" heading:"Shared risks" help:"the edge table's COLUMN of groups, separated by ; or |"`
	EachGroup   string `yaml:"each-group" heading:"Shared risks" help:"try CHANGES on all the edges of each group in turn"`
	Depth       int    `yaml:"depth" heading:"Shared risks" help:"fail N at once; 2 finds the double failures that are worse than either half (default: 1)"`
	MTBFCol     string `yaml:"mtbf-col" heading:"Random draws" help:"the edge table's COLUMN of mean times between failures"`
	MTTRCol     string `yaml:"mttr-col" heading:"Random draws" help:"the edge table's COLUMN of mean times to repair, in the same unit"`
	Loads       bool   `yaml:"loads" heading:"Loads" help:"route the pairs' demand, and give each edge's worst load; needs --analysis shortest"`
	CapacityCol string `yaml:"capacity-col" heading:"Loads" help:"the edge table's COLUMN of capacities, in the unit of the demand"`
}
