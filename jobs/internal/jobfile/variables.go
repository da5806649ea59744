package jobfile

import (
	"fmt"
	"regexp"
	"strings"
)

// Variables fill in ${NAME} and ${NAME:-DEFAULT}. $$ stands for one dollar sign.
type Variables struct {
	// Given values come before those of the environment.
	Given  map[string]string
	Getenv func(name string) string
}

var (
	reference = regexp.MustCompile(`\$\$|\$\{([A-Za-z_][\w-]*)(:-[^{}]*)?\}|\$\{`)
	// Options are printed and kept in the manifest, and none needs a credential.
	credential = regexp.MustCompile(`(?i)secret|token|passw|credential|(access|api|private)_?key`)
)

// Expand fills in the variables of a value. What it puts in is never looked at again. An environment variable that is
// empty counts as not set, so that ${ROOT}/out cannot become /out. An error shows no variable's value.
func (v Variables) Expand(text string) (string, error) {
	var expanded strings.Builder
	end := 0
	for _, at := range reference.FindAllStringIndex(text, -1) {
		value, err := v.value(reference.FindStringSubmatch(text[at[0]:at[1]]))
		if err != nil {
			return "", err
		}
		expanded.WriteString(text[end:at[0]] + value)
		end = at[1]
	}
	return expanded.String() + text[end:], nil
}

func (v Variables) value(match []string) (string, error) {
	whole, name, fallback := match[0], match[1], match[2]
	if value, given := v.Given[name]; given {
		return value, nil
	}
	switch {
	case whole == "$$":
		return "$", nil
	case name == "":
		return "", fmt.Errorf("%s starts no variable; write ${NAME} or ${NAME:-DEFAULT}, or $$ for a dollar sign", whole)
	case credential.MatchString(name):
		return "", fmt.Errorf("${%s} looks like a credential, and options are shown in logs and manifests; "+
			"leave it out (object stores find their keys in the environment), or pass it with --set if it is no secret", name)
	case v.Getenv(name) != "":
		return v.Getenv(name), nil
	case fallback != "":
		return strings.TrimPrefix(fallback, ":-"), nil
	}
	return "", fmt.Errorf("${%s} has no value; pass --set %s=VALUE, or set it in the environment", name, name)
}

// Variables lists the names of the variables that the document refers to.
func (d Document) Variables() []string {
	var names []string
	for _, block := range append([]Block{d.Top}, d.Analyses...) {
		for _, setting := range block.Settings {
			for _, match := range reference.FindAllStringSubmatch(strings.Join(setting.Values, "\n"), -1) {
				if match[1] != "" {
					names = append(names, match[1])
				}
			}
		}
	}
	return names
}
