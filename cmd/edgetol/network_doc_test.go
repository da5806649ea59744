package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestAScriptRunsEachCommandOfYourNetwork(t *testing.T) {
	page, err := os.ReadFile("../../docs/network.md")
	if err != nil {
		t.Fatal(err)
	}
	script, err := os.ReadFile("testdata/script/your_network.txtar")
	if err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile("(?m)(?:^|`)(edgetol [^`\n]*)").FindAllStringSubmatch(string(page), -1)
	if len(commands) == 0 {
		t.Fatal("the page has no commands")
	}
	for _, command := range commands {
		if !strings.Contains(string(script), "\nexec "+command[1]) {
			t.Errorf("the script does not run %s", command[1])
		}
	}
}
