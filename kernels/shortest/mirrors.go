package shortest

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/edgetol/edgetol/kernels"
)

// mirrors keeps a pair's answer for the pair with its ends swapped, which a traffic matrix lists too. In an undirected
// network, a route has the same limits from either end, to the last digit if lengths add up exactly.
type mirrors struct {
	mutex sync.Mutex
	// waiting has each listed pair that has not been solved, with its mirror's answer turned round, if that has been kept.
	waiting map[kernels.Pair]*kernels.Answer
	spare   int64 // bytes
}

func (m *mirrors) expect(pairs []kernels.Pair, spare int64) {
	const pairBytes = 48
	if m.spare = spare - pairBytes*int64(len(pairs)); m.spare <= 0 {
		return
	}
	m.waiting = make(map[kernels.Pair]*kernels.Answer, len(pairs))
	for _, pair := range pairs {
		m.waiting[pair] = nil
	}
}

// take returns the answer that was kept for a pair, if it is about this route. Ties may fall otherwise from the other end.
func (m *mirrors) take(pair kernels.Pair, route []int32) (_ kernels.Answer, found bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	kept := m.waiting[pair]
	if delete(m.waiting, pair); kept == nil {
		return kernels.Answer{}, false
	}
	m.spare += answerBytes(kept)
	return *kept, slices.EqualFunc(kept.Route, route, func(step kernels.Step, edge int32) bool { return step.Edge == edge })
}

// keep copies a pair's answer, if its mirror is yet to come and there is room.
func (m *mirrors) keep(pair kernels.Pair, answer kernels.Answer) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	mirror := kernels.Pair{Src: pair.Dst, Dst: pair.Src}
	if kept, waits := m.waiting[mirror]; !waits || kept != nil || answerBytes(&answer) > m.spare {
		return
	}
	turned := &kernels.Answer{Value: answer.Value, Route: slices.Clone(answer.Route), Rivals: slices.Clone(answer.Rivals)}
	slices.Reverse(turned.Route)
	m.waiting[mirror], m.spare = turned, m.spare-answerBytes(turned)
}

func answerBytes(a *kernels.Answer) int64 {
	return int64(unsafe.Sizeof(*a) + uintptr(len(a.Route))*unsafe.Sizeof(kernels.Step{}) + uintptr(len(a.Rivals))*unsafe.Sizeof(kernels.Rival{}))
}
