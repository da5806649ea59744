package ids

import (
	"fmt"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

func TestLookAlikes(t *testing.T) {
	names := &column.Vector{Kind: column.Text}
	for name := range strings.SplitSeq("Köln|Ko\u0308ln|KÖLN.|Koln|New York|newyork|New\u00a0York |1 12|11 2|A|A'|Ａ|a\u200b|.|,", "|") {
		names.AppendString(name)
	}
	for i := range 5000 {
		names.AppendString(fmt.Sprint("node ", i))
	}
	if got, want := fmt.Sprint(LookAlikes(names)), "[[0 1] [0 2] [4 5] [4 6] [9 11] [9 12]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
