package check

import (
	"context"
	"errors"

	"quench/internal/language"
	"quench/internal/runner/build"
)

// chooseCompiler takes the project's own way to build the submission if it has one, and else a Go like the judge's.
func (s *entry) chooseCompiler(ctx context.Context) (err error) {
	solver := *s.config
	if s.opt.Earlier != nil {
		solver = *s.opt.Earlier.Config
		solver.Root = s.config.Root // where the folders that its command names are
	}
	if s.builder = language.Of(&solver).Submitted(s.name, s.source); s.builder == nil {
		s.compiler, err = findCompiler(ctx, s.config.Root, s.opt)
	} else if s.judge.Go = ""; s.opt.Compiler != "" {
		err = errors.New("--compiler names a Go compiler; this submission is built by the command in contest.toml, so name the compiler there")
	}
	return err
}

func (s *submission) builds(ctx context.Context) (_ Finding, err error) {
	s.built, err = s.builder.Build(ctx, build.Host(), s.dir)
	s.runsHere = err == nil
	return Finding{Detail: "alone, by the build in contest.toml if there is one, which may not be the judge's"}, err
}
