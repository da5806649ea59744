package jobs_test

import "github.com/edgetol/edgetol/stages"

// The released fields of stages.Step. apidiff cannot follow the alias: see testdata/formats/api-harmless.txt.
var _ = func(s stages.Step) (int, string, int, map[string]string) { return s.Number, s.Name, s.Tasks, s.Inputs }
