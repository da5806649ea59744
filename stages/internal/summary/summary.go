// Package summary lays out short tables for a terminal.
package summary

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-runewidth"

	"github.com/edgetol/edgetol/io/column"
)

const widestCell = 32

// Table prints a title and rows under a header. A heading that starts with ">" aligns its column to the right.
// Cells may hold users' text.
func Table(w io.Writer, title string, header []string, rows [][]string) {
	lines, widths := make([][]string, 0, 1+len(rows)), make([]int, len(header))
	for i, row := range append([][]string{header}, rows...) {
		cells := make([]string, len(row))
		for c, cell := range row {
			if i == 0 {
				cell = strings.TrimPrefix(cell, ">")
			}
			if cells[c] = Printable(cell); c < len(header)-1 {
				cells[c] = runewidth.Truncate(cells[c], widestCell, "…")
			}
			widths[c] = max(widths[c], runewidth.StringWidth(cells[c]))
		}
		lines = append(lines, cells)
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for _, cells := range lines {
		for c, cell := range cells {
			if strings.HasPrefix(header[c], ">") {
				cells[c] = runewidth.FillLeft(cell, widths[c])
			} else {
				cells[c] = runewidth.FillRight(cell, widths[c])
			}
		}
		fmt.Fprintln(w, strings.TrimRight("  "+strings.Join(cells, "  "), " "))
	}
}

// Printable escapes what a terminal would act on, so that users' text stays text and on one line.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
		} else {
			quoted := strconv.QuoteRuneToASCII(r)
			safe.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return safe.String()
}

// Number shows a weight to six digits, but never rounds away whole units.
func Number(x float64) string {
	if math.Abs(x) < 1e5 || math.Abs(x) >= 1e15 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64)
	} else {
		x = math.Round(x)
	}
	return string(column.FormatFloat(nil, x))
}

// Count shows a number of things, such as "1 pair" or "10,000 pairs".
func Count[N int | int32 | int64](n N, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return humanize.Comma(int64(n)) + " " + thing
}

// Top keeps the first few of many items in some order. It is safe for concurrent use.
type Top[T any] struct {
	size    int
	compare func(a, b T) int
	last    atomic.Pointer[T] // once full; it turns most items away without the lock

	mu    sync.Mutex
	items []T
}

// NewTop returns a Top of the given size. The order must be total, or the result depends on who offers first.
func NewTop[T any](size int, compare func(a, b T) int) *Top[T] {
	return &Top[T]{size: size, compare: compare}
}

// Wants reports whether the item would be kept, so that a caller can put off making the rest of it.
func (t *Top[T]) Wants(item T) bool {
	last := t.last.Load()
	return last == nil || t.compare(item, *last) < 0
}

// Offer keeps the item if it is among the first so far.
func (t *Top[T]) Offer(item T) {
	if !t.Wants(item) {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	at, _ := slices.BinarySearchFunc(t.items, item, t.compare)
	t.items = slices.Insert(t.items, at, item)
	if len(t.items) >= t.size {
		t.items = t.items[:t.size]
		t.last.Store(new(t.items[t.size-1]))
	}
}

// Items returns those kept, in order, once all were offered.
func (t *Top[T]) Items() []T { return t.items }
