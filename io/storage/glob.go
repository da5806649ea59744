package storage

import (
	"path"
	"slices"
	"strings"

	"github.com/edgetol/edgetol/io/fault"
)

// glob is a pattern, one element per path segment. It matches what it names and everything below that, so the empty
// glob matches all.
type glob []string

// cutGlob splits a slash-separated pattern into its leading directories without wildcards, with their last slash, and
// the rest. The glob is empty if there is no wildcard.
func cutGlob(pattern string) (prefix string, rest glob, err error) {
	wildcard := strings.IndexAny(pattern, "*?[")
	if wildcard < 0 {
		return pattern, nil, nil
	}
	prefix = pattern[:strings.LastIndexByte(pattern[:wildcard], '/')+1]
	rest = strings.Split(path.Clean(pattern[len(prefix):]), "/")
	for i, segment := range rest {
		rest[i] = strings.ReplaceAll(segment, "[!", "[^") // the shell's spelling
		if _, err := path.Match(rest[i], ""); err != nil {
			return "", nil, fault.Input("%q is neither a file nor a valid pattern; check its brackets", pattern)
		}
	}
	return prefix, rest, nil
}

// match reports whether the glob matches a slash-separated name, and whether it can match anything below that name.
func (g glob) match(name string) (matches, below bool) {
	// reached[i] says that the segments so far can use up g[:i].
	reached := make([]bool, len(g)+1)
	reached[0] = true
	for segment := range strings.SplitSeq(name, "/") {
		next := make([]bool, len(g)+1)
		next[len(g)] = reached[len(g)]
		for i, pattern := range g {
			if !reached[i] {
				continue
			}
			if pattern == "**" {
				reached[i+1], next[i], next[i+1] = true, true, true
			} else if ok, _ := path.Match(pattern, segment); ok {
				next[i+1] = true
			}
		}
		reached = next
	}
	return reached[len(g)], slices.Contains(reached, true)
}

// literalStart returns the text that every match starts with.
func (g glob) literalStart() string {
	if len(g) == 0 {
		return ""
	}
	return g[0][:strings.IndexAny(g[0]+"*", `*?[\`)]
}
