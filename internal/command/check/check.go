// Package check tries a project's submission as a judge would, before the judge does.
// It reads, compiles and runs the packed file itself, away from the packages that it came from.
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
	"quench/internal/pack"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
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
	Seeds    []contest.Seed // of the tests to try after the samples; nil stands for one, if the project has any
	Compiler string         // a go command, or its installation's folder; default: the project's own

	Notef func(format string, args ...any) // gets the progress of the tools' builds, and warnings; may be nil
}

// A Summary is what the findings leave in doubt.
type Summary struct {
	Suspects []float64 // scores that look like failures, as [problem.Problem.Suspects] finds them
}

// Try checks that the submission is fresh, fits the limit, compiles alone for the judge, and gives valid
// answers in time to the samples and to the tests of the seeds. It calls found after each check, and
// goes on after a failure as far as it can. An error means that the checks could not be made.
func Try(ctx context.Context, c *contest.Config, opt Options, found func(Finding)) (Summary, error) {
	s, err := open(c)
	if err != nil {
		return Summary{}, err
	}
	if s.compiler, err = findCompiler(ctx, c.Root, opt.Compiler); err != nil {
		return Summary{}, err
	}
	if s.problem, err = problem.Open(c); err != nil {
		return Summary{}, err
	}
	defer s.problem.Close()
	s.problem.Notify(opt.Notef)
	seeds, err := s.seeds(opt.Seeds)
	if err != nil {
		return Summary{}, err
	}
	if s.dir, err = workdir.Temp("quench-check-"); err != nil {
		return Summary{}, err
	}
	defer os.RemoveAll(s.dir)

	check := func(name string, try step) bool {
		finding, err := try(ctx)
		if ctx.Err() != nil {
			return false
		}
		if finding.Check, finding.Passed = name, err == nil; err != nil {
			finding.Detail = err.Error()
		}
		found(finding)
		return finding.Passed
	}
	check("fresh", s.fresh)
	check("size", s.fits)
	if !check("compiles", s.compiles) {
		return Summary{}, ctx.Err()
	}
	if s.judge.MayBe32Bit() {
		check("32-bit", s.compiles32)
	}
	if !s.runsHere {
		return Summary{}, ctx.Err()
	}
	for _, sample := range c.Samples {
		check(sample, s.answersSample(sample))
	}
	for _, seed := range seeds {
		check(fmt.Sprint("seed ", seed), s.answersSeed(seed))
	}
	return Summary{s.problem.Suspects(s.results)}, ctx.Err()
}

// A step makes one check. It fills in the finding's Detail and Warning, or says why it failed.
type step func(context.Context) (Finding, error)

// A submission is the packed file as it stands on disk.
type submission struct {
	config   *contest.Config
	judge    contest.Judge
	source   []byte
	compiler compiler
	problem  *problem.Problem
	dir      string // where it is compiled and run

	plan     *pack.Plan // what pack would write now; nil if that fails
	runsHere bool
	results  []result.Result
}

func open(c *contest.Config) (*submission, error) {
	if c.Output == "" || c.Output == "-" {
		return nil, c.Fault("output", `there is no submission to check; add output = "submit/main.go" and pack`)
	}
	judge, err := c.Judge(contest.JudgeSettings{})
	if err != nil {
		return nil, err
	}
	source, err := textfile.ReadFile(c.Path(c.Output), problem.MaxFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is missing; run pack to write it", c.Output)
	}
	return &submission{config: c, judge: judge, source: source}, err
}

func (s *submission) fresh(ctx context.Context) (Finding, error) {
	plan, err := pack.Generated(ctx, s.config)
	if err != nil {
		return Finding{}, fmt.Errorf("%s may be stale, since pack fails now:\n%w", s.config.Output, err)
	}
	s.plan = plan
	var faults []string
	for _, file := range plan.Stale() {
		name := strings.TrimPrefix(file.Path, s.config.Root+string(filepath.Separator))
		faults = append(faults, filepath.ToSlash(name)+" is stale")
	}
	if faults != nil {
		return Finding{}, fmt.Errorf("%s; run pack", strings.Join(faults, ", and "))
	}
	return Finding{Detail: s.config.Output + " is what pack writes now"}, nil
}

func (s *submission) fits(context.Context) (Finding, error) {
	limit := s.judge.Limit
	size := limit.Size(s.source)
	switch {
	case limit.Max == 0:
		return Finding{Detail: fmt.Sprintf("%s %s, and there is no limit", figure.Int(size), limit.Unit)}, nil
	case !limit.Allows(s.source):
		return Finding{}, fmt.Errorf("%s has %s %s, which is %s over the limit of %s; pack --sizes shows where they go",
			s.config.Output, figure.Int(size), limit.Unit, figure.Int(size-limit.Max), figure.Int(limit.Max))
	}
	return Finding{Detail: fmt.Sprintf("%s of %s %s", figure.Int(size), figure.Int(limit.Max), limit.Unit)}, nil
}

// traced returns a panic or a compiler's message with the packages' own files, lines and names, if
// it is known what the submission was packed from.
func (s *submission) traced(message string) string {
	var tracer *pack.Tracer
	if s.plan != nil {
		tracer = s.plan.Tracer(s.source)
	}
	if tracer == nil {
		tracer = pack.Recall(s.config.Root, s.source)
	}
	if tracer != nil {
		if traced, _, err := tracer.Trace(message); err == nil {
			return traced
		}
	}
	return message
}
