// Package project opens a contest project for running its solver: it checks the files that people
// wrote, builds the solver, and gathers the machines to run it on.
package project

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"

	"quench/internal/language"
	"quench/internal/problem"
	"quench/internal/results/history"
	"quench/internal/results/store"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Project is an open contest project. Close it afterwards.
type Project struct {
	Config  *contest.Config
	Problem *problem.Problem
	Params  *params.Set // nil if the project declares no parameters
	Store   *store.Store

	scratch string
}

// An Observer is told how work goes. Its methods may be called concurrently.
type Observer interface {
	// Notef tells of something that the user should know.
	Notef(format string, args ...any)
	Progress(Progress)
}

// Progress is how far some work has come.
type Progress struct {
	Runs   int           // that have ended
	Share  float64       // of the whole, from 0 to 1
	Left   time.Duration // 0 if there is no telling yet
	Status string
}

// Open opens the project that dir lies in. Any fault in its files is an error, and nothing has run by then.
func Open(dir string, observer Observer) (*Project, error) {
	config, err := contest.Find(dir)
	if err != nil {
		return nil, err
	}
	p := &Project{Config: config}
	if p.Params, err = params.Load(config.Root); errors.Is(err, params.ErrNoSpace) {
		err = nil
	}
	if err := errors.Join(problem.Complete(config), err); err != nil {
		return nil, err
	}
	if p.Params != nil {
		for _, warning := range p.Params.Warnings {
			observer.Notef("warning: %s", warning)
		}
	}
	if p.Problem, err = problem.Open(config); err != nil {
		return nil, err
	}
	p.Problem.Notify(observer.Notef)
	if p.Store, err = store.Open(config.Root); err != nil {
		return nil, errors.Join(err, p.Problem.Close())
	}
	p.Store.Room = config.DiskLimit
	p.Problem.Remember(p.Store)
	if p.scratch, err = workdir.Temp("quench-"); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// OpenToRun is Open, and brings the constants in the solver's sources up to date, so that editors see a new parameter.
// No build depends on that.
func OpenToRun(dir string, observer Observer) (*Project, error) {
	p, err := Open(dir, observer)
	if err != nil {
		return nil, err
	}
	files, warnings, err := p.language().Generated(p.Variant(nil))
	if err != nil {
		return p, nil // a build reports it, and a run that resumes needs no source
	}
	if err := language.Write(files); err != nil {
		warnings = append(warnings, err.Error())
	}
	for _, warning := range warnings {
		observer.Notef("warning: %s", warning)
	}
	return p, nil
}

// OpenStored opens the project that dir lies in for commands on its stored runs. It needs only contest.toml to be sound,
// and works in a read-only folder. It has no Params, its Problem has not opened its inputs, and it cannot build.
func OpenStored(dir string, observer Observer) (*Project, error) {
	config, err := contest.Find(dir)
	if err != nil {
		return nil, err
	}
	p := &Project{Config: config}
	if p.Problem, err = problem.OpenWithoutInputs(config); err != nil {
		return nil, err
	}
	if p.Problem.Goal == "" {
		return nil, problem.Complete(config)
	}
	if p.Store, err = store.OpenOrCopy(config.Root); err != nil {
		return nil, err
	}
	p.Problem.Notify(observer.Notef)
	p.Problem.Remember(p.Store)
	return p, nil
}

// Close closes the store and removes the project's temporary files.
func (p *Project) Close() error {
	return errors.Join(p.Store.Close(), p.Problem.Close(), os.RemoveAll(p.scratch))
}

// Commit returns git's name for the project's state, with "-dirty" after it if files have changed.
// It is empty outside git.
func (p *Project) Commit(ctx context.Context) string {
	git := func(args ...string) []byte {
		cmd := exec.CommandContext(ctx, "git", slices.Concat([]string{"--no-optional-locks"}, args)...)
		cmd.Dir = p.Config.Root
		out, err := cmd.Output()
		if err != nil {
			return nil
		}
		return bytes.TrimSpace(out)
	}
	commit := string(git("rev-parse", "HEAD"))
	if commit != "" && len(git("status", "--porcelain", "--", ".")) > 0 {
		commit += "-dirty"
	}
	return commit
}

// ProblemDigests returns what a run or a study records of the problem as it is now:
// the digest of what makes the tests, a space, and that of what scores the answers.
func (p *Project) ProblemDigests(ctx context.Context) (string, error) {
	identity, err := p.Problem.Identity(ctx)
	return fmt.Sprint(identity.Tests, " ", identity.Tools), err
}

// History returns the read model of the project's store.
func (p *Project) History() history.History {
	return history.New(p.Store, p.Problem.Goal, p.Config)
}
