package widest

import (
	"iter"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/widest"
	"github.com/edgetol/edgetol/stages/internal/load"
	"github.com/edgetol/edgetol/stages/internal/load/ids"
	"github.com/edgetol/edgetol/stages/internal/result"
)

// census is the result.Census of every two members of a set of nodes. An example is the numbers of two members.
type census struct {
	index *widest.Index
	edges *load.Edges
	all   *widest.AllPairs
	names *column.Vector // by member
	// nodes is by member, and memberOf by node. Both are nil if the members are all the nodes.
	nodes, memberOf []int32
}

func (c *census) Name(group result.PairGroup) result.PairName {
	first, second := min(group.Example[0], group.Example[1]), max(group.Example[0], group.Example[1])
	return result.PairName{Row: -1, Src: c.names.String(first), Dst: c.names.String(second)}
}

func (c *census) Groups() iter.Seq[result.PairGroup] {
	return func(yield func(result.PairGroup) bool) {
		members := int64(c.names.Len())
		unrouted := members * (members - 1) / 2
		for group := range c.all.Widths() {
			if unrouted -= group.Pairs; !yield(c.groupOf(group)) {
				return
			}
		}
		if unrouted > 0 {
			c.apart(func(int) int32 { return 0 })(yield)
		}
	}
}

func (c *census) groupOf(group widest.PairGroup) result.PairGroup {
	src, dst := group.Example.Src, group.Example.Dst
	if c.memberOf != nil {
		src, dst = c.memberOf[src], c.memberOf[dst]
	}
	return result.PairGroup{Count: group.Pairs, Status: result.OK, Value: group.Width, Example: [2]int{int(src), int(dst)}}
}

func (c *census) Lost(before func(node string) int32) iter.Seq[result.PairGroup] {
	return c.apart(func(member int) int32 { return before(c.names.String(member)) })
}

// apart yields the pairs that have no route, of those whose members are in the same class, 0 or more. There is at most
// one group for each status.
func (c *census) apart(classOf func(member int) int32) iter.Seq[result.PairGroup] {
	return func(yield func(result.PairGroup) bool) {
		type class struct {
			members, known    int64
			first, firstKnown int
		}
		classes, together := map[int32]*class{}, map[[2]int32]int64{} // the second by class and component
		unreachable, unknown := result.PairGroup{Status: result.Unreachable}, result.PairGroup{Status: result.UnknownNode}
		add := func(group *result.PairGroup, count int64, a, b int) {
			if group.Count == 0 {
				group.Example = [2]int{a, b}
			}
			group.Count += count
		}
		for member := range c.names.Len() {
			number, node := classOf(member), int32(member)
			if number < 0 {
				continue
			}
			if classes[number] == nil {
				classes[number] = &class{first: member}
			}
			in := classes[number]
			if c.nodes != nil {
				node = c.nodes[member]
			}
			// A group's first pair is the first member that is unlike those before it, which are then all alike.
			if node == ids.Unknown && !c.edges.IsIsolated(c.names.String(member)) {
				add(&unknown, in.members, in.first, member)
			} else {
				if in.known == 0 {
					in.firstKnown = member
				}
				part := [2]int32{number, int32(-1 - member)} // an isolated node is a component of its own
				if node != ids.Unknown {
					part[1] = c.index.Component(node)
				}
				add(&unknown, in.members-in.known, in.first, member)
				add(&unreachable, in.known-together[part], in.firstKnown, member)
				together[part]++
				in.known++
			}
			in.members++
		}
		for _, group := range []result.PairGroup{unreachable, unknown} {
			if group.Count > 0 && !yield(group) {
				return
			}
		}
	}
}

func (c *census) AfterFailure() iter.Seq[result.PairGroup] {
	return func(yield func(result.PairGroup) bool) {
		for found := range c.all.WidthsAfterFailure() {
			group := c.groupOf(found)
			if found.Cut {
				group.Status = result.Unreachable
			}
			if !yield(group) {
				return
			}
		}
		c.apart(func(int) int32 { return 0 })(yield)
	}
}
