package textread

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/edgetol/edgetol/io/internal/scan"
)

// matrixBanner starts a Matrix Market file. Some collections write it with one per cent sign.
var matrixBanner = regexp.MustCompile(`^\s*%%?(?i:MatrixMarket)(.*)`)

// detectMatrix reads the banner and the size of a sparse matrix. Its entries are then an edge list without a header.
func (s *Source) detectMatrix(sample []byte) error {
	banner := matrixBanner.FindSubmatch(sample)
	if banner == nil {
		return s.file.Errorf("a Matrix Market file starts with %%%%MatrixMarket, and this does not")
	}
	kind := strings.Fields(strings.ToLower(string(banner[1])))
	if len(kind) < 4 || kind[0] != "matrix" || kind[1] != "coordinate" || kind[2] == "complex" || (kind[3] != "general" && kind[3] != "symmetric") {
		return s.file.Errorf("this Matrix Market file is a %.80q; only real, integer and pattern matrices in coordinate form are read, "+
			"general or symmetric", strings.Join(kind, " "))
	}
	s.syntax, s.symmetry, s.separator, s.headerless, s.comments = Delimited, kind[3], ' ', true, true
	if s.columns = []string{"column1", "column2", "column3"}; kind[2] == "pattern" {
		s.columns = s.columns[:2]
	}
	s.width, s.options.Header = len(s.columns), NoHeader
	for line := range bytes.Lines(sample) {
		s.start, s.startLine = s.start+int64(len(line)), s.startLine+1
		if line = scan.TrimSpace(line); len(line) == 0 || isComment(line) {
			continue
		}
		size := strings.Fields(string(line))
		if len(size) != 3 {
			break
		}
		var err error
		if s.declared, err = strconv.ParseInt(size[2], 10, 64); err != nil {
			break
		}
		if size[0] != size[1] {
			s.file.Warn("not square", fmt.Sprintf("%s: the matrix is %.20s by %.20s, so its rows and columns may be different things, "+
				"but row 1 and column 1 were read as the same node", s.file.Path, size[0], size[1]))
		}
		return nil
	}
	return s.file.Errorf("in a Matrix Market file, the numbers of rows, columns and entries follow the comments, but not in this one")
}

// countEntries notices a matrix that was cut at the end of a line.
func (c *cutter) countEntries(block []byte) error {
	for line := range bytes.Lines(block) {
		if line = scan.TrimSpace(line); len(line) > 0 && !isComment(line) && line[0] != 0x1a {
			c.rows++
		}
	}
	switch {
	case c.ended && c.rows < c.declared:
		return c.file.Errorf("its size line promises %d entries, but it has %d; it may be cut short", c.declared, c.rows)
	case c.ended && c.rows > c.declared:
		c.file.Warn("declared", fmt.Sprintf("%s: its size line promises %d entries, but it has %d; all were read", c.file.Path, c.declared, c.rows))
	}
	return nil
}
