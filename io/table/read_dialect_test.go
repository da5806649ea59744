package table_test

import (
	"testing"

	"github.com/edgetol/edgetol/io/table"
)

func TestDialects(t *testing.T) {
	const header = "src,dst,weight\n"
	for name, c := range map[string]struct{ text, quote, rows, warning string }{
		"apostrophes":               {text: "'src','dst','weight'\n'a, b','O''Hare',1\n", rows: "a, b|O'Hare|1", warning: "apostrophes"},
		"apostrophes in one column": {text: "src,dst,weight,line\n1,2,3,'(0 0,\n1 1)'\n", rows: "1|2|3", warning: "apostrophes"},
		"apostrophes and spaces":    {text: "'New York' 'Le Havre' 1\n'Le Havre' Rome 2\n", rows: "New York|Le Havre|1 Le Havre|Rome|2", warning: "apostrophes"},
		"apostrophes in names":      {text: header + "'s-Hertogenbosch,'t Harde,1\nA,Land's End,2\n", rows: "'s-Hertogenbosch|'t Harde|1 A|Land's End|2"},
		"apostrophes rows apart":    {text: header + "'t Harde,a,1\nJames',b,2\n", rows: "'t Harde|a|1 James'|b|2"},
		"apostrophes inside quotes": {text: header + "\"'a'\",'b',1\n", rows: "'a'|'b'|1"},
		"a quote by flag":           {text: header + "\"a,'b,c',1\n", quote: "'", rows: "\"a|b,c|1"},
		"no quote":                  {text: header + "'a',\"b,1\n", quote: "none", rows: "'a'|\"b|1"},
		"row names":                 {text: "\"src\" \"dst\" \"weight\"\n\"7\" 10 20 5\n\"x\" 20 30 7\n", rows: "10|20|5 20|30|7", warning: "row names"},
		"row names and commas":      {text: "\"src\",\"dst\",\"weight\"\n\"1\",10,20,5\n", rows: "10|20|5", warning: "row names"},
		"bare row names":            {text: "src\tdst\tweight\n1\t10\t20\t5\n2\t20\t30\t7\n", rows: "10|20|5 20|30|7", warning: "row names"},
		"no row names":              {text: header + "1,2,3,5\n2,3,4,5\n", rows: "<null>|<null>|<null> <null>|<null>|<null>"},
		"commas in names":           {text: "Portland,OR Austin,TX 5\nAustin,TX Reno,NV 6\n", rows: "Portland,OR|Austin,TX|5 Austin,TX|Reno,NV|6"},
		"commas in some names":      {text: "Portland,OR Austin 5\nAustin Reno,NV 6\n", rows: "Portland,OR|Austin|5 Austin|Reno,NV|6"},
		"commas under a header":     {text: "src dst weight\nPortland,OR Austin,TX 5\n", rows: "Portland,OR|Austin,TX|5"},
		"commas in quoted names":    {text: "\"Portland, OR\" \"Austin, TX\" 5\n", rows: "Portland, OR|Austin, TX|5"},
		"spaces in names":           {text: "Room 1,Room 2,5\nRoom 2,Room 3,6\n", rows: "Room 1|Room 2|5 Room 2|Room 3|6"},
		"full-width digits":         {text: header + "a,b,１２．５\nb,c,－３\n", rows: "a|b|12.5 b|c|-3"},
	} {
		t.Run(name, func(t *testing.T) {
			l, err := loadTable(layFile(t, c.text), table.ReadOptions{Expect: expectedNames, Quote: c.quote})
			if expectWarning(t, l, c.warning); err != nil || l.rows() != c.rows {
				t.Errorf("got %q, %v; want %q", l.rows(), err, c.rows)
			}
		})
	}
}
