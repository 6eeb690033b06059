// Package problem gives the tools the problem that a contest.toml describes.
// It is the only place where they meet a built-in problem.
package problem

import (
	"context"
	"errors"
	"os"
	"sync"

	"quench/internal/problem/inputs"
	"quench/internal/problem/scluster"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// MaxFile is the size limit of a test or an answer that is read from a file, in bytes.
const MaxFile = inputs.MaxFile

// A Problem is a project's problem, ready for use. Close it afterwards.
type Problem struct {
	contest.Problem
	contest.Presenter
	Goal contest.Goal // empty if the problem is not built in and the file states none

	config *contest.Config
	tools  *tools      // nil for a built-in problem
	inputs *inputs.Set // nil unless the tests are ready files
	notes  *notes

	history History // nil if no answers are kept
	once    sync.Once
	scorer  scorerInUse
	fault   error // of finding scorer
}

var _ dispatch.Problem = (*Problem)(nil)

// Open returns the built-in problem that c names, or else the one that its commands make up.
// A command that is missing is an error only once it is needed; see Complete.
func Open(c *contest.Config) (*Problem, error) {
	p, err := OpenWithoutInputs(c)
	if err != nil {
		return nil, err
	}
	return p, p.OpenInputs()
}

// OpenWithoutInputs is Open for commands on stored results. It reads no file, so it works while the tests or the
// tools are missing. Call OpenInputs before asking for seeds or tests.
func OpenWithoutInputs(c *contest.Config) (*Problem, error) {
	p := &Problem{Goal: c.Goal, config: c, notes: newNotes()}
	switch c.Problem {
	case "":
		p.tools = newTools(c, p.notes)
		p.tools.scorer.tryKept = p.tryKept
		p.Problem, p.Presenter = p.tools, p.tools
	case "scluster":
		if c.Goal == contest.Max {
			return nil, c.Fault("goal", `scluster has a cost, so its goal is "min"; remove goal`)
		}
		p.Problem, p.Presenter, p.Goal = scluster.Problem{}, scluster.Problem{}, contest.Min
	default:
		return nil, c.Fault("problem", `unknown problem %q; "scluster" is built in, and any other leaves out problem and names generate and score`, c.Problem)
	}
	return p, nil
}

// OpenInputs finds the ready tests, if the project has such.
func (p *Problem) OpenInputs() (err error) {
	if p.config.Inputs != "" {
		p.inputs, err = inputs.Open(p.config)
	}
	return err
}

// Default returns the problem outside any project, which is SCLUSTER.
func Default() *Problem {
	p, _ := Open(&contest.Config{Problem: "scluster"})
	return p
}

// Complete checks that c says all that it takes to run seeds and rank their scores.
func Complete(c *contest.Config) error {
	switch {
	case c.Problem != "":
		return nil
	case !c.HasTests():
		return missingGenerate(c)
	case c.Score == nil && c.Tester == nil:
		return missingScore(c)
	case c.Goal == "":
		return c.Fault("goal", `goal is missing; add goal = "min" if lower scores are better, or goal = "max"`)
	}
	return nil
}

// Notify sends the progress of builds, and warnings, to notef. Without one they are dropped.
// Call it before any other method. Notef may be called concurrently.
func (p *Problem) Notify(notef func(format string, args ...any)) {
	if notef != nil {
		p.notes.notef = notef
	}
}

// Prepare builds any tools that need it now, rather than at their first use, and checks that they are there.
func (p *Problem) Prepare(ctx context.Context) error {
	if p.tools == nil {
		return nil
	}
	for _, tool := range []*tool{p.tools.generator, p.tools.scorer, p.tools.tester} {
		if err := tool.prepare(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Generate returns the test of a seed. That is empty if the tester makes its own.
func (p *Problem) Generate(ctx context.Context, seed contest.Seed) ([]byte, error) {
	if p.inputs != nil {
		return p.inputs.Read(seed)
	}
	return p.Problem.Generate(ctx, seed)
}

// Seeds returns, in order, the only seeds that have tests. It is nil if every seed has one.
func (p *Problem) Seeds() []contest.Seed {
	if p.inputs == nil {
		return nil
	}
	return p.inputs.Seeds()
}

// Files returns the name of each ready test by its seed.
func (p *Problem) Files() map[contest.Seed]string {
	files := make(map[contest.Seed]string)
	for _, seed := range p.Seeds() {
		files[seed] = p.inputs.Name(seed)
	}
	return files
}

// CheckSeeds returns an error for the first of the seeds that has no test.
func (p *Problem) CheckSeeds(seeds []contest.Seed) error {
	if p.inputs == nil {
		return nil
	}
	for _, seed := range seeds {
		if err := p.inputs.Check(seed); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the problem's temporary files.
func (p *Problem) Close() error {
	if p.tools == nil {
		return nil
	}
	t := p.tools
	return errors.Join(t.folders.Close(), os.RemoveAll(t.generator.builds), os.RemoveAll(t.scorer.builds), os.RemoveAll(t.tester.builds))
}

func missingGenerate(c *contest.Config) error {
	return c.Fault("generate", `generate is missing; add a command such as generate = ["python3", "gen.py", "{seed}"], or a folder of tests as inputs = "in"`)
}

func missingScore(c *contest.Config) error {
	if c.Tester != nil {
		return c.Fault("tester", "the tester scores only a solver that it runs itself, and there is no score command for an answer in a file; use `quench run`")
	}
	return c.Fault("score", `score is missing; add a command such as score = ["./vis", "{in}", "{out}"], or tester = ["./tester", "{solver}"]`)
}
