//go:build linux

package endtoend

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"quench/internal/dev/classic"
	"quench/internal/observe/advice"
	"quench/internal/results/stats"
	"quench/internal/settings/params"
)

// An adviceCase is a tuned solver, and the patterns of the parameters that are its temperatures.
type adviceCase struct {
	assemble     func(b *testing.B) project
	temperatures []string
}

func adviceCases() map[string]adviceCase {
	cases := map[string]adviceCase{
		"starter":        {tunedStarter, []string{"*Temp"}},
		"entry-ahc039":   {example("ahc039"), []string{"*Heat", "*Start", "*End"}},
		"entry-scluster": {entry, []string{"*Hot", "*Cold"}},
	}
	for name := range classic.Problems {
		cases["classic-"+name] = adviceCase{classicProject(name), []string{"*"}}
	}
	return cases
}

// BenchmarkAdvice multiplies all temperatures of a tuned solver by 10, and by 0.1, and follows the advice of one observed run.
// It reports by how many percent each is behind the tuned solver, in races on other seeds, and the notes that the tuned one gets.
func BenchmarkAdvice(b *testing.B) {
	cases := adviceCases()
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		b.Run(name, func(b *testing.B) {
			p := cases[name].assemble(b)
			set, temperatures := p.widen(cases[name].temperatures)
			p.output(nil, "local", "run", "--name", "tuned", "--seeds", "1")
			notes := p.run(nil, "--observe", "--seeds", "1-10").Observation.Advice.Notes
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(notes)), "notes-if-tuned")
			for way, factor := range map[string]float64{"hot": 10, "cold": 0.1} {
				var spoiled []string
				for _, t := range temperatures {
					spoiled = append(spoiled, t.Name+"="+params.Format(factor*set.Values[t.Name]))
				}
				race := func(assignments []string) float64 {
					against := p.run(assignments, "--against", "tuned", "--seeds", "101-140").Against
					if against.Goal == "max" {
						return -against.Percent.Mean
					}
					return against.Percent.Mean
				}
				lost := race(spoiled)
				left, advised := lost, p.run(spoiled, "--observe", "--seeds", "1-10").Observation.Advice.Set
				if len(advised) > 0 {
					left = race(advised)
				}
				b.ReportMetric(lost, "%lost-"+way)
				b.ReportMetric(left, "%left-"+way)
			}
		})
	}
}

type adviceRun struct {
	Observation struct{ Advice advice.Advice }
	Against     struct {
		Goal    string
		Percent stats.Estimate
	}
}

func (p project) run(assignments []string, args ...string) (doc adviceRun) {
	for _, assignment := range assignments {
		args = append(args, "--set", assignment)
	}
	p.check(json.Unmarshal(p.output(nil, append([]string{"local", "run", "--json"}, args...)...), &doc))
	return doc
}

// widen lifts the ranges of some parameters, and returns all the constants and those.
func (p project) widen(patterns []string) (*params.Set, params.Space) {
	set, err := params.Load(p.dir)
	p.check(err)
	chosen, err := set.Space.Select(patterns)
	p.check(err)
	space, err := os.ReadFile(filepath.Join(p.dir, params.SpaceFile))
	p.check(err)
	for _, part := range chosen.Declarations() {
		bounds := regexp.MustCompile(`(?s)(\[` + part[0].Declared() + `\]\n.*?)\nmin = [^\n]*\nmax = [^\n]*`)
		space = bounds.ReplaceAll(space, []byte("$1\nmin = 1e-6\nmax = 1e9"))
	}
	p.write(params.SpaceFile, string(space))
	return set, chosen
}

func (p project) copyIn(folders ...string) project {
	for _, folder := range folders {
		p.check(os.CopyFS(filepath.Join(p.dir, folder), os.DirFS("../../../"+folder)))
	}
	return p
}

func example(name string) func(*testing.B) project {
	return func(b *testing.B) project { return copyProject(b, "../../../examples/"+name) }
}

// entry is this repository's.
func entry(b *testing.B) project {
	p := project{t: b, dir: b.TempDir()}.copyIn("pkg", "tuned", "cmd/solver")
	p.write("go.mod", "module quench\n\ngo 1.24\n")
	p.write("contest.toml", "problem = \"scluster\"\nsolver = \"./cmd/solver\"\ntime_limit = \"5s\"\n")
	return p
}

// tunedStarter has the moves that a study found, and then the best temperatures on a grid.
func tunedStarter(b *testing.B) project {
	p := project{t: b, dir: b.TempDir()}
	p.output(nil, "local", "init", ".")
	space, err := os.ReadFile(filepath.Join(p.dir, params.SpaceFile))
	p.check(err)
	best := strings.NewReplacer("default = 300\n", "default = 60\n", "default = 20\n", "default = 6\n", "default = 0.5\n", "default = 0.85\n", "default = 40\n", "default = 177\n")
	p.write(params.SpaceFile, best.Replace(string(space)))
	return p
}

// classicProject is a solver that makes its own instance from the seed, and prints its cost.
func classicProject(name string) func(*testing.B) project {
	return func(b *testing.B) project {
		p := project{t: b, dir: b.TempDir()}.copyIn("pkg/anneal", "internal/dev/classic")
		p.check(os.Mkdir(filepath.Join(p.dir, params.Dir), 0o777))
		p.write("go.mod", "module quench\n\ngo 1.24\n")
		p.write("contest.toml", strings.Join([]string{
			`solver = "."`, `goal = "min"`, `time_limit = "10s"`, `generate = ["echo", "{seed}"]`, `score = ["cat", "{out}"]`,
		}, "\n"))
		tuned := classic.Problems[name]
		p.write(params.SpaceFile, fmt.Sprintf("[Hot]\ndefault = %v\nmin = 0\nmax = 99\n[Cold]\ndefault = %v\nmin = 0\nmax = 99\n", tuned.From, tuned.To))
		p.write("main.go", fmt.Sprintf(`package main

import ("fmt"; "quench/internal/dev/classic"; "quench/pkg/anneal"; "quench/tuned")

func main() {
	var seed int
	fmt.Scan(&seed)
	fmt.Println(classic.Problems[%q].Solve(seed, anneal.Schedule{From: tuned.Hot, To: tuned.Cold}, nil))
}`, name))
		return p
	}
}
