package probe

import (
	"bytes"
	"cmp"
	"context"
	"debug/buildinfo"
	_ "embed"
	"encoding/binary"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"

	"quench/internal/runner/build"
)

//go:embed profiler.go.txt
var profiler []byte

// Profiled is the Builder of a Go program that reports a CPU profile.
type Profiled struct {
	build.Go
}

// Build adds the profiler to the program's main package.
func (p Profiled) Build(ctx context.Context, target build.Platform, dir string) (build.Program, error) {
	g, err := p.WithFiles(ctx, dir, map[string][]byte{"0quench_profiler.go": profiler, "0quench_exit_hook.go": ExitHook("main")})
	if err != nil {
		return build.Program{}, err
	}
	g.Linkname = true
	return g.Build(ctx, target, dir)
}

// A Profile sums the reports of the profiler. The zero Profile is empty.
type Profile struct {
	sum *profile.Profile
}

// Add adds one job's report, without the samples of the profiler's own work.
func (p *Profile) Add(report []byte) error {
	var parts []*profile.Profile
	if p.sum != nil {
		parts = append(parts, p.sum)
	}
	for len(report) >= 4 {
		size, rest := int64(binary.BigEndian.Uint32(report)), report[4:]
		if size > int64(len(rest)) { // the solver was killed as it wrote
			break
		}
		report = rest[size:]
		if size == 0 { // the solver has stopped the profile itself
			continue
		}
		part, err := profile.ParseData(rest[:size])
		if err != nil {
			return fmt.Errorf("cannot read the solver's profile: %w", err)
		}
		part.Sample = slices.DeleteFunc(part.Sample, func(s *profile.Sample) bool { return slices.ContainsFunc(stack(s), isProfiler) })
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		return nil
	}
	sum, err := profile.Merge(parts)
	if err == nil {
		p.sum = sum
	}
	return err
}

func isProfiler(f *profile.Function) bool {
	return strings.HasPrefix(f.Name, "runtime/pprof.profileWriter") || strings.HasPrefix(f.Name, "main.quenchProfile")
}

// stack returns a sample's functions, the innermost first, and inlined ones too.
func stack(s *profile.Sample) []*profile.Function {
	var functions []*profile.Function
	for _, location := range s.Location {
		for _, line := range location.Line {
			functions = append(functions, line.Function)
		}
	}
	return functions
}

// TrimModule names the files of a program's own module by their paths in it, by which pprof and editors find them.
func (p *Profile) TrimModule(program build.Program) {
	info, err := buildinfo.ReadFile(program.Path)
	if err != nil || p.sum == nil {
		return
	}
	for _, f := range p.sum.Function {
		f.Filename = strings.TrimPrefix(f.Filename, info.Main.Path+"/")
	}
}

// A Function is the processor time of one function: Flat in its own code, and Cumulative with all that it calls.
type Function struct {
	Name             string
	File             string
	Line             int64
	Flat, Cumulative time.Duration
}

// Functions returns all that were sampled, the hottest first, and their total time.
func (p *Profile) Functions() (hottest []Function, total time.Duration) {
	if p.sum == nil {
		return nil, 0
	}
	byName := make(map[string]Function)
	for _, s := range p.sum.Sample {
		spent := time.Duration(s.Value[len(s.Value)-1]) // a count of samples, and then nanoseconds
		total += spent
		seen := make(map[string]bool) // a recursive function counts once
		for i, fn := range stack(s) {
			f := cmp.Or(byName[fn.Name], Function{Name: fn.Name, File: fn.Filename, Line: fn.StartLine})
			if i == 0 {
				f.Flat += spent
			}
			if !seen[fn.Name] {
				f.Cumulative += spent
			}
			byName[fn.Name], seen[fn.Name] = f, true
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b Function) int {
		return cmp.Or(cmp.Compare(b.Flat, a.Flat), cmp.Compare(b.Cumulative, a.Cumulative), cmp.Compare(a.Name, b.Name))
	}), total
}

// Encode returns the file that `go tool pprof` reads, or nil if nothing was reported.
func (p *Profile) Encode() ([]byte, error) {
	if p.sum == nil {
		return nil, nil
	}
	for _, m := range p.sum.Mapping { // or pprof would look for names in the program, which is gone
		m.File, m.HasFunctions = path.Base(m.File), true
	}
	var file bytes.Buffer
	err := p.sum.Write(&file)
	return file.Bytes(), err
}
