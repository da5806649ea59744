package column

// FillSequence sets the values to first, first+step, first+2*step and so on. They wrap around on overflow.
func FillSequence(values []int64, first, step int64) {
	done := fillSequenceWide(values, first, step)
	for i := done; i < len(values); i++ {
		values[i] = first + int64(i)*step
	}
}

// IsSequence reports whether the values are those that FillSequence would set.
func IsSequence(values []int64, first, step int64) bool {
	done, differs := compareSequenceWide(values, first, step)
	for i := done; i < len(values) && !differs; i++ {
		differs = values[i] != first+int64(i)*step
	}
	return !differs
}
