package spec

// Reporting says what to make of a result: a page, a comparison, alerts, and figures for a scheduler.
type Reporting struct {
	// Result is the argument of the command "report".
	Result string `yaml:"result" heading:"Main" path:"in" help:"the DIR of the result to show"`

	Baseline string   `yaml:"baseline" heading:"Nightly runs" path:"in" help:"list the changes since the result in this DIR, or since the latest earlier one that a glob matches"`
	Alerts   []string `yaml:"alert" heading:"Nightly runs" help:"exit with 3 if this RULE holds, such as 'width < 40', 'margin < 5%' or 'new cut'; may be repeated"`

	Report     bool   `yaml:"report" heading:"Main" help:"add a page, index.html, to the result"`
	ReportCopy string `yaml:"report-copy" heading:"Page" path:"out" help:"also copy the page to this FILE, once the result is complete"`
	Title      string `yaml:"title" heading:"Page" help:"the TEXT that heads the page"`
	Nodes      string `yaml:"nodes" heading:"Page" path:"in" help:"a TABLE of coordinates for the page's drawing: node, x and y or lon and lat, and any label"`

	SkipUnchanged bool   `yaml:"skip-unchanged" heading:"Nightly runs" help:"do nothing if --out already holds the result of these options and inputs"`
	Metrics       string `yaml:"metrics" heading:"Nightly runs" path:"out" help:"write the run's figures to this FILE, in Prometheus's text format"`

	Keep int `yaml:"keep" heading:"Nightly runs" help:"in a job file whose out has a date: remove this job's results but the newest N"`
	// DatedOuts is a glob of the job's Out on every date. A job file sets it, for Keep.
	DatedOuts string `yaml:"-" json:",omitempty"`
}
