//go:build !amd64

package column

func fillSequenceWide([]int64, int64, int64) (done int) { return 0 }

func compareSequenceWide([]int64, int64, int64) (done int, differs bool) { return 0, false }
