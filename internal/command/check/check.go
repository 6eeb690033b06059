// Package check tries a submission as a judge would, before the judge does.
// It reads, compiles and runs the packed file itself, away from the packages that it came from.
//
// [Try] takes a contest project's submission, whose answers its tools score. [TryPackages] packs the programs
// of ordinary problems, and compares their answers with those of their samples.
package check

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/language"
	"quench/internal/pack"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Finding is the outcome of one check.
type Finding struct {
	Check   string // such as "fresh", "size" or the name of a sample
	Passed  bool
	Detail  string // what was seen, or why it failed and what to do
	Warning string // why the judge may see it otherwise; often empty
}

// Options say how to try a submission.
type Options struct {
	Judge    contest.Judge
	Compiler string             // a go command, or its installation's folder; default: the judge's release, if it can be had
	Earlier  *language.Checkout // the solver that the submission should hold, if not today's

	Notef func(format string, args ...any) // gets the progress of builds and downloads, and warnings
}

// packCommand returns the command that writes the submission which is expected.
func (opt Options) packCommand() string {
	if opt.Earlier != nil {
		return "pack --run " + opt.Earlier.Name
	}
	return "pack"
}

// A Summary is what the findings leave in doubt.
type Summary struct {
	Suspects []float64 // scores that look like failures, as [problem.Problem.Suspects] finds them
}

// Try checks that the submission is fresh, fits the limit, compiles alone for the judge, and gives valid
// answers in time to the samples and to the tests of the seeds. It calls found after each check, and
// goes on after a failure as far as it can. Nil seeds stand for one, if the project has any.
// An error means that the checks could not be made.
func Try(ctx context.Context, c *contest.Config, seeds []contest.Seed, opt Options, found func(Finding)) (Summary, error) {
	s, err := open(c, opt)
	if err != nil {
		return Summary{}, err
	}
	if err := s.chooseCompiler(ctx); err != nil {
		return Summary{}, err
	}
	if s.problem, err = problem.Open(c); err != nil {
		return Summary{}, err
	}
	defer s.problem.Close()
	s.problem.Notify(opt.Notef)
	if seeds, err = s.seeds(seeds); err != nil {
		return Summary{}, err
	}

	s.found = found
	s.check(ctx, "fresh", s.fresh)
	s.check(ctx, "size", s.fits)
	runs, err := s.compile(ctx)
	defer os.RemoveAll(s.dir)
	if !runs {
		return Summary{}, err
	}
	for _, sample := range c.Samples {
		s.check(ctx, sample, s.answersSample(sample))
	}
	for _, seed := range seeds {
		s.check(ctx, fmt.Sprint("seed ", seed), s.answersSeed(seed))
	}
	return Summary{s.problem.Suspects(s.results)}, ctx.Err()
}

// An entry is a contest project's submission, as it stands on disk.
type entry struct {
	submission
	config  *contest.Config
	problem *problem.Problem
	results []result.Result
	opt     Options
}

func open(c *contest.Config, opt Options) (*entry, error) {
	if c.Output == "" || c.Output == "-" {
		return nil, c.Fault("output", `there is no submission to check; add output = "submit/main.go" and pack`)
	}
	source, err := textfile.ReadFile(c.Path(c.Output), problem.MaxFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is missing; run %s to write it", c.Output, opt.packCommand())
	}
	return &entry{submission: submission{name: c.Output, root: c.Root, source: source, judge: opt.Judge, limit: c.TimeLimit}, config: c, opt: opt}, err
}

func (s *entry) fresh(ctx context.Context) (Finding, error) {
	config, packer, command := s.config, language.Of(s.config).Pack, s.opt.packCommand()
	if earlier := s.opt.Earlier; earlier != nil {
		config, packer = earlier.Config, earlier.Pack
	}
	plan, err := packer(ctx, pack.OptionsFor(config, s.judge))
	if err != nil {
		return Finding{}, fmt.Errorf("%s may be stale, since %s fails now:\n%w", s.config.Output, command, err)
	}
	s.plan = plan
	var faults []string
	for _, file := range plan.Stale() {
		name := strings.TrimPrefix(file.Path, s.config.Root+string(filepath.Separator))
		faults = append(faults, filepath.ToSlash(name)+" is stale")
	}
	if faults != nil {
		return Finding{}, fmt.Errorf("%s; run %s", strings.Join(faults, ", and "), command)
	}
	return Finding{Detail: s.config.Output + " is what " + command + " writes now"}, nil
}
