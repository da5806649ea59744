package forest

// Weight returns the weight that Key maps to this key.
func (o Order) Weight(key uint64) float64 { return o.weight(key) }
