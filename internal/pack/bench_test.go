package pack

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"
)

// realCode makes the module of testdata/packcases/README.md: 280 KB of the standard library and a
// driver. With more copies, each has packages of its own, and main runs them all.
func realCode(t testing.TB, copies int) (dir string) {
	t.Helper()
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	version, _, _ := strings.Cut(strings.TrimPrefix(runtime.Version(), "go"), " ")
	archive := &txtar.Archive{Files: []txtar.File{{Name: "go.mod", Data: []byte("module example.com/m\n\ngo " + version + "\n")}}}
	add := func(name, from string, replacer *strings.Replacer) {
		data, err := os.ReadFile(from)
		if err != nil {
			t.Fatal(err)
		}
		archive.Files = append(archive.Files, txtar.File{Name: name, Data: []byte(replacer.Replace(string(data)))})
	}
	for i := range copies {
		folder, driver := "", []string{}
		if i > 0 {
			folder, driver = fmt.Sprintf("copy%d/", i), []string{"package main", "package driver", "func main", "func init"}
			archive.Files = append(archive.Files, txtar.File{
				Name: fmt.Sprintf("copy%d.go", i),
				Data: fmt.Appendf(nil, "package main\n\nimport _ \"example.com/m/copy%d\"\n", i),
			})
		}
		root := `"example.com/m/` + folder
		add(folder+"main.go", "testdata/packcases/driver.go.txt", strings.NewReplacer(append(driver, `"example.com/m/`, root)...))
		for _, pkg := range []string{"regexp", "regexp/syntax", "compress/flate", "text/tabwriter"} {
			names, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(goroot)), "src", pkg, "*.go"))
			for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
				add(folder+pkg+"/"+filepath.Base(name), name, strings.NewReplacer(`"regexp/syntax"`, root+`regexp/syntax"`))
			}
		}
	}
	return unpack(t, archive).dir
}

func TestRealCode(t *testing.T) {
	t.Parallel()
	dir := realCode(t, 1)
	result, err := Pack(t.Context(), ".", Options{Dir: dir, Minify: Max})
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Source) > 80_000 {
		t.Errorf("the minified file has %d bytes, want at most 80000", len(result.Source))
	}
	if !bytes.Contains(result.Source, []byte("// Copyright 2009 The Go Authors. All rights reserved.\n// Use of")) {
		t.Error("the minified file has lost the licence notices")
	}
	if got, want := runAlone(t, "go", result.Source, ""), goRun(t, "go", dir, ".", ""); got != want {
		t.Errorf("the minified program prints\n%s\nwant\n%s", got, want)
	}
}

// A cost is what one command took.
type cost struct {
	wall, cpu time.Duration // the latter with its subprocesses
	peak      int64         // its largest process, in bytes; 0 if the system does not say
}

func measure(b *testing.B, dir string, args ...string) cost {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = dir
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", args, err, out)
	}
	return cost{time.Since(start), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), peakMemory(cmd.ProcessState)}
}

// edit changes the code in a file, in a way that no cache has seen.
func edit(b *testing.B, path string) {
	data, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	data, _, _ = bytes.Cut(data, []byte("\nvar edited"))
	writeFile(b, path, fmt.Appendf(data, "\nvar edited = int64(%d)\n\nfunc init() { edited++ }\n", time.Now().UnixNano()))
}

// medians returns the middle times, in milliseconds.
func medians(costs []cost) (wall, cpu float64) {
	slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.wall, b.wall) })
	wall = costs[len(costs)/2].wall.Seconds() * 1000
	slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.cpu, b.cpu) })
	return wall, costs[len(costs)/2].cpu.Seconds() * 1000
}

// BenchmarkAfterEdit runs the pack command and go build by turns, each after the same edit.
func BenchmarkAfterEdit(b *testing.B) {
	out := b.TempDir()
	command, packed := filepath.Join(out, "pack.exe"), filepath.Join(out, "main.go")
	measure(b, ".", "go", "build", "-o", command, "quench/cmd/pack")
	for _, run := range []struct {
		copies       int
		file, minify string
	}{
		{1, "main.go", "off"}, {1, "main.go", "max"}, {1, "regexp/regexp.go", "max"},
		{2, "main.go", "max"}, {5, "main.go", "max"}, {10, "main.go", "max"},
	} {
		b.Run(fmt.Sprintf("size=%dx/edit=%s/minify=%s", run.copies, filepath.Base(run.file), run.minify), func(b *testing.B) {
			dir := realCode(b, run.copies)
			pack := []string{command, "--minify", run.minify, "-o", packed}
			build := []string{"go", "build", "-o", filepath.Join(out, "built.exe"), "."}
			peak := measure(b, dir, pack...).peak
			if run.copies == 1 {
				measure(b, dir, build...)
			}
			var packs, builds []cost
			for b.Loop() {
				edit(b, filepath.Join(dir, run.file))
				if packs = append(packs, measure(b, dir, pack...)); run.copies == 1 {
					builds = append(builds, measure(b, dir, build...))
				}
			}
			source, err := os.ReadFile(packed)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(source)), "bytes")
			b.ReportMetric(float64(peak>>20), "peak-MB")
			wall, cpu := medians(packs)
			b.ReportMetric(wall, "wall-ms")
			b.ReportMetric(cpu, "cpu-ms")
			if builds != nil {
				buildWall, buildCPU := medians(builds)
				b.ReportMetric(wall/buildWall, "wall/build")
				b.ReportMetric(cpu/buildCPU, "cpu/build")
			}
		})
	}
}

// BenchmarkPack is for profiling.
func BenchmarkPack(b *testing.B) {
	dir := realCode(b, 1)
	for name, mode := range map[string]Minify{"off": Off, "max": Max} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Pack(b.Context(), ".", Options{Dir: dir, Minify: mode}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkManyProblems runs the pack command by turns on one problem and on 30 that share a library: either
// 1,000 generic stacks, of which each problem keeps one, or the real code, of which each keeps much.
// The mixed problems add one of six calls to the latter, so they need six different sets of polyfills.
func BenchmarkManyProblems(b *testing.B) {
	const stack = `
// Stack@ is last in, first out.
type Stack@[T any] struct{ items []T }

func (s *Stack@[T]) Push(x T) { s.items = append(s.items, x) }

func (s *Stack@[T]) Pop() (top T) {
	top, s.items = s.items[len(s.items)-1], s.items[:len(s.items)-1]
	return top
}
`
	problems := map[string]string{
		"stacks": `import "example.com/m/lib"; func main() { s := new(lib.Stack@[int]); s.Push(@); fmt.Println(s.Pop()) }`,
		"real": `import ("example.com/m/compress/flate"; "example.com/m/regexp"; "example.com/m/text/tabwriter")
func main() { fmt.Println(@, regexp.QuoteMeta("."), flate.BestSpeed, tabwriter.Debug) }`,
		"mixed": `import ("example.com/m/compress/flate"; "example.com/m/regexp"; "example.com/m/text/tabwriter"; "slices"; "sort")
func main() { x := []int{@}; sort.Ints(x); slices.Reverse(x); #; fmt.Println(x, regexp.QuoteMeta("."), flate.BestSpeed, tabwriter.Debug) }`,
	}
	calls := []string{"", "sort.Slice(x, nil)", "slices.SortFunc(x, nil)", "slices.Repeat(x, 2)", "slices.Backward(x)", "slices.Chunk(x, 2)"}
	numbered := func(text string, i int) string {
		return strings.NewReplacer("@", fmt.Sprint(i), "#", calls[i%len(calls)]).Replace(text)
	}
	dir, command := realCode(b, 1), filepath.Join(b.TempDir(), "pack.exe")
	measure(b, ".", "go", "build", "-o", command, "quench/cmd/pack")
	library := []byte("package lib\n")
	for i := range 1000 {
		library = append(library, numbered(stack, i)...)
	}
	writeFile(b, filepath.Join(dir, "lib", "lib.go"), library)
	for name, problem := range problems {
		b.Run(name, func(b *testing.B) {
			for i := range 30 {
				writeFile(b, filepath.Join(dir, name, fmt.Sprint("p", i), "main.go"), []byte(`package main; import "fmt"; `+numbered(problem, i)))
			}
			var out string
			pack := func(pattern string) cost {
				out = b.TempDir()
				return measure(b, dir, command, "./"+name+pattern, "--judge", "codeforces", "-o", filepath.Join(out, "{path}.go"))
			}
			pack("/p0")
			var one, all []cost
			for b.Loop() {
				one, all = append(one, pack("/p0")), append(all, pack("/..."))
			}
			source, err := os.ReadFile(filepath.Join(out, name, "p29.go"))
			if err != nil {
				b.Fatal(err)
			}
			oneWall, oneCPU := medians(one)
			allWall, allCPU := medians(all)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(source)), "bytes")
			b.ReportMetric(allWall/oneWall, "wall/one")
			b.ReportMetric(allCPU/oneCPU, "cpu/one")
		})
	}
}
