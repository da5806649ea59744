//go:build !lite

package storage

import (
	"context"
	"slices"
	"strings"
	"time"
)

const (
	// nightsSearched is how many earlier nights are searched.
	nightsSearched = 31
	// A night that has its result seldom has a killed run too, so it is listed only once in so many runs.
	finishedEvery = 8
)

func (b *bucket) clearOtherNights(ctx context.Context, own string) {
	path, settings := cutQuery(own)
	key := b.key(own)
	dates := datePattern.FindAllString(key, -1)
	if len(dates) == 0 {
		return
	}
	nights, _ := Directories(ctx, strings.TrimSuffix(path, key)+strings.ReplaceAll(quoteGlob(key), dates[len(dates)-1], anyDate)+settings)
	nights = slices.DeleteFunc(nights, func(night string) bool { return Canonical(night) >= Canonical(own) })
	slices.Reverse(nights)
	nights = nights[:min(len(nights), nightsSearched)]
	_ = forEach(ctx, nights, func(ctx context.Context, night string) error {
		s := &Staging{store: b, area: area{Label: Redact(night), Destination: night, Work: Join(night, workName)}}
		if (slices.Index(nights, night)+1)%finishedEvery != 0 {
			if finished, err := s.exists(ctx, Join(night, successName)); finished || err != nil {
				return err
			}
		}
		// A run holds no lock here while it stages, so only a long silence shows that it is dead.
		prefix, dead := b.prefix(s.Work), map[string]bool{}
		for item, err := range b.objects(ctx, prefix) {
			if err != nil {
				return err
			}
			if time.Since(item.modified) < abandonedAfter {
				return nil
			}
			if id, _, _ := strings.Cut(item.key[len(prefix):], "/"); idPattern.MatchString(id) {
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
