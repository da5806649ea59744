// Package load reads the input tables of every command: it finds their columns, checks their rows and numbers
// the nodes.
package load

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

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
	// CapacityNames are synonyms of weight where more is better, and LengthNames where less is.
	CapacityNames = []string{"capacity", "cap", "bandwidth", "width", "rating", "s_nom"}
	LengthNames   = []string{"length", "cost", "distance", "dist", "time", "latency", "delay"}

	// headerNames help to tell the header of a text file from a title above it.
	headerNames = slices.Concat(srcNames, dstNames, CapacityNames, LengthNames, []string{"src", "dst", "weight", "reliability",
		"edge", "edge_id", "pair", "pair_id", "demand", "step", "node", "supply", "flow", "scenario", "change", "value"})
)

var textFile = regexp.MustCompile(`(?i)\.(csv|tsv|txt|edges)\b|^standard input$`)

var spacing = strings.NewReplacer("_", "", "-", "", " ", "")

func plain(name string) string { return spacing.Replace(strings.ToLower(name)) }

// match returns the name in the table of a wanted column, or "" if it is optional and absent.
func (c Column) match(location string, names []string) (string, error) {
	wanted, tiers := c.Name, [][]string{{c.Name}, c.Synonyms}
	if c.Chosen != "" {
		wanted, tiers = c.Chosen, [][]string{{c.Chosen}}
	}
	advice := "name one " + c.Name
	if c.Flag != "" {
		advice = "choose one with --" + c.Flag
	}
	// Names of nodes in the first row look just like names of columns.
	if len(names) <= 4 && c.As == table.AsID && c.Chosen == "" && textFile.MatchString(location) {
		advice += " (or, if the file has no header, say --csv-header no)"
	}
	if i := slices.Index(names, wanted); i >= 0 && !slices.Contains(names[i+1:], wanted) {
		return wanted, nil
	}
	for _, tier := range tiers {
		found := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			return !slices.ContainsFunc(tier, func(candidate string) bool { return plain(candidate) == plain(name) })
		})
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return "", fault.Input("%s: any of the columns %s could be %s; %s", location, list(found), c.Name, advice)
		}
	}
	if c.Optional && c.Chosen == "" {
		return "", nil
	}
	return "", fault.Input("%s: no column %q among %s; %s", location, wanted, list(names), advice)
}

// matchAll gives each wanted column its name in the table. Without a header, the required ones come in order.
func matchAll(location string, t *table.Table, columns []Column) ([]string, error) {
	names, matched := t.Columns(), make([]string, len(columns))
	position := 0
	for i, c := range columns {
		if t.Headerless() && !c.Optional {
			if position++; c.Chosen == "" && position <= len(names) {
				c.Chosen = names[position-1]
			}
		}
		var err error
		if matched[i], err = c.match(location, names); err != nil {
			return nil, err
		}
	}
	return matched, nil
}

func list(names []string) string {
	const most = 30
	if len(names) > most {
		return fmt.Sprintf("(%s and %d more)", strings.Join(names[:most], ", "), len(names)-most)
	}
	return "(" + strings.Join(names, ", ") + ")"
}
