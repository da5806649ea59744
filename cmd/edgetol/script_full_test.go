//go:build !lite

package main

import "testing"

func TestScriptsOfFullBuild(t *testing.T) { runScripts(t, "testdata/script/full") }
