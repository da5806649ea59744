package ids

// prefetch starts to bring some buckets into the cache, and does not wait for them.
//
//go:noescape
func prefetch(buckets []bucket, homes []int)
