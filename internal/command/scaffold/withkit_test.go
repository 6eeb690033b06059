//go:build unix

package scaffold

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// These scripts stand for the ready programs of kits. A test is one number, ten times its seed. The right
// answer is that number and scores one more. Any other is wrong, for a reason that ends in a number.
const (
	sh     = "#!/bin/sh\n"
	gen    = sh + `read seed < "$1" && mkdir -p in && echo ${seed}0 > in/0000.txt`
	reads  = sh + `read n < "$1"; read answer < "$2"` + "\n"
	right  = `[ "$answer" = "$n" ]`
	vis    = reads + `echo "<p>$answer" > vis.html; if ` + right + `; then echo "Score = $((n+1))"; else echo "Not 77"; echo "Score = 0"; fi`
	plays  = `answer=$(echo $n | "$@") || exit 1; echo $answer` + "\n"
	judges = `if ` + right + `; then echo "Score = $((n+1))"; else echo "Not 77"; echo "Score = 0"; fi >&2`
	tester = sh + "read n\n" + plays + judges
)

type contents = map[string]string

func TestKitsOfEveryHabit(t *testing.T) {
	tests := map[string]struct {
		files       contents
		picture     string
		interactive bool
		warning     string
	}{
		"usual":           {files: contents{"gen": gen, "vis": vis, "seeds.txt": "4\n", "in/0000.txt": "40\r\n"}, picture: "vis.html"},
		"in a bin folder": {files: contents{"bin/gen": gen, "bin/vis": vis}, picture: "vis.html"},
		"built by cargo":  {files: contents{"target/release/gen": gen, "target/release/vis": vis}, picture: "vis.html"},
		"beside programs for Windows": {
			files: contents{"linux/gen": gen, "linux/vis": vis, "win/gen.exe": "MZ", "win/vis.exe": "MZ"}, picture: "vis.html"},
		"seeds on standard input, a bare score, and no picture of a wrong answer": {picture: "out.svg", files: contents{
			"gen":      sh + `while read seed; do echo ${seed}0 > in/0000.txt; done`,
			"vis.html": `<img src="out.svg">`,
			"vis":      reads + `if ` + right + `; then echo $((n+1)); echo "<svg/>" > out.svg; else echo "Not 77" >&2; echo 0; fi`}},
		"the seed as an argument": {picture: "vis.html", files: contents{
			"gen": sh + `case $1 in *[!0-9]*|"") echo 10;; *) echo ${1}0;; esac`, "vis": vis}},
		"the reason after the score": {files: contents{
			"gen": gen, "vis": reads + `if ` + right + `; then echo "Score = $((n+1))"; else echo "Score = 0"; echo "Not 77"; fi`}},
		"the reason after a bare score": {files: contents{
			"gen": gen, "vis": reads + `if ` + right + `; then echo $((n+1)); else echo 0; echo "Not 77"; fi`}},
		"no score for a wrong answer": {files: contents{
			"gen": gen, "vis": reads + `if ` + right + `; then echo "Score = $((n+1))" >&2; else echo "Not 77"; fi`}},
		"a bare score, and none for a wrong answer": {files: contents{
			"gen": gen, "vis": reads + `if ` + right + `; then echo $((n+1)); else echo "Not 77" >&2; exit 1; fi`}},
		"a wrong answer scores -1": {files: contents{
			"gen": gen, "vis": reads + `if ` + right + `; then echo "Score = $((n+1))"; else echo "Not 77"; echo "Score = -1"; fi`}},
		"a vis that only draws": {files: contents{"gen": gen, "vis": sh + "echo done", "score": vis}, picture: "vis.html"},
		"no generator":          {files: contents{"vis": vis, "in/0003.txt": "30\n"}, picture: "vis.html", warning: "no generator"},
		"a generator that wants more": {picture: "vis.html", warning: "needs --problem", files: contents{
			"gen": sh + "echo needs --problem; exit 2", "vis": vis, "in/0003.txt": "30\n"}},
		"ready tests that are not the generator's": {picture: "vis.html", warning: "for seed 4", files: contents{
			"gen": gen, "vis": vis, "seeds.txt": "4\n", "in/0000.txt": "41\n"}},
		"interactive": {files: contents{"gen": gen, "vis": vis, "tester": tester}, picture: "vis.html", interactive: true},
		"a tester that takes the test's file": {interactive: true, files: contents{
			"gen": gen, "tester": sh + `[ $# -ge 2 ] || { echo Usage; exit; }; read n < "$1"; shift` + "\n" + plays + judges}},
		"figures after the score, and no score on failure": {interactive: true, files: contents{
			"gen": gen, "vis": reads,
			"tester": sh + "read n\n" + plays + `if ` + right + `; then printf 'Score = %d\nCost = 5\n9\n' $((n+1)); else printf 'Not 77\n12\n'; fi >&2`}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "my contest")
			project, err := start(t, dir, zipOf(t, "tools/", test.files))
			if err != nil {
				t.Fatal(err)
			}
			if warnings := strings.Join(project.Warnings, "\n"); !strings.Contains(warnings, test.warning) || (warnings == "") != (test.warning == "") {
				t.Errorf("the warnings are %q, want %q", warnings, test.warning)
			}
			config, err := contest.Load(dir)
			if err != nil {
				t.Fatal(err)
			}
			if project.Judge != "atcoder" || project.Interactive != test.interactive || config.Picture != test.picture {
				t.Errorf("got %+v with\n%s", project, read(t, filepath.Join(dir, contest.File)))
			}
			good, bad := solve(t, config, `read n; echo "Score = 5" >&2; echo $n`), solve(t, config, `read n; echo "Score = 5" >&2; echo 8`)
			if good.Verdict != result.OK || good.Score != 31 {
				t.Errorf("the right answer to seed 3 is %s with %v: %s", good.Verdict, good.Score, good.Reason)
			}
			if bad.Verdict != result.Invalid || !strings.Contains(bad.Reason, "Not 77") {
				t.Errorf("a wrong answer is %s with %v: %s", bad.Verdict, bad.Score, bad.Reason)
			}
		})
	}
}

// A tester that cannot be called must not leave the scoring to vis, which would show the solver the hidden data.
func TestAStrangeTesterStaysTheJudge(t *testing.T) {
	dir := t.TempDir()
	project, err := start(t, dir, zipOf(t, "", contents{"gen": gen, "vis": vis, "tester": sh + "echo Usage: tester --run COMMAND"}))
	if err != nil || !project.Interactive || len(project.Warnings) != 1 || !strings.Contains(project.Warnings[0], "--run COMMAND") {
		t.Errorf("got %+v, error %v", project, err)
	}
}

func TestRefusedKitsLeaveNothing(t *testing.T) {
	usual := func(name, text string) contents { return contents{"tools/gen": gen, "tools/vis": vis, name: text} }
	crate := contents{"Cargo.toml": "[[bin]]\r\nname = \"gen\"\r\npath = \"src/gen.rs\"\r\n", "src/gen.rs": "#![allow(unused)]"}
	damaged := zipOf(t, "", usual("tools/x", "some of the kit's words"))
	if err := os.WriteFile(damaged, []byte(strings.Replace(read(t, damaged), "words", "wards", 1)), 0o644); err != nil {
		t.Fatal(err)
	}
	tests := []struct{ kit, want string }{
		{zipOf(t, "", usual("../outside", "")), "outside the project"},
		{zipOf(t, "", usual("tools/../../outside", "")), "outside the project"},
		{zipOf(t, "", usual(`tools\..\..\outside`, "")), "outside the project"},
		{zipOf(t, "", usual(filepath.Join(t.TempDir(), "outside"), "")), "outside the project"},
		{zipOf(t, "", usual("other/gen", gen)), "more than one kit, such as other and tools"},
		{zipOf(t, "", usual("tools/gen", "#!/no/such/shell\n")), "/no/such/shell"},
		{zipOf(t, "tools/", contents{"gen.exe": "MZ", "vis.exe": "MZ"}), "for Windows"},
		{zipOf(t, "", contents{"README.md": ""}), "no gen, vis or tester"},
		{zipOf(t, "tools/", crate), "install Rust"},
		{zipOf(t, "", contents{"META-INF/MANIFEST.MF": ""}), "install a Java runtime"},
		{zipOf(t, "", contents{"tester.jar": "", "Example.java": ""}), "install a Java runtime"},
		{damaged, "checksum"},
		{filepath.Join(folderWith(t, "tools.zip"), "tools.zip"), "no zip"},
		{filepath.Join(t.TempDir(), "tools.zip"), "no such file"},
	}
	t.Setenv("PATH", "")
	for _, test := range tests {
		parent := t.TempDir()
		if _, err := start(t, filepath.Join(parent, "contest"), test.kit); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("the error is %v, want %q", err, test.want)
		}
		if left, _ := os.ReadDir(parent); len(left) > 0 {
			t.Errorf("%s is left after %q", left[0].Name(), test.want)
		}
	}
}

func TestLinksLeadNoFileOutOfTheProject(t *testing.T) {
	outside, files := t.TempDir(), contents{"gen": gen, "vis": vis, "link/file": ""}
	linked := t.TempDir()
	if err := os.Symlink(outside, filepath.Join(linked, "tools")); err != nil {
		t.Fatal(err)
	}
	if _, err := start(t, linked, zipOf(t, "", files)); err == nil {
		t.Error("the kit was copied through the project's link")
	}
	files["link"] = linkTo + outside
	if _, err := start(t, t.TempDir(), zipOf(t, "", files)); err != nil {
		t.Error(err)
	}
	if written := list(t, outside); written != nil {
		t.Errorf("%q is outside", written)
	}
}

func TestAKitThatWasUnpackedInTheProject(t *testing.T) {
	files := contents{"gen": gen, "vis": vis}
	unpacked := func() string {
		dir := folderWith(t, "tools/notes")
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(dir, "tools", name), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		return dir
	}
	for _, kit := range []func(dir string) string{
		func(dir string) string { return dir },
		func(dir string) string { return filepath.Join(dir, "tools") },
		func(string) string { return zipOf(t, `tools\`, files) },
	} {
		dir := unpacked()
		if _, err := start(t, dir, kit(dir)); err != nil {
			t.Error(err)
		} else if got := list(t, filepath.Join(dir, "tools")); !slices.Equal(got, []string{"gen", "notes", "vis"}) {
			t.Errorf("tools holds %q", got)
		}
	}
	dir := unpacked()
	_, err := start(t, dir, zipOf(t, "", contents{"a": "", "gen": gen, "vis": vis + " "}))
	if got := list(t, dir); err == nil || !strings.Contains(err.Error(), "vis is in the way") || len(got) != 3 || read(t, filepath.Join(dir, "tools/vis")) != vis {
		t.Errorf("with another vis there, the error is %v, and the folder holds %q", err, got)
	}
}

func TestSkeletonsCompile(t *testing.T) {
	for _, files := range []contents{{"gen": gen, "vis": vis}, {"gen": gen, "tester": tester}} {
		dir := t.TempDir()
		if _, err := start(t, dir, zipOf(t, "", files)); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command("go", "-C", dir, "build", "-o", os.DevNull, "./cmd/solver").CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	}
}

func start(t *testing.T, dir, kit string) (Project, error) {
	return Start(t.Context(), dir, Options{Kit: kit, Goal: contest.Max, TimeLimit: time.Minute, Notef: t.Logf})
}

// solve grades a shell script as the solver, on seed 3.
func solve(t *testing.T, config *contest.Config, script string) result.Result {
	t.Helper()
	p, err := problem.Open(config)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	worker := &dispatch.Local{Program: build.Program{Path: filepath.Join(t.TempDir(), "solver")}}
	if err := os.WriteFile(worker.Program.Path, []byte(sh+script), 0o755); err != nil {
		t.Fatal(err)
	}
	if worker.Tester, err = p.Tester(t.Context()); err != nil {
		t.Fatal(err)
	}
	test, err := p.Generate(t.Context(), 3)
	if err != nil {
		t.Fatal(err)
	}
	result, err := dispatch.Attempt(t.Context(), p, worker, dispatch.Job{Seed: 3, Test: test, Limit: config.TimeLimit})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// linkTo begins the contents of a file that zipOf makes a symbolic link.
const linkTo = "link to "

// zipOf writes a zip without permissions, as Windows does, and returns its path.
func zipOf(t *testing.T, prefix string, files contents) string {
	t.Helper()
	var data bytes.Buffer
	z := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: prefix + name}
		text, link := strings.CutPrefix(files[name], linkTo)
		if link {
			header.SetMode(fs.ModeSymlink | 0o777)
		}
		w, err := z.CreateHeader(header)
		if err != nil {
			t.Fatal(err)
		}
		w.Write([]byte(text))
	}
	path := filepath.Join(t.TempDir(), "tools.zip")
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
