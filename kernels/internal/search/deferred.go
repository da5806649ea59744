package search

import (
	"sync/atomic"

	"github.com/edgetol/edgetol/kernels"
)

// bytesPerUser is the most that a solver needs for each node, to use such tables.
const bytesPerUser = 64

// Deferred is a table that speeds searches up, and is made only once it would pay for itself. The goroutine that finds
// so makes it, while the others search on without it. No answer may depend on whether it is there.
type Deferred[T any] struct {
	price int64
	build func(*Watch) *T

	spent atomic.Int64
	begun atomic.Bool
	made  atomic.Pointer[T]
}

// Defer returns a table that costs as much to build as searching so many nodes. build may return nil.
func Defer[T any](price int64, build func(*Watch) *T) *Deferred[T] {
	return &Deferred[T]{price: price, build: build}
}

// Get returns the table, or nil if it is not there.
func (d *Deferred[T]) Get() *T { return d.made.Load() }

// Consider builds the table if that is expected to save searching enough nodes.
func (d *Deferred[T]) Consider(watch *Watch, saving int64) {
	if saving < d.price || d.begun.Swap(true) {
		return
	}
	if table := d.build(watch); watch.ctx.Err() == nil {
		d.made.Store(table)
	} else {
		d.begun.Store(false)
	}
}

// Spend notes that so many nodes were searched for want of the table, and expects as many more as there have been.
// So all searches together cost at most about twice what they would with foresight.
func (d *Deferred[T]) Spend(watch *Watch, nodes int) { d.Consider(watch, d.spent.Add(int64(nodes))) }

// Budget returns the bytes that such tables may take: those given or, for 0, a default for a network with so many users.
func Budget(bytes int64, network kernels.Network, users int) int64 {
	if bytes == 0 {
		return 1<<20 + 1024*int64(len(network.Src)) + bytesPerUser*int64(users)*int64(network.Nodes)
	}
	return bytes
}
