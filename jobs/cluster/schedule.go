//go:build !lite

package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/jobs"
)

// anyDate stands for ${date} in a schedule's jobs. It is a date, so that they can be checked, but nobody's.
const anyDate = "6174-09-28"

// overlap queues every run that is due. They go one at a time, as each night is the next one's baseline.
const overlap = enums.SCHEDULE_OVERLAP_POLICY_BUFFER_ALL

// Schedule is a job file that Temporal runs again and again.
type Schedule struct {
	// Location and Settings are as for [jobs.ReadFile], but without a Date. The location, and the variables that are
	// Set, tell one schedule from another.
	Location string
	Settings jobs.Settings
	// Cron says when, as in "0 4 * * *". Temporal reads it: a day must match both the day of the month and the weekday.
	Cron string
	// TimeZone, such as "Europe/Berlin", is that of Cron and of ${date}. It defaults to UTC.
	TimeZone string
	// Tasks is as for [Cluster.Run].
	Tasks int
}

func (s Schedule) id() string {
	location := storage.Canonical(s.Location)
	name := strings.TrimSuffix(filepath.Base(location), filepath.Ext(location))
	return idOf(name, location, fmt.Sprint(s.Settings.Set))
}

// Schedule registers a schedule, or replaces it, and returns its id and the time of its next run. The job file and the
// environment are read now; only ${date} is filled in for each run. A run that is due while the last is still at work
// waits for it, and so does any number of them. Where Temporal will not do what cron would, there is a warning on the
// Stderr of the settings' Override.
func (c Cluster) Schedule(ctx context.Context, s Schedule) (id string, next time.Time, err error) {
	r, zone, err := s.request(ctx)
	if err != nil {
		return "", next, err
	}
	conn, err := c.dial(ctx, slog.DiscardHandler)
	if err != nil {
		return "", next, err
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(ctx, 3*callTimeout)
	defer cancel()

	id = s.id()
	when := client.ScheduleSpec{CronExpressions: []string{s.Cron}, TimeZoneName: r.TimeZone}
	action := &client.ScheduleWorkflowAction{ID: id, Workflow: workflowName, Args: []any{r}, TaskQueue: conn.Queue}
	_, err = conn.ScheduleClient().Create(ctx, client.ScheduleOptions{ID: id, Spec: when, Action: action, Overlap: overlap})
	handle := conn.ScheduleClient().GetHandle(ctx, id)
	if errors.Is(err, temporal.ErrScheduleAlreadyRunning) {
		err = handle.Update(ctx, client.ScheduleUpdateOptions{DoUpdate: func(old client.ScheduleUpdateInput) (*client.ScheduleUpdate, error) {
			schedule := old.Description.Schedule
			schedule.Spec, schedule.Action = &when, action
			schedule.Policy = cmp.Or(schedule.Policy, new(client.SchedulePolicies))
			schedule.Policy.Overlap = overlap
			return &client.ScheduleUpdate{Schedule: &schedule}, nil
		}})
	}
	if _, refused := errors.AsType[*serviceerror.InvalidArgument](err); refused {
		return "", next, fault.Input("--schedule %q: %w; give five fields as for cron, such as '0 2 * * *'", s.Cron, err)
	}
	if err != nil {
		return "", next, conn.explain(err)
	}
	described, err := handle.Describe(ctx)
	if err != nil {
		return id, next, conn.explain(err)
	}
	if len(described.Info.NextActionTimes) > 0 {
		next = described.Info.NextActionTimes[0].In(zone)
	}
	monitor := monitorOf(s.Settings.Override)
	defer monitor.Close()
	if spec := described.Schedule.Spec; spec != nil {
		for _, calendar := range spec.Calendars {
			for _, warning := range surprises(calendar, time.Now().In(zone)) {
				monitor.Warn(warning)
			}
		}
	}
	return id, next, nil
}

func (s Schedule) request(ctx context.Context) (r request, zone *time.Location, err error) {
	switch {
	case s.Settings.Date != "" || s.Settings.Set["date"] != "":
		return r, nil, fault.Input("a schedule gives each run its own date; leave out --date")
	case strings.TrimSpace(s.Cron) == "":
		return r, nil, fault.Input("--schedule is empty; give five fields as for cron, such as '0 2 * * *'")
	}
	if zone, err = time.LoadLocation(s.TimeZone); err != nil || zone == time.Local {
		return r, nil, fault.Input("--time-zone %q is not known; give a name such as Europe/Berlin", s.TimeZone)
	}
	s.Settings.Date = anyDate
	file, err := jobs.ReadFile(ctx, s.Location, s.Settings)
	if err != nil {
		return r, nil, err
	}
	r = newRequest(file, s.Tasks)
	r.TimeZone = cmp.Or(s.TimeZone, "UTC")
	return r, zone, admit(file, s.Tasks)
}

// Unschedule removes the schedule of the same Location and variables, and returns its id. A run at work goes on.
func (c Cluster) Unschedule(ctx context.Context, s Schedule) (id string, err error) {
	conn, err := c.dial(ctx, slog.DiscardHandler)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	err = conn.ScheduleClient().GetHandle(ctx, s.id()).Delete(ctx)
	if _, missing := errors.AsType[*serviceerror.NotFound](err); missing {
		return "", fault.Input("%s has no schedule in the namespace %s; give the path and the --set that it was scheduled with", storage.Redact(s.Location), conn.Namespace)
	}
	return s.id(), conn.explain(err)
}

var dueKey = temporal.NewSearchAttributeKeyTime("TemporalScheduledStartTime")

// scheduledTime returns when a run was due, which is not when it began if it is late or fills in an earlier night.
func scheduledTime(ctx workflow.Context) time.Time {
	if due, ok := workflow.GetTypedSearchAttributes(ctx).GetTime(dueKey); ok {
		return due
	}
	return workflow.Now(ctx)
}

// fillDate gives a schedule's jobs their date. It is an activity as it needs the worker's list of time zones.
func fillDate(_ context.Context, file jobs.File, due time.Time, timeZone string) (jobs.File, error) {
	zone, err := time.LoadLocation(timeZone)
	if err != nil {
		return file, forTemporal(errors.New("a worker does not know the time zone " + timeZone + "; install tzdata there"))
	}
	fill := strings.NewReplacer(anyDate, due.In(zone).Format(time.DateOnly)).Replace
	return edited(file, func(analysis *jobs.Analysis) {
		analysis.Name = fill(analysis.Name)
		for _, option := range analysis.Job.Options() {
			switch value := option.Value.(type) {
			case *string:
				*value = fill(*value)
			case *[]string:
				*value = slices.Clone(*value)
				for j, text := range *value {
					(*value)[j] = fill(text)
				}
			}
		}
	}), nil
}
