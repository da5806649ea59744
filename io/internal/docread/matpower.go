package docread

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// branchColumns have the names that case files give them in a comment. The last four are in solved cases.
var branchColumns = []string{"fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC", "ratio", "angle", "status", "angmin", "angmax",
	"Pf", "Qf", "Pt", "Qt"}

var (
	matrixStart = regexp.MustCompile(`(?:^|;)\s*(?:\w+\.)?(branch|bus|dcline|branchdc|dcbranch|switch|bus_name)\s*=\s*[\[{]`)
	branchEdit  = regexp.MustCompile(`(?:^|[;,]|\s\w+\.)\s*(?:\w+\.)?(?:branch\s*(?:\(.*\)\s*)?|bus\s*\(.*,\s*(?:BUS_TYPE|2|:)\s*\)\s*)=[^=]`)
	quotedName  = regexp.MustCompile(`'((?:[^']|'')*)'`)
)

// matpower reads the matrices of a MATPOWER case. It is a MATLAB program, of which nothing is run.
type matpower struct {
	*Document
	matrix   string   // the one that is open
	values   []string // of the row so far
	rowLine  int
	isolated map[float64]bool // buses of type 4
	busNames []string
}

func parseMATPOWER(d *Document, text string) error {
	m, number, inComment := &matpower{Document: d, isolated: map[float64]bool{}}, 0, false
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimSpace(strings.ReplaceAll(line, "\u00a0", " ")); line == "%{" || line == "%}" {
			inComment = line == "%{"
		}
		if inComment {
			continue
		}
		if err := m.readLine(number, withoutComment(line)); err != nil {
			return err
		}
	}
	switch {
	case m.matrix != "":
		return d.errAt(number, "the %s matrix is not closed; the file may be cut short", m.matrix)
	case len(d.rows) == 0:
		return d.file.Errorf("this is MATLAB code without the matrix mpc.branch = [...]; write the case with MATPOWER's savecase")
	}
	m.describe()
	return nil
}

func withoutComment(line string) string {
	quoted := false
	for i := range len(line) {
		if c := line[i]; c == '\'' {
			quoted = !quoted
		} else if (c == '%' || c == '#') && !quoted {
			return line[:i]
		}
	}
	return line
}

func (m *matpower) readLine(number int, line string) error {
	for line != "" {
		if m.matrix == "" {
			if !strings.Contains(line, "=") {
				return nil
			}
			start := matrixStart.FindStringSubmatchIndex(line)
			if start == nil {
				if branchEdit.MatchString(line) {
					m.warn("code", "code that changes branches or types of buses is not run, such as %.80q; if it matters, write the case again with savecase", line)
				}
				return nil
			}
			if m.matrix, line = line[start[2]:start[3]], line[start[1]:]; m.matrix == "branch" && len(m.rows) > 0 {
				return m.errAt(number, "the branches are set a second time; write the case again with savecase")
			}
		}
		if m.matrix == "bus_name" {
			for _, name := range quotedName.FindAllStringSubmatch(line, -1) {
				m.busNames = append(m.busNames, strings.Join(strings.Fields(strings.ReplaceAll(name[1], "''", "'")), " "))
			}
			if strings.ContainsAny(quotedName.ReplaceAllString(line, ""), "}]") {
				m.matrix = ""
			}
			return nil
		}
		rows, rest, closed := strings.Cut(line, "]")
		rows, _, continues := strings.Cut(rows, "...")
		closed = closed && !continues // what follows the dots is a comment
		if err := m.readRows(number, rows, continues); err != nil || !closed {
			return err
		}
		if after := strings.TrimSpace(rest); m.matrix == "branch" && after != "" && after[0] != ';' {
			return m.errAt(number, "the branch matrix is followed by %.60q, which is not run; write the case again with savecase", after)
		}
		m.matrix, line = "", rest
	}
	return nil
}

// readRows reads a line's part of a matrix. A row ends at a semicolon, or with the line unless that continues.
func (m *matpower) readRows(number int, text string, continues bool) error {
	for more := true; more; {
		var part string
		if part, text, more = strings.Cut(text, ";"); len(m.values) == 0 {
			m.rowLine = number
		}
		for value := range strings.FieldsFuncSeq(part, func(r rune) bool { return r <= ' ' || r == ',' }) {
			if m.values = append(m.values, value); len(m.values) > maxColumns {
				return m.errAt(number, "a row has more than the limit of %d values", maxColumns)
			}
		}
		if len(m.values) > 0 && (more || !continues) {
			if err := m.addRow(m.values); err != nil {
				return err
			}
			m.values = m.values[:0]
		}
	}
	return nil
}

func (m *matpower) addRow(values []string) error {
	switch m.matrix {
	case "dcline", "branchdc", "dcbranch", "switch":
		m.warn(m.matrix, "the rows of mpc.%s join buses too, but are not among the edges; list them in a second table for --edges", m.matrix)
		return nil
	case "bus":
		if len(values) > 1 && numberIn(values[1]) == 4 {
			m.isolated[numberIn(values[0])] = true
		}
		return m.nodes.addInOrder(m.rowLine, values[:1])
	}
	if len(m.names) == 0 {
		m.nameInOrder(branchColumns, max(len(values), 11))
	}
	if len(values) != len(m.names) {
		return m.errAt(m.rowLine, "a branch has %d values, not %d", len(values), len(m.names))
	}
	return m.addInOrder(m.rowLine, values)
}

// numberIn returns NaN for what is no number. Some programs write every value with decimals.
func numberIn(value string) float64 {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func (m *matpower) describe() {
	m.description.Undirected, m.description.ZeroIsUnlimited = true, []string{"rateA", "rateB", "rateC"}
	for _, rating := range m.description.ZeroIsUnlimited {
		m.description.Units[rating] = "MVA"
	}
	m.prefer("src", "fbus")
	m.prefer("dst", "tbus")
	m.prefer("capacity", "rateA")
	m.prefer("in_service", "status")
	if len(m.busNames) == len(m.nodes.rows) {
		for i, name := range m.busNames {
			m.nodes.rows[i].cells = append(m.nodes.rows[i].cells, m.nodes.cell("label", name))
		}
	}
	for i := range m.rows {
		branch := &m.rows[i]
		switch status := branch.find(m.places["status"]); {
		case numberIn(status.value) == 0:
			status.value = "0"
		case m.isolated[numberIn(m.value(branch, "fbus"))] || m.isolated[numberIn(m.value(branch, "tbus"))]:
			status.value = "0"
			m.warn("isolated", "branches at isolated buses (type 4) were given status 0, as MATPOWER leaves them out")
		case numberIn(status.value) == 1:
			status.value = "1"
		}
	}
}
