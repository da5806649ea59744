package review

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/stages/internal/result"
	"github.com/edgetol/edgetol/stages/internal/run"
)

// pageMark is near the start of every page.
const pageMark = `<meta name="generator" content="edgetol`

// CheckReplaceable refuses a location for a page if something other than a page is there.
func CheckReplaceable(ctx context.Context, location string) error {
	return storage.CheckReplaceable(ctx, location, pageMark)
}

// dateMark starts the tag by which a page tells the date of its result, wherever it has been copied to.
const dateMark = `<meta name="edgetol-date" content="`

// withDate marks a page with the date in the path of its result, if that has one.
func withDate(page []byte, out string) []byte {
	date := result.DateOf(out)
	if date == "" {
		return page
	}
	return bytes.Replace(page, []byte(pageMark), []byte(dateMark+date+"\">\n"+pageMark), 1)
}

// dateOf returns "" for a page without a date.
func dateOf(page []byte) string {
	head, _, _ := bytes.Cut(page, []byte(pageMark))
	_, rest, _ := strings.Cut(string(head), dateMark)
	return result.DatePattern.FindString(rest)
}

// CopyPage carries out --report-copy, unless the copy is of a later date.
func CopyPage(ctx context.Context, r *run.Run) error {
	to := r.Job.ReportCopy
	if to == "" {
		return nil
	}
	// A skipped run has not looked at the file yet, and another has not for a while.
	if err := CheckReplaceable(ctx, to); err != nil {
		return err
	}
	page, err := storage.ReadFile(ctx, storage.Join(r.Job.Out, result.OwnPage))
	if err != nil {
		return err
	}
	switch shown, err := storage.ReadFile(ctx, to); {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case bytes.Equal(shown, page):
		return nil
	case dateOf(page) != "" && dateOf(shown) > dateOf(page):
		r.Note(storage.Redact(to) + " keeps the later page of " + dateOf(shown) + ".")
		return nil
	}
	return storage.WriteFile(ctx, to, page)
}
