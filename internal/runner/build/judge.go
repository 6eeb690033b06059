package build

import (
	"bytes"
	"debug/buildinfo"
	"slices"
	"strings"
)

// A judge compiles one file with Go's default settings. The user's settings are overruled where they say how to
// compile. Those that say what the program is, such as -tags in GOFLAGS or GOWORK, still count, as they do for pack.

// judgeEnv states the defaults, since an empty value would yield to `go env -w`. A lone comma is no experiment.
var judgeEnv = []string{
	"GOAMD64=v1", "GO386=sse2", "GOARM64=v8.0", "GOPPC64=power8", "GORISCV64=rva20u64",
	"GOEXPERIMENT=,", "GOFIPS140=off", "GOCOMPILEDEBUG=",
}

// judgeFlags overrule GOFLAGS, and a default.pgo beside the solver. Every build has its own -ldflags too.
var judgeFlags = []string{
	"-pgo=off", "-race=false", "-msan=false", "-asan=false", "-cover=false", "-linkshared=false",
	"-buildmode=default", "-compiler=gc", "-asmflags=all=", "-toolexec=",
}

// CompilerFlag returns the -gcflags under which code for a processor rounds as it does on a judge's amd64.
// On arm64 and others, Go would make x*y + z one fused multiply-add, which rounds once and not twice.
func CompilerFlag(arch string) string {
	if arch == "amd64" || arch == "386" {
		return "-gcflags=all="
	}
	return "-gcflags=all=" + noFusing
}

const noFusing = "-d=fmahash=qn"

// recordedSettings are those of a Go program's build information that change its machine code, for one source.
var recordedSettings = []string{
	"GOARCH", "GOAMD64", "GO386", "GOARM", "GOARM64", "GOPPC64", "GORISCV64", "GOEXPERIMENT", "GOFIPS140",
	"-gcflags", "-asmflags", "-pgo", "-race", "-msan", "-asan", "-cover",
}

// settingsOf reads a program's settings from the program itself, so they are known for one that was built long ago.
func settingsOf(program []byte) string {
	info, err := buildinfo.Read(bytes.NewReader(program))
	if err != nil {
		return ""
	}
	words := []string{info.GoVersion}
	for _, s := range info.Settings {
		unset := slices.Contains([]string{"", ",", "all=", "off"}, s.Value)
		if slices.Contains(recordedSettings, s.Key) && !unset {
			words = append(words, s.Key+"="+s.Value)
		}
	}
	return strings.Join(words, " ")
}
