package textread

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/buger/jsonparser"
)

func FuzzPlainMembersAreThoseOfValidJSON(f *testing.F) {
	for line, plain := range map[string]bool{
		`{"src":1,"dst":"b c","weight":-0.5e+3}`: true, `{ "a" : 0 , "" : "" }`: true,
		`{}`: false, `{"a":01}`: false, `{"a":1.}`: false, `{"a":-}`: false, `{"a":1e}`: false, `{"a":1,}`: false, `{"a":1}{`: false,
		`{"a":"\""}`: false, `{"a":null}`: false, `{"a":[1]}`: false, `{"a" 1}`: false, `{"a":"b`: false, "{\"a\":\"\t\"}": false,
	} {
		if got := eachPlainMember([]byte(line), func(_, _ []byte, _ jsonparser.ValueType, _ int) error { return nil }); got != plain {
			f.Errorf("%s is plain: %v", line, got)
		}
		f.Add([]byte(line))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		into := func(members *[]string) func([]byte, []byte, jsonparser.ValueType, int) error {
			return func(key, value []byte, kind jsonparser.ValueType, _ int) error {
				*members = append(*members, fmt.Sprintf("%q %q %v", key, value, kind))
				return nil
			}
		}
		var got, want []string
		if eachPlainMember(line, into(&got)) && (!json.Valid(line) || jsonparser.ObjectEach(line, into(&want)) != nil || !slices.Equal(got, want)) {
			t.Errorf("%q has the members %q, not %q", line, want, got)
		}
	})
}
