package check

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"quench/internal/pack"
	"quench/internal/pack/load"
	"quench/internal/pack/program"
	"quench/internal/results/result"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// PackageOptions say how to try the programs of ordinary problems, whose samples have one right answer.
type PackageOptions struct {
	Options
	TimeLimit time.Duration
	Tolerance Tolerance
}

// An Observer follows [TryPackages].
type Observer interface {
	// Begin names the package that the next findings are about.
	Begin(name string)
	Found(Finding)
	// End says how many of its samples were run.
	End(samples int)
}

// TryPackages packs each main package that pattern names, and checks that the result fits the limit, compiles
// alone for the judge, and gives the expected answer to each of its samples in time. It writes no file of the
// user's. The project may be nil. An error means that the checks could not be made.
func TryPackages(ctx context.Context, project *contest.Config, pattern string, opt PackageOptions, observer Observer) error {
	settings := pack.OptionsFor(project, opt.Judge)
	settings.Dir, settings.Output = "", ""
	planner, err := pack.NewPlanner(ctx, project, pattern, settings)
	if err != nil {
		return err
	}
	compiler, err := findCompiler(ctx, planner.Mains[0].Dir, opt.Options)
	if err != nil {
		return err
	}
	for _, main := range planner.Mains {
		s := &submission{name: "the packed file", root: main.Dir, judge: opt.Judge, limit: opt.TimeLimit, compiler: compiler, found: observer.Found}
		observer.Begin(filepath.ToSlash(program.ShortPath(main.Pattern)))
		tried, err := s.tryPackage(ctx, planner, main, opt.Tolerance)
		if err != nil {
			return err
		}
		observer.End(tried)
	}
	return nil
}

// tryPackage returns how many samples it ran.
func (s *submission) tryPackage(ctx context.Context, planner *pack.Planner, main *load.Main, tolerance Tolerance) (int, error) {
	packs := s.check(ctx, "packs", func(ctx context.Context) (_ Finding, err error) {
		if s.plan, err = planner.Plan(ctx, main); err != nil {
			return Finding{}, err
		}
		s.source = s.plan.Source
		f, err := s.fits(ctx)
		f.Warning = strings.Join(s.plan.Warnings, "\n")
		return f, err
	})
	if !packs {
		return 0, ctx.Err()
	}
	samples, unanswered, err := findSamples(main.Dir)
	if err != nil {
		return 0, err
	}
	runs, err := s.compile(ctx)
	defer os.RemoveAll(s.dir)
	if !runs {
		return 0, err
	}
	for _, sample := range samples {
		s.check(ctx, sample.name, s.matches(sample, tolerance))
	}
	for _, name := range unanswered {
		s.found(Finding{Check: name, Passed: true, Warning: "it is not run, since it has no .out or .ans file with the right answer"})
	}
	return len(samples), ctx.Err()
}

// matches runs the compiled submission on a sample, and compares the answers.
func (s *submission) matches(sample sample, tolerance Tolerance) step {
	return func(ctx context.Context) (Finding, error) {
		test, want, err := sample.read()
		if err != nil {
			return Finding{}, err
		}
		job := s.job(0, test)
		exit, err := s.machine().Solve(ctx, job)
		if err != nil {
			return Finding{}, err
		}
		res := result.Result{Time: exit.Time, CPU: exit.CPU, Memory: exit.Memory, Stderr: exit.Stderr}
		if res.Verdict, res.Reason = dispatch.Conduct(job, exit); res.Verdict != result.OK {
			return Finding{}, s.failure(res)
		}
		if difference := firstDifference(exit.Stdout, want, tolerance); difference != nil {
			return Finding{}, errors.New(strings.TrimSpace(fmt.Sprintf("wrong answer: %v\n%s", difference, exit.Stderr)))
		}
		return s.measured("right", res), nil
	}
}
