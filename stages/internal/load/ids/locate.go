package ids

import (
	"github.com/edgetol/edgetol/io/column"
	"github.com/edgetol/edgetol/kernels/flat"
)

// Ambiguous is the place of an id that stands in several.
const Ambiguous = Unknown - 1

// Locate returns where each wanted id stands among the known ones, or Unknown or Ambiguous. It numbers only the
// wanted ids, which are mostly far fewer.
func Locate(wanted, known *column.Vector) []int32 {
	names, places, numbers := New(), flat.Make[int32](wanted.Len()), flat.Make[int32](known.Len())
	names.Add(wanted, places)
	names.Find(known, numbers)
	placeOf := flat.Filled[int32](names.Len(), Unknown)
	for at, number := range numbers {
		switch {
		case number == Unknown:
		case placeOf[number] == Unknown:
			placeOf[number] = int32(at)
		default:
			placeOf[number] = Ambiguous
		}
	}
	for i, number := range places {
		places[i] = placeOf[number]
	}
	return places
}
