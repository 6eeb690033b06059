package pack

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestFilesChosenByWordSize(t *testing.T) {
	t.Parallel()
	const common = `
-- go.mod --
module m

go 1.24
-- main.go --
package main

import "m/set"

func main() { println(set.Used()) }
-- set/set.go --
package set

func Unused() int { return width }
-- set/wide_amd64.go --
package set

const width = 64
`
	const narrow = "-- set/narrow.go --\n//go:build !amd64\n\npackage set\n\nconst width = 32\n"
	used := func(body string) string {
		return "-- set/used.go --\npackage set\n\nfunc Used() int { " + body + " }\n"
	}
	for _, c := range []struct{ files, refusal string }{
		{narrow + used("return 1"), ""},
		{narrow + used("return width"), "wide_amd64.go:3:7: .* set.width only on amd64"},
		{narrow + used("if width == 64 { return 1 }; return 2"), "wide_amd64.go:3:7"},
		{narrow + "\nfunc init() { println() }\n" + used("return 1"), "narrow.go:7:6: .* only on 386"},
		{used("return 1"), "(?s)set.go:3:28: undefined: width.*32-bit"},
	} {
		_, err := Pack(t.Context(), ".", Options{Dir: module(t, common+c.files), Also32Bit: true})
		if (err == nil) != (c.refusal == "") || !regexp.MustCompile(c.refusal).MatchString(fmt.Sprint(err)) {
			t.Errorf("with\n%s\nthe refusal is %v, want %q", c.files, err, c.refusal)
		}
	}
}

func TestGodebugSuitsTheJudge(t *testing.T) {
	t.Parallel()
	const timer = "import \"time\"\n\nfunc main() { println(cap(time.After(0))) }\n"
	const clock = "import \"time\"\n\nfunc main() { println(time.Now().Unix()) }\n"
	settings := regexp.MustCompile(`//go:debug .*|"GODEBUG", "[^"]*"`)
	for _, c := range []struct{ setting, source, release, want string }{
		{"updatemaxprocs=0", clock, "1.25", "//go:debug updatemaxprocs=0"},
		{"updatemaxprocs=0", clock, "1.22", ""},
		{"default=go1.24", clock, "1.22", ""},
		{"default=go1.24", clock, "1.23", "//go:debug default=go1.23"},
		{"default=go1.24", clock, "1.25", "//go:debug default=go1.24"},
		{"asynctimerchan=1", timer, "1.23", "//go:debug asynctimerchan=1"},
		{"asynctimerchan=1", timer, "1.12", `"GODEBUG", "asynctimerchan=1,"`},
		{"asynctimerchan=0", clock, "1.22", ""},
		{"asynctimerchan=0", timer, "1.22", "go.mod:5: the judge's Go 1.22 does not have the godebug setting asynctimerchan=0"},
		{"tlssha1=1", clock, "1.22", ""},
	} {
		dir := module(t, "-- go.mod --\nmodule m\n\ngo 1.25\n\ngodebug "+c.setting+"\n-- main.go --\npackage main\n\n"+c.source)
		result, err := Pack(t.Context(), ".", Options{Dir: dir, Go: c.release})
		if err != nil {
			if c.want == "" || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s for Go %s: %v, want %q", c.setting, c.release, err, c.want)
			}
		} else if got := strings.Join(settings.FindAllString(string(result.Source), -1), " "); got != c.want {
			t.Errorf("%s for Go %s becomes %q, want %q", c.setting, c.release, got, c.want)
		}
	}
}
