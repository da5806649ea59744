//go:build lite

package main

import "testing"

func TestScriptsOfLiteBuild(t *testing.T) { runScripts(t, "testdata/script/lite") }
