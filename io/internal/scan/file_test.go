package scan

import (
	"strings"
	"testing"

	"github.com/edgetol/edgetol/io/fault"
)

func TestAPanicIsNotTheFilesFault(t *testing.T) {
	decode := func(values []int) (err error) {
		defer (&File{Path: "in.csv"}).Explain("text", &err)
		values[0]++
		return nil
	}
	if err := decode(nil); err == nil || fault.IsInput(err) || !strings.Contains(err.Error(), "bug in edgetol") {
		t.Errorf("got %v", err)
	}
}
