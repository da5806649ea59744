// Package load reads the input tables of every command: it finds their columns, checks their rows and numbers
// the nodes.
package load

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/table"
)

// Column describes a column that a command wants.
type Column struct {
	// Name is what the manual calls it. A column of that name wins over one named by a synonym.
	Name     string
	Synonyms []string
	// Flag, if any, lets the user name the column, and Chosen is its value.
	Flag, Chosen string
	As           table.As
	// An Optional column may be absent. A Nullable one may have empty cells, which are otherwise bad rows.
	Optional, Nullable bool
	// Allowed limits a number column.
	Allowed Allowed
	// Units lets the cells or the name of a number column have units, which are converted to their base unit.
	Units bool
	// AnyUnits is the same for cells that need not agree. Rows then has a further column, with the base unit of each.
	AnyUnits bool

	// rarer are synonyms that count only if no other name is there.
	rarer []string
	// settled is set if Chosen is the name in the table, or empty for a column that is absent.
	settled bool
	// closes lets any negative number through, as the mark of a closed way.
	closes bool
}

// Allowed is the numbers that a column may hold. NaN is never among them. The zero value is any finite number.
type Allowed struct {
	Min, Max float64
	// Reason says why a number outside is bad, as in "is negative, but lengths are 0 or more".
	Reason func(x float64) string
}

// Between allows the numbers from least to most, with one reason for all others.
func Between(least, most float64, reason string) Allowed {
	return Allowed{least, most, func(float64) string { return reason }}
}

func (a Allowed) orFinite() Allowed {
	if a.Reason == nil {
		return Between(-math.MaxFloat64, math.MaxFloat64, "is not finite")
	}
	return a
}

func (a Allowed) has(x float64) bool { return x >= a.Min && x <= a.Max }

// The usual names of columns.
var (
	srcNames = []string{"source", "from", "u", "tail", "origin", "start", "node1", "node1_id", "bus0", "from_node",
		"from_id", "from_bus", "src_id", "source_id", "source_node", "init_node"}
	dstNames = []string{"target", "to", "v", "head", "destination", "dest", "end", "node2", "node2_id", "bus1", "to_node",
		"to_id", "to_bus", "dst_id", "target_id", "target_node", "term_node"}
	rareSrcNames = []string{"from_node_id", "start_id", "start_node", "start_node_id", "source_node_id", "src_node", "node1_pub", "fbus", "f_bus",
		"from_bus_id", "bus_from", "from_junction", "a_node", "node_a", "a_end", "site_a", "fnode", "hv_bus",
		"orig", "orig_taz", "origin_id", "origin_zone", "o_zone_id", "from_zone", "o_node_id"}
	rareDstNames = []string{"to_node_id", "end_id", "end_node", "end_node_id", "target_node_id", "dst_node", "node2_pub", "tbus", "t_bus",
		"to_bus_id", "bus_to", "to_junction", "b_node", "node_b", "b_end", "z_end", "site_b", "tnode", "lv_bus",
		"dest_taz", "dest_id", "destination_id", "destination_zone", "d_zone_id", "to_zone", "d_node_id"}
	// CapacityNames are synonyms of weight where more is better, and LengthNames where less is.
	CapacityNames = []string{"capacity", "cap", "bandwidth", "width", "rating", "s_nom"}
	LengthNames   = []string{"length", "cost", "distance", "dist", "time", "latency", "delay"}
	// ReliabilityNames are synonyms of weight where it is a probability.
	ReliabilityNames = []string{"reliability", "availability", "probability", "prob", "p"}

	// headerNames help to tell the header of a text file from a title above it.
	headerNames = slices.Concat(srcNames, dstNames, rareSrcNames, rareDstNames, CapacityNames, LengthNames, []string{"src", "dst", "weight", "reliability",
		"edge", "edge_id", "pair", "pair_id", "demand", "step", "node", "supply", "flow", "scenario", "change", "value"})
)

var textFile = regexp.MustCompile(`(?i)\.(csv|tsv|txt|edges)\b|^standard input$`)

var spacing = strings.NewReplacer("_", "", "-", "", " ", "")

func plain(name string) string { return spacing.Replace(strings.ToLower(name)) }

// annotated matches a header such as "Capacity (Mbps)", "length [km]", ":START_ID(Station)" or "cost:float".
var annotated = regexp.MustCompile(`(?i)^(?:\w*:(start_id|end_id)|(.*?))(?::(?:int|long|float|double|boolean|string))?\s*(?:[(\[]([^()\[\]]*)[)\]])?$`)

// splitHeader returns a column's plain name, and what follows it in brackets.
func splitHeader(name string) (bare, remark string) {
	parts := annotated.FindStringSubmatch(name)
	if parts == nil {
		return plain(name), ""
	}
	return plain(parts[1] + parts[2]), parts[3]
}

// named returns the columns that go by one of some names, whatever their case, spacing and annotations.
func named(columns []string, names ...string) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
		bare, _ := splitHeader(column)
		return !slices.ContainsFunc(names, func(name string) bool { return plain(name) == bare || plain(name) == plain(column) })
	})
}

// candidates returns the columns that could be the wanted one, of those whose names are likeliest.
func (c Column) candidates(names []string) []string {
	tiers := [][]string{{c.Name}, c.Synonyms, c.rarer}
	if c.Chosen != "" {
		tiers = [][]string{{c.Chosen}}
	}
	if i := slices.Index(names, tiers[0][0]); i >= 0 && !slices.Contains(names[i+1:], names[i]) {
		return names[i : i+1]
	}
	for _, tier := range tiers {
		found := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			return !slices.ContainsFunc(tier, func(candidate string) bool { return plain(candidate) == plain(name) })
		})
		if len(found) > 0 {
			return found
		}
	}
	for _, tier := range tiers {
		if found := named(names, tier...); len(found) > 0 {
			return found
		}
	}
	return nil
}

// advice says how to name some columns that could not be told among those of a table.
func advice(location string, names []string, wanted ...Column) string {
	var flags, unflagged, steps []string
	for _, c := range wanted {
		if c.Flag == "" {
			unflagged = append(unflagged, c.Name)
		} else {
			flags = append(flags, "--"+c.Flag)
		}
	}
	if len(flags) > 0 {
		steps = append(steps, "choose "+words.Agree(len(flags), "one", "them")+" with "+joinWith("and", flags))
	}
	if len(unflagged) > 0 {
		steps = append(steps, "name "+words.Agree(len(unflagged), "one ", "them ")+joinWith("and", unflagged))
	}
	text := strings.Join(steps, ", and ")
	// Names of nodes in the first row look just like names of columns.
	if c := wanted[0]; len(names) <= 4 && c.As == table.AsID && c.Chosen == "" && textFile.MatchString(location) {
		text += " (or, if the file has no header, say --csv-header no)"
	}
	if len(flags) > 2 && textFile.MatchString(location) {
		text = "if these are words of a title, remove the lines above the header; otherwise " + text
	}
	return text
}

func joinWith(conjunction string, items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// matchAll gives each wanted column its name in the table, or "" if it is optional and absent. Without a header, the
// required ones come in order.
func matchAll(location string, t *table.Table, columns []Column) ([]string, error) {
	names, matched := t.Columns(), make([]string, len(columns))
	var missing []Column
	var sought []string
	position := 0
	for i, c := range columns {
		if t.Headerless() && (!c.Optional || c.Flag == weightFlag) {
			if position++; c.Chosen == "" && position <= len(names) {
				c.Chosen = names[position-1]
			}
		}
		switch found := c.candidates(names); {
		case c.settled:
			matched[i] = c.Chosen
		case len(found) == 1:
			matched[i] = found[0]
		case len(found) > 1:
			return nil, fault.Input("%s: any of the columns %s could be %s; %s", location, list(found), c.Name, advice(location, names, c))
		case !c.Optional || c.Chosen != "":
			missing, sought = append(missing, c), append(sought, strconv.Quote(cmp.Or(c.Chosen, c.Name)))
		}
	}
	if len(missing) == 0 {
		return matched, nil
	}
	text := advice(location, names, missing...)
	if len(names) == 1 && len(missing) > 1 && textFile.MatchString(location) { // no choice of columns can help
		text = "it has only one, so check --csv-separator, or remove the lines above the rows"
	}
	if len(missing) == 1 && missing[0].Flag == weightFlag && missing[0].Chosen == "" {
		text += ", or give every row the same with --default-weight"
	}
	return nil, fault.Input("%s: no column %s among %s; %s", location, joinWith("or", sought), list(names), text)
}

func list(names []string) string {
	const most = 30
	if len(names) > most {
		return fmt.Sprintf("(%s and %d more)", strings.Join(names[:most], ", "), len(names)-most)
	}
	return "(" + strings.Join(names, ", ") + ")"
}
