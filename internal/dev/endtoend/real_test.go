//go:build linux

package endtoend

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

var peer = flag.String("peer", "", "a command that tunes with public libraries, given DIR, cma or tpe, and SEED")

// A realCase is a real solver with good constants, to be perturbed.
type realCase struct {
	name      string
	assemble  func(b *testing.B) project
	perturbed []string // patterns; the other constants are held
	// Each of the perturbations says which way the constants move, in order.
	perturbations []string
}

// The first four guided the design of the search, so figures come from the others.
var perturbations = []string{
	"--+-++++--+-++-+---+----+-+--++-+--+--+--+-++-++++-+-+++",
	"-----++---++++---+++++------+--+-+++--+-++-+++++++++-+-+",
	"--+---++--+++--------+-++-+++-+---+---+++++-+-+-+--++--+",
	"-+--+----++--+---+--++--+-+-++---++---++-+++++--++---+++",
	"-+-+-++--+---++++----+-++-+---++-++--++--+----+++-+---+-",
	"-+++--++----+-+++++-++-++-----+++-----+--+--++-+--++++--",
	"-+-++++++--+----+++--+--+++---+++++----+-++-+-++++--+-+-",
	"-+---++--++--+-+-+------+---+-+++---+-----++-+-+++--+---",
}

var realCases = []realCase{
	{"scluster56", scluster, []string{"Attempt*", "R*", "E*"}, perturbations},
	{"scluster14", scluster, strings.Fields(`ElasticHot* ElasticCold* ElasticFoundersSparse ElasticBond ElasticGapsSparse
		ElasticGapShape ElasticBid ElasticMoves ExactShareSparse ExactHotSparse ExactHotDense ExactColdDense`),
		[]string{"--+-++++--+-++", "---+-++---++++"}},
	{"anneal", tour("anneal"), nil, perturbations},
	{"beam", tour("beam"), nil, perturbations},
}

// BenchmarkRealSolvers perturbs the constants of real solvers, and reports by how many percent
// they cost more than before after a study of 2000 runs.
func BenchmarkRealSolvers(b *testing.B) {
	tuners := []string{"none", "quench"}
	if *peer != "" {
		tuners = append(tuners, "cma", "tpe")
	}
	for _, c := range realCases {
		for _, tuner := range tuners {
			for i, perturbation := range c.perturbations {
				b.Run(fmt.Sprintf("%s/%s/%d", c.name, tuner, i+1), func(b *testing.B) {
					p := c.assemble(b)
					p.output(nil, "go", "build", "-buildvcs=false", "-o", "bin/", "./gen", "./score", "./solve")
					p.perturb(c.perturbed, perturbation)
					p.tuneWith(tuner, strconv.Itoa(i+1))
					p.output(nil, "go", "build", "-buildvcs=false", "-o", "bin/tuned", "./solve")
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(p.grade("bin/tuned", "bin/solve"), "%left")
				})
			}
		}
	}
}

// scluster is this entry's solver as it was released, on one case for 40 ms.
func scluster(b *testing.B) project {
	p := copyProject(b, "../../../testdata/realcase/scluster")
	repository := project{t: b, dir: "../../.."}
	archive := repository.output(nil, "git", "archive", "cf56366", "pkg/anneal", "pkg/scluster", "pkg/solver", "internal/textfile", "tuned")
	p.output(archive, "tar", "-x", "--exclude=*_test.go")
	return p
}

// tour is a solver of testdata/realcase/tour, with the packages that new projects get.
func tour(solver string) func(*testing.B) project {
	return func(b *testing.B) project {
		p := copyProject(b, "../../../testdata/realcase/tour")
		for to, from := range map[string]string{".": "testdata/realcase/" + solver, "pkg/anneal": "pkg/anneal", "pkg/beam": "pkg/beam"} {
			p.check(os.CopyFS(filepath.Join(p.dir, to), os.DirFS("../../../"+from)))
		}
		p.writeSource()
		return p
	}
}

// perturb moves some constants a fifth of their ranges, and makes the moved values the defaults.
func (p project) perturb(patterns []string, ways string) {
	set, err := params.Load(p.dir)
	p.check(err)
	perturbed, err := set.Space.Select(patterns)
	p.check(err)
	var space []byte
	for _, c := range set.Space {
		value := set.Values[c.Name]
		if i := slices.Index(perturbed.Names(), c.Name); i >= 0 {
			place, step := c.Position(value), map[byte]float64{'+': 0.2, '-': -0.2}[ways[i]]
			if place+step < 0 || place+step > 1 {
				step = -step
			}
			value = c.At(place + step)
		} else {
			c.Min, c.Max = value, value
		}
		space = fmt.Appendf(space, "[%s]\ndefault = %v\nmin = %v\nmax = %v\nlog = %t\n", c.Name, value, c.Min, c.Max, c.Log)
		if c.Int {
			space = append(space, "type = \"int\"\n"...)
		}
	}
	p.check(os.WriteFile(filepath.Join(p.dir, params.SpaceFile), space, 0o666))
	p.check(os.RemoveAll(filepath.Join(p.dir, params.BestFile)))
	p.writeSource()
}

func (p project) writeSource() {
	set, err := params.Load(p.dir)
	p.check(err)
	source, err := set.Source(nil)
	p.check(err)
	p.check(os.WriteFile(filepath.Join(p.dir, params.SourceFile), source, 0o666))
	config, err := contest.Find(p.dir)
	p.check(err)
	p.check(os.WriteFile(filepath.Join(p.dir, params.LimitFile), params.LimitSource(config.TimeLimit), 0o666))
}

func (p project) tuneWith(tuner, seed string) {
	switch tuner {
	case "none":
	case "quench":
		p.output(nil, "local", "tune", "--runs", "2000", "--seed", seed)
	default:
		p.output(nil, append(strings.Fields(*peer), p.dir, tuner, seed)...)
	}
}

// grade returns by how many percent a solver costs more than a reference. They answer by turns, on seeds that no study uses.
func (p project) grade(solver, reference string) float64 {
	totals, turns := make(map[string]float64), []string{solver, reference}
	for seed := -1000; seed < 0; seed++ {
		test := p.output(nil, "bin/gen", strconv.Itoa(seed))
		p.check(os.WriteFile(filepath.Join(p.dir, "in"), test, 0o666))
		for _, program := range turns {
			p.check(os.WriteFile(filepath.Join(p.dir, "out"), p.output(test, program), 0o666))
			score, err := strconv.ParseFloat(strings.TrimSpace(string(p.output(nil, "bin/score", "in", "out"))), 64)
			p.check(err)
			totals[program] += score
		}
		slices.Reverse(turns)
	}
	return 100 * (totals[solver]/totals[reference] - 1)
}

// output runs a command in the project, however long that takes.
func (p project) output(input []byte, args ...string) []byte {
	p.t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stderr = p.dir, append(os.Environ(), p.env...), bytes.NewReader(input), &stderr
	out, err := cmd.Output()
	if err != nil {
		p.t.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	return out
}

func (p project) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}
