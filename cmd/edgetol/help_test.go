package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edgetol/edgetol/jobs"
)

func TestEveryOptionHasAHeading(t *testing.T) {
	for _, option := range new(jobs.Job).Options() {
		if option.Heading == "" || !slices.Contains(headings, option.Heading) {
			t.Errorf("%s has the tag heading:%q; give it one of %q", option.Name, option.Heading, headings[:len(headings)-1])
		}
	}
}

func TestHelpShowsEveryFlagOnce(t *testing.T) {
	const mostMain = 12
	for _, command := range newApp().Commands {
		help, main := wantExit(t, exitDone, "", command.Name, "--help"), 0
		if other := wantExit(t, exitDone, "", "help", command.Name); !strings.HasPrefix(help, strings.TrimSpace(other)) {
			t.Errorf("help %s differs from %[1]s --help:\n%s", command.Name, other)
		}
		for _, flag := range command.Flags {
			line := regexp.MustCompile(`(?m)^   --` + flag.Names()[0] + `( \S+)?  `)
			if count := len(line.FindAllString(help, -1)); count != 1 {
				t.Errorf("%s --help lists --%s %d times", command.Name, flag.Names()[0], count)
			}
			if headingOf(flag) == "Main" {
				main++
			}
		}
		if main > mostMain {
			t.Errorf("%s has %d main options; a newcomer should meet at most %d", command.Name, main, mostMain)
		}
	}
}
