package kernels

// Edge is one edge with its row number in the edge table.
type Edge struct {
	Row      int64
	Src, Dst int32
	Weight   float64
}

// RangedEdge is an edge with the range that its weight can take.
type RangedEdge struct {
	Edge
	Range
}

// Shard is some of a network's edges, for kernels that need not see them all at once.
// Its edge i has the row number Rows[i] or, where Rows is nil, First+i.
type Shard struct {
	Src, Dst []int32
	Weight   []float64
	First    int64
	Rows     []int64
}

// Shard returns all the edges as one shard. It shares the network's memory.
func (n Network) Shard() Shard { return Shard{Src: n.Src, Dst: n.Dst, Weight: n.Weight} }

// Len returns the number of edges.
func (s *Shard) Len() int { return len(s.Weight) }

// Row returns the row number of edge i.
func (s *Shard) Row(i int) int64 {
	if s.Rows != nil {
		return s.Rows[i]
	}
	return s.First + int64(i)
}

// Edge returns edge i.
func (s *Shard) Edge(i int) Edge { return Edge{s.Row(i), s.Src[i], s.Dst[i], s.Weight[i]} }

// Slice returns the edges from i to j-1. It shares the shard's memory.
func (s *Shard) Slice(i, j int) Shard {
	part := Shard{Src: s.Src[i:j], Dst: s.Dst[i:j], Weight: s.Weight[i:j], First: s.First + int64(i)}
	if s.Rows != nil {
		part.Rows = s.Rows[i:j]
	}
	return part
}

// Append adds an edge to a shard that is empty or has Rows.
func (s *Shard) Append(e Edge) {
	s.Src, s.Dst = append(s.Src, e.Src), append(s.Dst, e.Dst)
	s.Weight, s.Rows = append(s.Weight, e.Weight), append(s.Rows, e.Row)
}
