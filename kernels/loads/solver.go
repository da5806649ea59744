package loads

import (
	"fmt"
	"slices"

	"github.com/edgetol/edgetol/kernels/sweep"
)

// Solver solves one scenario at a time, in memory that it reuses. Give each goroutine its own.
type Solver struct {
	base *Base

	// These describe the scenario.
	lengths, carried []fixed // by arc
	longer, shorter  []int32 // arcs
	moved            []int32 // the edges whose load may have changed
	hasMoved         []bool

	// These describe one target. A node's state is in now if it has a mark, and otherwise in before.
	before, now  []state
	marks        []mark
	marked, lost []int32
	queue        queue
	ways         []hop
}

type mark uint8

const (
	// refilled is a node that holds another amount, and turned one whose ways may have changed too.
	refilled mark = 1 + iota
	turned
)

// NewSolver returns a solver. No load depends on the scenarios that it solved before.
func (b *Base) NewSolver() *Solver {
	return &Solver{base: b, lengths: slices.Clone(b.lengths), carried: slices.Clone(b.carried), hasMoved: make([]bool, b.arcsOf.Keys()),
		now: make([]state, b.out.Keys()), marks: make([]mark, b.out.Keys())}
}

func (s *Solver) apply(changes []sweep.Change) (err error) {
	for _, c := range changes {
		if uint(c.Edge) >= uint(len(s.hasMoved)) {
			return fmt.Errorf("edge %d is not in the network", c.Edge)
		}
		length := never
		if !c.Fails {
			if length, err = s.base.length(c.Weight); err != nil {
				return err
			}
		}
		for _, arc := range s.base.arcsOf.Of(c.Edge) {
			if s.lengths[arc] = length; length.less(s.base.lengths[arc]) {
				s.shorter = append(s.shorter, arc)
			} else if length != s.base.lengths[arc] {
				s.longer = append(s.longer, arc)
			}
		}
	}
	return nil
}

func (s *Solver) restore() {
	for _, arc := range append(s.longer, s.shorter...) {
		s.lengths[arc] = s.base.lengths[arc]
	}
	for _, edge := range s.moved {
		s.hasMoved[edge] = false
		for _, arc := range s.base.arcsOf.Of(edge) {
			s.carried[arc] = s.base.carried[arc]
		}
	}
	s.longer, s.shorter, s.moved = s.longer[:0], s.shorter[:0], s.moved[:0]
}

// isAffected reports whether a longer arc carries something to a target, or a shorter one has become a way to it.
func (s *Solver) isAffected(states []state) bool {
	b := s.base
	for _, arc := range s.longer {
		if src := b.src[arc]; !b.carried[arc].isZero() && !states[src].held.isZero() && b.isWay(states, src, arc, b.dst[arc]) {
			return true
		}
	}
	for _, arc := range s.shorter {
		if !states[b.src[arc]].distance.less(states[b.dst[arc]].distance.plus(s.lengths[arc])) {
			return true
		}
	}
	return false
}

func (s *Solver) reroute(states []state) {
	s.before = states
	s.findLost()
	s.findDistances()
	s.moveLoads()
	for _, node := range s.marked {
		s.marks[node] = 0
	}
	s.marked = s.marked[:0]
}

// mark returns the state of a node for changing. A node keeps its first mark.
func (s *Solver) mark(node int32, m mark) *state {
	if s.marks[node] == 0 {
		s.marks[node], s.now[node], s.marked = m, s.before[node], append(s.marked, node)
	}
	return &s.now[node]
}

func (s *Solver) distance(node int32) fixed {
	if s.marks[node] != 0 {
		return s.now[node].distance
	}
	return s.before[node].distance
}

// findLost lists the nodes all of whose shortest routes use a longer arc.
func (s *Solver) findLost() {
	b := s.base
	s.lost = s.lost[:0]
	dropWay := func(node int32) {
		now := s.mark(node, turned)
		if now.ways--; now.ways == 0 {
			now.distance, s.lost = never, append(s.lost, node)
		}
	}
	for _, arc := range s.longer {
		if b.isWay(s.before, b.src[arc], arc, b.dst[arc]) {
			dropWay(b.src[arc])
		}
	}
	for i := 0; i < len(s.lost); i++ {
		for _, h := range b.in.Of(s.lost[i]) {
			if b.isWay(s.before, h.other, h.arc, s.lost[i]) && !b.lengths[h.arc].less(s.lengths[h.arc]) {
				dropWay(h.other)
			}
		}
	}
}

// findDistances searches from the lost nodes and the shorter arcs. It marks every node that gains a way.
func (s *Solver) findDistances() {
	b := s.base
	for _, node := range s.lost {
		best := never
		for _, h := range b.out.Of(node) {
			if distance := s.distance(h.other).plus(s.lengths[h.arc]); distance.less(best) {
				best = distance
			}
		}
		s.offer(node, best)
	}
	for _, arc := range s.shorter {
		s.offer(b.src[arc], s.distance(b.dst[arc]).plus(s.lengths[arc]))
	}
	for len(s.queue) > 0 {
		if e := s.queue.pop(); e.key == s.now[e.node].distance {
			for _, h := range b.in.Of(e.node) {
				s.offer(h.other, e.key.plus(s.lengths[h.arc]))
			}
		}
	}
}

func (s *Solver) offer(node int32, distance fixed) {
	if s.distance(node).less(distance) || !distance.less(never) {
		return
	}
	if now := s.mark(node, turned); distance != now.distance {
		now.distance = distance
		s.queue.push(distance, node)
	}
}

// moveLoads takes back all that the turned nodes sent. Then, from far to near, they send what they now hold, and the
// nodes beyond them pass on the difference.
func (s *Solver) moveLoads() {
	for _, node := range s.marked { // those that send marks on the way are queued there
		s.queue.push(never.minus(s.now[node].distance), node)
		if before := &s.before[node]; !before.held.isZero() && before.ways > 0 {
			s.ways = s.base.waysOf(s.before, node, s.ways[:0])
			s.send(fixed{}.minus(before.held.over(before.ways)))
		}
	}
	for len(s.queue) > 0 {
		node := s.queue.pop().node
		before, now := &s.before[node], &s.now[node]
		switch {
		case now.distance == never || now.distance.isZero():
		case s.marks[node] == refilled && now.held != before.held:
			s.ways = s.base.waysOf(s.before, node, s.ways[:0])
			s.send(now.held.over(before.ways).minus(before.held.over(before.ways)))
		case s.marks[node] == turned && !now.held.isZero():
			s.ways = s.ways[:0]
			for _, h := range s.base.out.Of(node) {
				if s.distance(h.other).plus(s.lengths[h.arc]) == now.distance {
					s.ways = append(s.ways, h)
				}
			}
			s.send(now.held.over(int32(len(s.ways))))
		}
	}
}

// send adds an amount to each of s.ways, and to what its far end holds.
func (s *Solver) send(amount fixed) {
	for _, h := range s.ways {
		if edge := s.base.edgeOf[h.arc]; !s.hasMoved[edge] {
			s.hasMoved[edge], s.moved = true, append(s.moved, edge)
		}
		if s.marks[h.other] == 0 {
			s.queue.push(never.minus(s.before[h.other].distance), h.other)
		}
		next := s.mark(h.other, refilled)
		s.carried[h.arc], next.held = s.carried[h.arc].plus(amount), next.held.plus(amount)
	}
}
