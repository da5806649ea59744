package spec

// Meaning says what the rows of the edge table stand for. Most of it is found without being asked for; the value "none"
// turns that off.
type Meaning struct {
	Where            []string `yaml:"where" heading:"Meaning of the rows" help:"keep the edges where this CONDITION holds, such as 'kv >= 220' or state=built; may be repeated"`
	ServiceCol       string   `yaml:"service-col" heading:"Meaning of the rows" help:"leave out the edges that are false or 0 in this COLUMN (default: in_service; or none)"`
	DirectionCol     string   `yaml:"direction-col" heading:"Meaning of the rows" help:"the COLUMN that is true or 1 for one-way edges (default: directed; or none)"`
	ReverseWeightCol string   `yaml:"reverse-weight-col" heading:"Meaning of the rows" help:"the COLUMN of weights from dst to src; a negative weight closes a way (default: reverse_cost; or none)"`
	NoTransit        string   `yaml:"no-transit" heading:"Meaning of the rows" path:"in" help:"a TABLE of nodes that routes may start or end at, but not pass (default: a file's zones; or none)"`
	UnitCol          string   `yaml:"unit-col" heading:"Meaning of the rows" help:"the COLUMN with the unit of each weight (default: unit; or none)"`
	DefaultWeight    string   `yaml:"default-weight" heading:"Meaning of the rows" help:"the WEIGHT of a row that has none"`
	Unlimited        string   `yaml:"unlimited" heading:"Meaning of the rows" help:"the WEIGHT that stands for inf, such as 0 or 9999 (default: as the format has it; or none)"`
	DemandCol        string   `yaml:"demand-col" heading:"Columns" help:"the pair table's COLUMN of demands (default: demand, traffic, trips and the like; or none)"`
}
