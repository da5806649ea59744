package release

import (
	"runtime/debug"
	"testing"
)

func TestDescribe(t *testing.T) {
	vcs := []debug.BuildSetting{{Key: "vcs", Value: "git"}, {Key: "vcs.revision", Value: "0123456789abcdef"}}
	for _, c := range []struct {
		info            *debug.BuildInfo
		version, commit string
	}{
		{nil, "", ""},
		{&debug.BuildInfo{Main: debug.Module{Path: module, Version: "(devel)"}}, "", ""},
		{&debug.BuildInfo{Main: debug.Module{Path: module, Version: "v1.2.0"}, Settings: vcs}, "v1.2.0", "0123456789ab"},
		{&debug.BuildInfo{Main: debug.Module{Path: "example.com/host", Version: "v9.0.0"}, Settings: vcs,
			Deps: []*debug.Module{{Path: module, Version: "v1.1.0"}}}, "v1.1.0", ""},
	} {
		if version, commit := describe(c.info); version != c.version || commit != c.commit {
			t.Errorf("got %q, %q, want %q, %q", version, commit, c.version, c.commit)
		}
	}
}

func TestLinkerFlagsWin(t *testing.T) {
	defer func(n, b string) { name, build = n, b }(name, build)
	if name, build = "v2.0.0", "abc"; Name() != "v2.0.0" || Build() != "abc" {
		t.Errorf("got %q, %q", Name(), Build())
	}
}

func TestOnlyABuildWithoutItsOwnVersionHasAFingerprint(t *testing.T) {
	defer func(n string) { name = n }(name)
	for version, length := range map[string]int{"devel": 16, "v1.2.0+dirty": 16, "v1.2.0-3-gabc-dirty": 16, "v1.2.0": 0} {
		if name = version; len(Fingerprint()) != length {
			t.Errorf("%s: got %q", version, Fingerprint())
		}
	}
}
