package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestExamplesOfCommands runs the examples in docs/commands.md. With UPDATE_SCRIPTS set, it rewrites their output.
func TestExamplesOfCommands(t *testing.T) {
	const page, folder = "../../docs/commands.md", "../../testdata/demo"
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	example := regexp.MustCompile("(?m)^\\$ (.*)\n(?:[^$`\n].*\n|\n)*")
	update := os.Getenv("UPDATE_SCRIPTS") != ""
	fresh := example.ReplaceAllStringFunc(string(text), func(shown string) string {
		line, _, _ := strings.Cut(shown, "\n")
		words := strings.Fields(line)[1:]
		// An error shows as a difference in the output.
		output, _ := os.ReadFile(filepath.Join(folder, words[1]))
		if words[0] == "edgetol" {
			command := exec.CommandContext(t.Context(), "edgetol", words[1:]...)
			command.Dir = folder
			output, _ = command.CombinedOutput()
		}
		summary, _, _ := strings.Cut(string(output), "\nAdd --out")
		got := line + "\n" + summary
		if got != shown && !update {
			t.Errorf("the page shows\n%s\nbut the output is\n%s", shown, got)
		}
		return got
	})
	if !example.Match(text) {
		t.Error("the page has no examples")
	}
	if update {
		if err := os.WriteFile(page, []byte(fresh), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
