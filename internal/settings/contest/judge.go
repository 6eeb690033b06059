package contest

import (
	"bytes"
	"cmp"
	"fmt"
	"go/version"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"quench/internal/text/spell"
)

// A Unit is what a judge counts to measure a submission.
type Unit string

// The units of a Limit.
const (
	Bytes      Unit = "bytes"
	Characters Unit = "characters" // as a browser counts them: UTF-16 code units
)

// A Limit is the largest submission that a judge takes.
type Limit struct {
	Max  int // 0 is no limit
	Unit Unit
}

// Size measures source in the limit's unit.
func (l Limit) Size(source []byte) int {
	if l.Unit == Characters {
		return len(utf16.Encode(bytes.Runes(source)))
	}
	return len(source)
}

// Allows reports whether source is small enough.
func (l Limit) Allows(source []byte) bool {
	return l.Max == 0 || l.Size(source) <= l.Max
}

// AllowsPasted reports whether source is small enough once a browser's form has turned its line ends into CRLF.
func (l Limit) AllowsPasted(source []byte) bool {
	return l.Max == 0 || l.Size(source)+bytes.Count(source, []byte("\n")) <= l.Max
}

// A Judge is what a contest site demands of a submission.
type Judge struct {
	Name  string // empty if no preset was chosen
	Go    string // the oldest Go that must compile it, such as "1.12"; empty if nothing says
	Limit Limit
	// System is the GOOS for which it compiles, which decides the files and the library of a program.
	System string
	// Release is the toolchain that stands for it, such as "go1.22.2"; empty if Go is.
	Release string
	Quota   Quota
}

// A Quota is what a judge allows one run, besides its wall-clock time.
type Quota struct {
	Memory    Size // the peak; 0 is no limit
	Output    Size // of the answer; 0 leaves only quench's own limit
	CountsCPU bool // the time limit holds for processor time too
}

// MayBe32Bit reports whether the judge is one of those that may compile for a 32-bit machine.
func (j Judge) MayBe32Bit() bool { return j.Name == "codechef" || j.Name == "spoj" }

// AwaitsExit reports whether a submission must end by itself, without a failure, once it has answered a tester.
// CodinGame's bots play until they are killed.
func (j Judge) AwaitsExit() bool { return j.Name != "codingame" }

// Preempts reports whether the judge's Go can interrupt a loop that calls nothing, as it can from 1.14 on.
func (j Judge) Preempts() bool { return j.Go == "" || version.Compare("go"+j.Go, "go1.14") >= 0 }

// Environ returns the variables under which a submission, built by any release of Go, runs as it does at the judge.
func (j Judge) Environ() []string {
	var env []string
	if j.Name == "atcoder" {
		env = append(env, "ATCODER=1")
	}
	if !j.Preempts() {
		env = append(env, "GODEBUG=asyncpreemptoff=1", "GOMAXPROCS=1") // a second core would hide a starved goroutine
	}
	return env
}

// The systems that a judge may have.
const (
	linux   = "linux"
	windows = "windows"
)

// NewestGo is the N of the last Go 1.N that a judge can be said to have.
const NewestGo = 27

// Judges returns the presets. Sites upgrade, so these may be stale; contest.toml and flags override them.
func Judges() []Judge {
	return []Judge{
		{"atcoder", "1.25", Limit{512 << 10, Bytes}, linux, "go1.25.1", Quota{Memory: 1024 * MiB, CountsCPU: true}},
		{"codechef", "1.12", Limit{50_000, Bytes}, linux, "go1.12.0", Quota{}},
		{"codeforces", "1.22", Limit{65_535, Bytes}, windows, "go1.22.2", Quota{Memory: 256 * MB}},
		{"codingame", "1.18", Limit{100_000, Characters}, linux, "go1.18.0", Quota{Memory: 768 * MB}},
		{"kattis", "1.24", Limit{128 << 10, Bytes}, linux, "go1.24.0", Quota{Memory: 1024 * MiB, Output: 8 * MiB}},
		{"spoj", "1.12", Limit{50_000, Bytes}, linux, "go1.12.0", Quota{Memory: 1536 * MB}},
	}
}

func preset(name string) (Judge, error) {
	var names []string
	for _, j := range Judges() {
		if strings.EqualFold(j.Name, name) {
			return j, nil
		}
		names = append(names, j.Name)
	}
	return Judge{}, fmt.Errorf("unknown judge %q; %s", name, spell.Hint(name, names))
}

// JudgeSettings are the demands that one source, the flags or the file, states. Zero fields are unstated.
type JudgeSettings struct {
	Preset string
	Go     string
	Limit  *int // in the preset's unit, else in bytes
	System string

	Memory, Output *Size
}

// Judge settles what the submission must meet: flags override the file, which overrides the preset.
// An error is a fault in flags, since Load has checked the file. A nil Config stands for no file.
func (c *Config) Judge(flags JudgeSettings) (Judge, error) {
	layers := []JudgeSettings{flags}
	if c != nil {
		layers = []JudgeSettings{c.judge, flags}
	}
	judge := Judge{Limit: Limit{Unit: Bytes}, System: linux}
	var err error
	for _, s := range layers {
		if s.Preset != "" {
			if judge, err = preset(s.Preset); err != nil {
				return Judge{}, err
			}
		}
	}
	for _, s := range layers {
		if s.Go != "" {
			if err := judge.setGo(s.Go); err != nil {
				return Judge{}, err
			}
		}
		if s.System != "" {
			if judge.System, err = system(s.System); err != nil {
				return Judge{}, err
			}
		}
		if s.Limit != nil {
			if judge.Limit.Max = *s.Limit; *s.Limit < 0 {
				return Judge{}, fmt.Errorf("limit %d is negative; 0 means no limit", *s.Limit)
			}
		}
		judge.Quota.Memory = *cmp.Or(s.Memory, &judge.Quota.Memory)
		judge.Quota.Output = *cmp.Or(s.Output, &judge.Quota.Output)
	}
	return judge, nil
}

// Quota returns what the file and its preset allow one run.
func (c *Config) Quota() Quota {
	judge, _ := c.Judge(JudgeSettings{}) // only flags can be at fault
	return judge.Quota
}

// setGo takes the version "1.22.3" for that release, and "1.22" for its first, unless the preset knows better.
func (j *Judge) setGo(stated string) (err error) {
	if j.Go, err = goVersion(stated); err != nil {
		return err
	}
	switch release := "go" + strings.TrimPrefix(strings.TrimSpace(stated), "go"); {
	case strings.Count(release, ".") == 2:
		j.Release = release
	case version.Lang(j.Release) != "go"+j.Go:
		j.Release = "go" + j.Go + ".0"
	}
	return nil
}

// system returns the GOOS of a judge's system.
func system(name string) (string, error) {
	if goos := strings.ToLower(name); goos == linux || goos == windows {
		return goos, nil
	}
	return "", fmt.Errorf("unknown system %q; %s", name, spell.Hint(name, []string{linux, windows}))
}

var goVersionPattern = regexp.MustCompile(`^(?:go)?1\.(\d{1,3})(?:\.\d+)?$`)

// goVersion reduces "go1.22.3" and the like to "1.22".
func goVersion(s string) (string, error) {
	m := goVersionPattern.FindStringSubmatch(strings.TrimSpace(s))
	if m == nil {
		return "", fmt.Errorf("%q is not a Go version such as 1.22", s)
	}
	minor, _ := strconv.Atoi(m[1]) // the pattern admits only small numbers
	if minor > NewestGo {
		return "", fmt.Errorf("there is no Go 1.%d, as far as this quench knows; the newest is 1.%d, and what is packed for it also compiles with later ones", minor, NewestGo)
	}
	return "1." + strconv.Itoa(minor), nil
}
