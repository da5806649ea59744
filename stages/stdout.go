package stages

import (
	"fmt"
	"io"
)

// checkedOutput remembers a failed write, so that those who print need not check each line.
type checkedOutput struct {
	to  io.Writer
	err error
}

func (o *checkedOutput) Write(data []byte) (n int, err error) {
	if o.err == nil {
		if n, err = o.to.Write(data); err != nil {
			o.err = fmt.Errorf("cannot write to standard output: %w", err)
		}
	}
	return n, o.err
}
