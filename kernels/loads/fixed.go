package loads

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// fixed is a whole number of some small unit, in 128 bits. Sums of them do not depend on their order.
// A difference may wrap round, and is right again once it is added to something larger.
type fixed struct{ high, low uint64 }

// usableBits leaves room to add two numbers, or a number and never.
const usableBits = 124

// never is the length of a failed arc, and the distance of a node with no route.
var never = fixed{high: 1 << 62}

func (a fixed) plus(b fixed) fixed {
	low, carry := bits.Add64(a.low, b.low, 0)
	return fixed{a.high + b.high + carry, low}
}

func (a fixed) minus(b fixed) fixed {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return fixed{a.high - b.high - borrow, low}
}

func (a fixed) less(b fixed) bool {
	_, borrow := bits.Sub64(a.low, b.low, 0)
	_, borrow = bits.Sub64(a.high, b.high, borrow)
	return borrow != 0
}

func (a fixed) isZero() bool { return a.high|a.low == 0 }

func (a fixed) over(parts int32) fixed {
	if parts == 1 {
		return a
	}
	low, _ := bits.Div64(a.high%uint64(parts), a.low, uint64(parts))
	return fixed{a.high / uint64(parts), low}
}

// float returns the double nearest to a / 2^shift.
func (a fixed) float(shift int) float64 {
	dropped := bits.Len64(a.high)
	top := a.high<<(64-dropped) | a.low>>dropped
	if a.low<<(64-dropped) != 0 {
		top |= 1 // so that what is dropped still breaks a tie
	}
	return math.Ldexp(float64(top), dropped-shift)
}

// scaled returns x * 10^places * 2^shift, rounded down, and whether that is exact. It reads x, which is finite and not
// negative, as its shortest decimal, so 0.1 is a tenth. The result must fit.
func scaled(x float64, places, shift int) (_ fixed, exact bool) {
	if places == 0 && shift >= 64 && x < 1<<53 && x == math.Trunc(x) { // most demands
		return fixed{high: uint64(x) << (shift - 64)}, true
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x+0, 'e', -1, 64), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits, _ := strconv.ParseInt(whole+fraction, 10, 64)
	exponent, _ := strconv.Atoi(power)
	exponent += places - len(fraction)

	above, below := big.NewInt(digits), big.NewInt(1)
	tens := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	if exponent >= 0 {
		above.Mul(above, tens)
	} else {
		below = tens
	}
	above.Lsh(above, uint(max(shift, 0)))
	below.Lsh(below, uint(max(-shift, 0)))
	_, rest := above.QuoRem(above, below, new(big.Int))
	var bytes [16]byte
	var f fixed
	for _, b := range above.FillBytes(bytes[:]) {
		f = fixed{f.high<<8 | f.low>>56, f.low<<8 | uint64(b)}
	}
	return f, rest.Sign() == 0
}

// queue is a heap of nodes, with the least key first. A node may be in it several times.
type queue []entry

type entry struct {
	key  fixed
	node int32
}

func (q *queue) push(key fixed, node int32) {
	*q = append(*q, entry{})
	items, hole := *q, len(*q)-1
	for ; hole > 0 && key.less(items[(hole-1)/2].key); hole = (hole - 1) / 2 {
		items[hole] = items[(hole-1)/2]
	}
	items[hole] = entry{key, node}
}

func (q *queue) pop() entry {
	items, hole := *q, 0
	least, last := items[0], items[len(items)-1]
	*q = items[:len(items)-1]
	for child := 1; child < len(*q); hole, child = child, 2*child+1 {
		if child+1 < len(*q) && items[child+1].key.less(items[child].key) {
			child++
		}
		if !items[child].key.less(last.key) {
			break
		}
		items[hole] = items[child]
	}
	items[hole] = last
	return least
}
