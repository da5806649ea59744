package run

import (
	"runtime/debug"
	"testing"
)

func TestOverlappingRunsRestoreTheHostsLimit(t *testing.T) {
	const host = 64 << 30
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(host))
	expect := func(want int64) {
		t.Helper()
		if got := debug.SetMemoryLimit(-1); got != want {
			t.Errorf("the limit is %d, want %d", got, want)
		}
	}
	endSmall := Machine{MemoryLimit: 8 << 30}.LimitHeap()
	endLarge := Machine{MemoryLimit: 16 << 30}.LimitHeap()
	expect(7<<30 - programBytes)
	endSmall()
	expect(14<<30 - programBytes)
	endLarge()
	expect(host)

	end := Machine{MemoryLimit: 8 << 30}.LimitHeap()
	debug.SetMemoryLimit(host / 2)
	end()
	expect(host / 2)
}

func TestLargeBuffersCostWorkersAndTheSuggestedLimitFits(t *testing.T) {
	reading := func(limit string, each int64) Machine {
		m, err := MachineFor(8, limit)
		if err != nil {
			t.Fatal(err)
		}
		return m.Reading(each, 0)
	}
	if usual, large := reading("1GiB", 1<<20), reading("1GiB", 200<<20); usual.Workers != 8 || large.Workers != 1 {
		t.Errorf("got %d and %d workers, want 8 and 1", usual.Workers, large.Workers)
	}
	for each := int64(40 << 20); each < 4<<30; each += each / 3 {
		small := reading("100MiB", each)
		if limit := small.LimitFor(each); small.Spare(0) >= 0 || reading(limit, each).Spare(each) < 0 {
			t.Errorf("buffers of %d bytes fit in 100MiB, or not in the suggested %s", each, limit)
		}
	}
}
