//go:build !lite

package cluster

import (
	"fmt"
	"slices"
	"time"

	"go.temporal.io/sdk/client"
)

// surprises returns a warning for each way in which Temporal will not run a calendar as cron would, in the year from
// now, in now's time zone. The calendar is the server's own reading of the line.
func surprises(c client.ScheduleCalendarSpec, now time.Time) []string {
	var warnings []string
	if !coversAll(c.DayOfMonth, 1, 31) && !coversAll(c.DayOfWeek, 0, 6) {
		warnings = append(warnings, "the schedule runs only on days that match both its day of the month and its weekday; cron would take either")
	}
	if coversAll(c.Hour, 0, 23) { // it runs every hour, whatever the clocks call that
		return warnings
	}
	for _, change := now.ZoneBounds(); !change.IsZero() && change.Before(now.AddDate(1, 0, 0)); _, change = change.ZoneBounds() {
		_, before := change.Add(-time.Second).Zone()
		_, after := change.Zone()
		effect := "skip %s, so that run will not happen"
		if after < before {
			effect = "repeat %s, so that run can happen twice"
		}
		// The times that the change passes over, as the clocks show them.
		for offset := min(before, after); offset < max(before, after); offset += 60 {
			if shown := change.In(time.FixedZone("", offset)); isDue(c, shown) {
				warnings = append(warnings, fmt.Sprintf("on %s the clocks in %s "+effect+"; choose another hour, or UTC",
					shown.Format(time.DateOnly), now.Location(), shown.Format("15:04")))
				break
			}
		}
	}
	return warnings
}

func isDue(c client.ScheduleCalendarSpec, t time.Time) bool {
	return covers(c.Minute, t.Minute()) && covers(c.Hour, t.Hour()) && covers(c.DayOfMonth, t.Day()) &&
		covers(c.Month, int(t.Month())) && covers(c.DayOfWeek, int(t.Weekday())) && (len(c.Year) == 0 || covers(c.Year, t.Year()))
}

func covers(ranges []client.ScheduleRange, value int) bool {
	return slices.ContainsFunc(ranges, func(r client.ScheduleRange) bool {
		return r.Start <= value && value <= max(r.Start, r.End) && (value-r.Start)%max(r.Step, 1) == 0
	})
}

func coversAll(ranges []client.ScheduleRange, first, last int) bool {
	for value := first; value <= last; value++ {
		if !covers(ranges, value) {
			return false
		}
	}
	return true
}
