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
	"time"

	"quench/internal/figure"
	"quench/internal/textfile"
	"quench/pkg/contest"
	"quench/pkg/pack"
	"quench/pkg/problem"
	"quench/pkg/run"
)

// A Finding is the outcome of one check.
type Finding struct {
	Check  string // such as "fresh", "size" or the name of a sample
	Passed bool
	Detail string // what was seen, or why it failed and what to do
}

// Submission checks that the submission is fresh, fits the limit, compiles alone, and gives valid
// answers in time to the samples and to the tests of the seeds. It calls found after each check, and
// goes on after a failure as far as it can. An error means that the checks could not be made.
func Submission(ctx context.Context, c *contest.Config, seeds []contest.Seed, found func(Finding)) error {
	s, err := open(c)
	if err != nil {
		return err
	}
	p, err := problem.Open(c)
	if err != nil {
		return err
	}
	defer p.Close()
	if s.dir, err = os.MkdirTemp("", "quench-check-"); err != nil {
		return err
	}
	defer os.RemoveAll(s.dir)

	check := func(name string, try func(context.Context) (string, error)) bool {
		detail, err := try(ctx)
		if ctx.Err() != nil {
			return false
		}
		if err != nil {
			detail = err.Error()
		}
		found(Finding{name, err == nil, detail})
		return err == nil
	}
	check("fresh", s.fresh)
	check("size", s.fits)
	if !check("compiles", s.compiles) {
		return ctx.Err()
	}
	if pack.MayBe32Bit(s.judge) {
		check("32-bit", s.compiles32)
	}
	for _, sample := range c.Samples {
		check(sample, func(ctx context.Context) (string, error) {
			test, err := textfile.ReadFile(c.Path(sample), problem.MaxFile)
			if err != nil {
				return "", c.Fault("samples", "%v", err)
			}
			return s.answers(ctx, p, textfile.DecodeMarked(test))
		})
	}
	for _, seed := range seeds {
		check(fmt.Sprint("seed ", seed), func(ctx context.Context) (string, error) {
			test, err := p.Generate(ctx, seed)
			if err != nil {
				return "", err
			}
			return s.answers(ctx, p, test)
		})
	}
	return ctx.Err()
}

// A submission is the packed file as it stands on disk.
type submission struct {
	config *contest.Config
	judge  contest.Judge
	source []byte
	dir    string // where it is compiled and run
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

func (s *submission) fresh(ctx context.Context) (string, error) {
	plan, err := pack.Generated(ctx, s.config)
	if err != nil {
		return "", fmt.Errorf("%s may be stale, since pack fails now:\n%w", s.config.Output, err)
	}
	var faults []string
	for _, file := range plan.Stale() {
		name := strings.TrimPrefix(file.Path, s.config.Root+string(filepath.Separator))
		faults = append(faults, filepath.ToSlash(name)+" is stale")
	}
	if faults != nil {
		return "", fmt.Errorf("%s; run pack", strings.Join(faults, ", and "))
	}
	return s.config.Output + " is what pack writes now", nil
}

func (s *submission) fits(context.Context) (string, error) {
	limit := s.judge.Limit
	size := limit.Size(s.source)
	switch {
	case limit.Max == 0:
		return fmt.Sprintf("%s %s, and there is no limit", figure.Int(size), limit.Unit), nil
	case !limit.Allows(s.source):
		return "", fmt.Errorf("%s has %s %s, which is %s over the limit of %s; pack --sizes shows where they go",
			s.config.Output, figure.Int(size), limit.Unit, figure.Int(size-limit.Max), figure.Int(limit.Max))
	}
	return fmt.Sprintf("%s of %s %s", figure.Int(size), figure.Int(limit.Max), limit.Unit), nil
}

// answers runs the compiled submission on a test.
func (s *submission) answers(ctx context.Context, p contest.Problem, test []byte) (string, error) {
	limit := s.config.TimeLimit
	exit, err := run.Exec(ctx, run.Command{Args: []string{s.program()}, Dir: s.dir, Stdin: test, Limit: limit})
	if err != nil {
		return "", err
	}
	result, err := run.Grade(ctx, p, test, exit)
	if err != nil {
		return "", err
	}
	if result.Verdict != run.OK {
		return "", errors.New(strings.TrimSpace(fmt.Sprintf("%s: %s\n%s", result.Verdict, result.Reason, result.Stderr)))
	}
	took := result.Time.Round(time.Millisecond).String()
	if limit > 0 {
		took += " of " + limit.String()
	}
	return fmt.Sprintf("scores %.10g in %s, with %.1f MB", result.Score, took, float64(result.Memory)/1e6), nil
}
