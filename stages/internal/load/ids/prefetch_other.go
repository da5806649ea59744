//go:build !amd64

package ids

// prefetch brings some buckets into the cache, all at once. The sum and the directive only keep the compiler from
// dropping the loads.
//
//go:noinline
func prefetch(buckets []bucket, homes []int) (sum int32) {
	for _, home := range homes {
		sum += buckets[home].used
	}
	return sum
}
