package ids

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
)

// LookAlikes lists, in order, each id that differs from an earlier one only in case, spacing, trailing punctuation or
// Unicode form, as the index of the first such id and its own. The ids must be distinct.
func LookAlikes(names *column.Vector) (pairs [][2]int32) {
	if names.Kind != column.Text {
		return nil
	}
	// A slot has the upper half of a hash, and one more than an index.
	slots, seed := flat.Make[uint64](1<<bits.Len(uint(names.Len()+names.Len()/2))), maphash.MakeSeed()
	mask := uint64(len(slots) - 1)
	var key, other []byte
	var hashes [runLength]uint64
	for start := 0; start < names.Len(); start += runLength {
		// Hashing a run first lets the cache misses of its slots overlap.
		run := hashes[:min(runLength, names.Len()-start)]
		for i := range run {
			key = appendEssence(key[:0], names.Text(start+i))
			run[i] = maphash.Bytes(seed, key)
		}
		for i, hash := range run {
			at := hash & mask
			for ; slots[at] != 0; at = (at + 1) & mask {
				if slots[at]>>32 != hash>>32 {
					continue
				}
				first := int32(uint32(slots[at]) - 1)
				key, other = appendEssence(key[:0], names.Text(start+i)), appendEssence(other[:0], names.Text(int(first)))
				if bytes.Equal(key, other) {
					pairs = append(pairs, [2]int32{first, int32(start + i)})
					break
				}
			}
			if slots[at] == 0 {
				slots[at] = hash>>32<<32 | uint64(start+i+1)
			}
		}
	}
	return pairs
}

// Alike reports whether two texts differ in no more than that.
func Alike(a, b string) bool {
	return bytes.Equal(appendEssence(nil, []byte(a)), appendEssence(nil, []byte(b)))
}

// appendEssence appends what is left of an id without those differences. A space between digits counts: "1 12" is not "11 2".
func appendEssence(key, id []byte) []byte {
	if slices.ContainsFunc(id, func(c byte) bool { return c >= utf8.RuneSelf }) {
		id = bytes.Map(func(r rune) rune {
			switch {
			case unicode.IsSpace(r):
				return ' '
			case unicode.Is(unicode.Cf, r):
				return -1
			case r == '。' || r == '、':
				return '.'
			}
			return unicode.ToLower(r)
		}, norm.NFKC.Bytes(id))
	}
	for i, c := range id {
		switch {
		case c-'A' < 26:
			key = append(key, c|0x20)
		case c > ' ':
			key = append(key, c)
		case len(key) > 0 && key[len(key)-1]-'0' < 10 && i+1 < len(id) && id[i+1]-'0' < 10:
			key = append(key, ' ')
		}
	}
	for len(key) > 1 && bytes.IndexByte([]byte(".,;:!?"), key[len(key)-1]) >= 0 {
		key = key[:len(key)-1]
	}
	return key
}
