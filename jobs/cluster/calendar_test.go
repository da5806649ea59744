//go:build !lite

package cluster

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"go.temporal.io/sdk/client"
)

func TestASchedulesSurprisesAreTold(t *testing.T) {
	span := func(first, last int) []client.ScheduleRange { return []client.ScheduleRange{{Start: first, End: last}} }
	at, days, week := func(value int) []client.ScheduleRange { return span(value, 0) }, span(1, 31), span(0, 6)
	for _, test := range []struct {
		zone               string
		hour, day, weekday []client.ScheduleRange
		want               []string
	}{
		{"Europe/Berlin", at(2), days, week, []string{"2026-03-29 the clocks in Europe/Berlin skip 02:15", "2026-10-25 the clocks in Europe/Berlin repeat 02:15"}},
		{"America/New_York", at(2), days, week, []string{"2026-03-08 the clocks in America/New_York skip 02:15"}},
		{"America/New_York", at(1), days, week, []string{"2026-11-01 the clocks in America/New_York repeat 01:15"}},
		{"Europe/Berlin", at(3), days, week, nil},
		{"Europe/Berlin", at(2), days, span(1, 5), nil},
		{"Europe/Berlin", span(0, 23), days, week, nil},
		{"UTC", at(2), span(1, 7), week, nil},
		{"UTC", at(2), span(1, 7), at(1), []string{"match both"}},
	} {
		zone, err := time.LoadLocation(test.zone)
		if err != nil {
			t.Fatal(err)
		}
		calendar := client.ScheduleCalendarSpec{Minute: at(15), Hour: test.hour, DayOfMonth: test.day, Month: span(1, 12), DayOfWeek: test.weekday}
		got := surprises(calendar, time.Date(2026, 1, 1, 0, 0, 0, 0, zone))
		right := len(got) == len(test.want)
		for i := 0; right && i < len(got); i++ {
			right = strings.Contains(got[i], test.want[i])
		}
		if !right {
			t.Errorf("%v: got %q", test, got)
		}
	}
}
