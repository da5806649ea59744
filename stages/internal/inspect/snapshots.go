package inspect

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/edgetol/edgetol/internal/words"
	"github.com/edgetol/edgetol/io/table"
)

const mostSnapshots = 100

// showSnapshots lists a lake table's history, and marks the snapshot that was read.
func (in *inspection) showSnapshots(ctx context.Context, read *table.Snapshot) {
	commits, total, err := read.History(ctx, mostSnapshots)
	if err != nil {
		in.line("snapshots", "cannot be listed: "+err.Error())
		return
	}
	summary := words.Whole(total)
	if total > len(commits) {
		summary += ", of which these are the latest"
	}
	in.line("snapshots", summary)
	width := 0
	for _, commit := range commits {
		width = max(width, len(commit.ID))
	}
	for _, commit := range commits {
		when := ""
		if !commit.Time.IsZero() {
			when = commit.Time.UTC().Format(time.DateOnly + " 15:04:05.000 UTC")
		}
		if commit.ID == read.ID {
			commit.Operation += " (read)"
		}
		in.line("", strings.TrimRight(fmt.Sprintf("%*s  %s  %s", width, commit.ID, when, commit.Operation), " "))
	}
}
