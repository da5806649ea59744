package stages

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"regexp"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/run"
	"github.com/edgetol/edgetol/stages/internal/summary"
)

// dateMark starts the tag by which a page tells the date of its result, wherever it has been copied to.
const dateMark = `<meta name="edgetol-date" content="`

var datePattern = regexp.MustCompile(`\d{4}-\d\d-\d\d`)

// datesIn returns the dates in the path of a location.
func datesIn(location string) []string {
	path, _ := storage.CutSettings(location)
	return datePattern.FindAllString(path, -1)
}

// withDate marks a page with the date in the path of its result, if that has one.
func withDate(page []byte, out string) []byte {
	dates := datesIn(out)
	if len(dates) == 0 {
		return page
	}
	return bytes.Replace(page, []byte(pageMark), []byte(dateMark+dates[len(dates)-1]+"\">\n"+pageMark), 1)
}

// dateOf returns "" for a page without a date.
func dateOf(page []byte) string {
	head, _, _ := bytes.Cut(page, []byte(pageMark))
	_, rest, _ := strings.Cut(string(head), dateMark)
	return datePattern.FindString(rest)
}

// copyPage carries out --report-copy, unless the copy is of a later date.
func copyPage(ctx context.Context, r *run.Run) error {
	to := r.Job.ReportCopy
	if to == "" {
		return nil
	}
	// A skipped run has not looked at the file yet, and another has not for a while.
	if err := storage.CheckReplaceable(ctx, to, pageMark); err != nil {
		return err
	}
	page, err := storage.ReadFile(ctx, storage.Join(r.Job.Out, ownPage))
	if err != nil {
		return err
	}
	switch shown, err := storage.ReadFile(ctx, to); {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case bytes.Equal(shown, page):
		return nil
	case dateOf(page) != "" && dateOf(shown) > dateOf(page):
		r.Monitor.Note(summary.Printable(storage.Redact(to) + " keeps the later page of " + dateOf(shown) + "."))
		return nil
	}
	return storage.WriteFile(ctx, to, page)
}
