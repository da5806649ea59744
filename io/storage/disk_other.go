//go:build !linux && !darwin

package storage

import (
	"errors"
	"io/fs"
	"os"
)

func exchange(string, string) error { return errors.ErrUnsupported }

func startWriteBack(*os.File, int64, int64) {}

// canWorkBeside is false because nothing is gained there without exchange.
func canWorkBeside(string, string) bool { return false }

func copyAccess(string, fs.FileInfo) {}
