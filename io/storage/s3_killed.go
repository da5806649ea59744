//go:build !lite

package storage

import (
	"context"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
)

// nightsSearched is how far back S3 is searched, at one request a night. Listing every result would cost more.
const nightsSearched = 31

func (b *bucket) clearOtherNights(ctx context.Context, own string) {
	path, settings := cutQuery(own)
	dates := datePattern.FindAllString(b.key(own), -1)
	if len(dates) == 0 {
		return
	}
	date := dates[len(dates)-1]
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		return
	}
	var nights []string
	for back := 1; back <= nightsSearched; back++ {
		nights = append(nights, strings.ReplaceAll(path, date, day.AddDate(0, 0, -back).Format(time.DateOnly))+settings)
	}
	_ = forEach(ctx, nights, func(ctx context.Context, night string) error {
		s := &Staging{store: b, area: area{Label: Redact(night), Destination: night, Work: Join(night, workName)}}
		// A run holds no lock here while it stages, so only a long silence shows that it is dead.
		prefix, dead := b.prefix(s.Work), map[string]bool{}
		for item, err := range b.objects(ctx, prefix) {
			if err != nil {
				return err
			}
			if time.Since(aws.ToTime(item.LastModified)) < abandonedAfter {
				return nil
			}
			if id, _, _ := strings.Cut(aws.ToString(item.Key)[len(prefix):], "/"); idPattern.MatchString(id) {
				dead[id] = true
			}
		}
		if len(dead) == 0 {
			return nil
		}
		ctx, unlock, err := b.lock(ctx, s)
		if err != nil {
			return err
		}
		defer unlock()
		s.clearNight(ctx, func(id string) bool { return dead[id] })
		return nil
	})
}
