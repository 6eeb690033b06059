//go:build linux

package endtoend

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

var peer = flag.String("peer", "", "a command that tunes with public libraries, given DIR, cma or tpe, SEED and RUNS")

// A realCase is a real solver with good constants, to be perturbed.
type realCase struct {
	name      string
	assemble  func(b *testing.B) project
	perturbed []string // patterns; the other constants are held
	// Each of the perturbations says which way the constants move, in order.
	perturbations []string
	effort
}

// An effort is the size of a study, and of the grading of its answer.
type effort struct {
	runs, tests int
	repeatable  bool // the solver's score depends only on its constants and the test
}

var (
	timed   = effort{runs: 2000, tests: 1000}
	counted = effort{runs: 1000, tests: 800, repeatable: true}
)

// The first eight guided the design of the search, so figures come from the last four.
var perturbations = []string{
	"--+-++++--+-++-+---+----+-+--++-+--+--+--+-++-++++-+-+++",
	"-----++---++++---+++++------+--+-+++--+-++-+++++++++-+-+",
	"--+---++--+++--------+-++-+++-+---+---+++++-+-+-+--++--+",
	"-+--+----++--+---+--++--+-+-++---++---++-+++++--++---+++",
	"-+-+-++--+---++++----+-++-+---++-++--++--+----+++-+---+-",
	"-+++--++----+-+++++-++-++-----+++-----+--+--++-+--++++--",
	"-+-++++++--+----+++--+--+++---+++++----+-++-+-++++--+-+-",
	"-+---++--++--+-+-+------+---+-+++---+-----++-+-+++--+---",
	"---+++--+-+-+--+++++++-+-++-+-+---+++-+--+++-+++++-+++++",
	"-+-+-++++++-+-++-+++-+-+--+-++--+-+++---+--+++----++-++-",
	"--+-+-+++-++++++-+--+--+--++-++--+-+---++-++++++++---++-",
	"-++--+-+++++--+-++-+-+--++++--++++++++---++-+-+--+--++-+",
}

var realCases = []realCase{
	{"scluster56", scluster, []string{"Attempt*", "R*", "E*"}, perturbations, timed},
	{"scluster14", scluster, strings.Fields(`ElasticHot* ElasticCold* ElasticFoundersSparse ElasticBond ElasticGapsSparse
		ElasticGapShape ElasticBid ElasticMoves ExactShareSparse ExactHotSparse ExactHotDense ExactColdDense`),
		[]string{"--+-++++--+-++", "---+-++---++++"}, timed},
	{"anneal", tour("anneal"), nil, perturbations, timed},
	{"beam", tour("beam"), nil, perturbations, timed},
	{"ahc039", snapshot("ahc039"), nil, perturbations, counted},
	{"ahc058", snapshot("ahc058"), nil, perturbations, counted},
}

// BenchmarkRealSolvers perturbs the constants of real solvers, and reports by how many percent
// they cost more than before after a study, with the standard error of that figure.
func BenchmarkRealSolvers(b *testing.B) {
	tuners := []string{"none", "quench"}
	if *peer != "" {
		tuners = append(tuners, "cma", "tpe")
	}
	for _, c := range realCases {
		g := grader{effort: c.effort, reference: make(map[int]float64)}
		for _, tuner := range tuners {
			for i, perturbation := range c.perturbations {
				b.Run(fmt.Sprintf("%s/%s/%d", c.name, tuner, i+1), func(b *testing.B) {
					p := c.assemble(b)
					p.output(nil, "go", "build", "-buildvcs=false", "-o", "bin/", "./gen", "./score", "./solve")
					p.perturb(c.perturbed, perturbation)
					p.tuneWith(tuner, strconv.Itoa(i+1), c.effort)
					p.output(nil, "go", "build", "-buildvcs=false", "-o", "bin/tuned", "./solve")
					b.ReportMetric(0, "ns/op")
					g.grade(b, p)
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

// snapshot is an entry of examples/ as it was at a fixed commit, with a clock that counts its work, and constants for short runs.
func snapshot(name string) func(*testing.B) project {
	return func(b *testing.B) project {
		p := copyProject(b, "../../../testdata/realcase/entry")
		repository := project{t: b, dir: "../../.."}
		archive := repository.output(nil, "git", "archive", "6553fce:examples/"+name, "go.mod", "pkg", "tuned")
		p.output(archive, "tar", "-x", "--exclude=*_test.go")
		p.check(os.CopyFS(p.dir, os.DirFS("../../../testdata/realcase/"+name)))
		p.output(nil, "git", "init") // within another repository, git apply would skip the patch and say nothing
		p.output(nil, "git", "apply", "work.patch")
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

func (p project) tuneWith(tuner, seed string, e effort) {
	runs := strconv.Itoa(e.runs)
	switch tuner {
	case "none":
	case "quench":
		args := []string{"local", "tune", "--runs", runs, "--seed", seed}
		if e.repeatable {
			args = append(args, "--jobs", "1") // so that the study is repeatable too
		}
		p.output(nil, args...)
	default:
		p.output(nil, append(strings.Fields(*peer), p.dir, tuner, seed, runs)...)
	}
}

// A grader compares a project's bin/tuned with its unperturbed bin/solve, on seeds that no study uses.
type grader struct {
	effort
	reference map[int]float64 // the costs of bin/solve, by seed
}

// An answer is the outcome of one run.
type answer struct {
	cost float64
	cpu  time.Duration
}

// grade reports by how many percent the tuned solver costs more. It also reports the ratio of their processor times,
// which is above 1 if constants have bought score with work that the solver's clock does not count.
func (g grader) grade(b *testing.B, p project) {
	const retimeEvery = 9 // tests; processor times compare only side by side, so a known reference still runs now and then
	var excesses []float64
	var total, tunedCPU, referenceCPU float64
	turns := []string{"bin/tuned", "bin/solve"}
	for seed := -g.tests; seed < 0; seed++ {
		test, answers := p.output(nil, "bin/gen", strconv.Itoa(seed)), make(map[string]answer)
		if _, known := g.reference[seed]; known && g.repeatable && seed%retimeEvery != 0 {
			answers["bin/tuned"] = p.answer("bin/tuned", test)
		} else {
			for _, solver := range turns {
				answers[solver] = p.answer(solver, test)
			}
			slices.Reverse(turns)
			g.reference[seed] = answers["bin/solve"].cost
			tunedCPU += answers["bin/tuned"].cpu.Seconds()
			referenceCPU += answers["bin/solve"].cpu.Seconds()
		}
		excesses, total = append(excesses, answers["bin/tuned"].cost-g.reference[seed]), total+g.reference[seed]
	}
	mean, deviation := stat.MeanStdDev(excesses, nil)
	percent := math.Abs(total) / float64(g.tests) / 100
	b.ReportMetric(mean/percent, "%left")
	b.ReportMetric(stat.StdErr(deviation, float64(g.tests))/percent, "%stderr")
	b.ReportMetric(tunedCPU/referenceCPU, "cpu-ratio")
}

// answer runs a solver on a test, and scores it.
func (p project) answer(solver string, test []byte) answer {
	began := childrenCPU()
	out := p.output(test, solver)
	cpu := childrenCPU() - began
	p.write("in", string(test))
	p.write("out", string(out))
	cost, err := strconv.ParseFloat(strings.TrimSpace(string(p.output(nil, "bin/score", "in", "out"))), 64)
	p.check(err)
	return answer{cost, cpu}
}

// childrenCPU returns the processor time of the child processes that have ended.
func childrenCPU() time.Duration {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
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
