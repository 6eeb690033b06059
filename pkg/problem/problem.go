// Package problem gives the tools the problem that a contest.toml describes.
// It is the only place where they meet a built-in problem.
package problem

import (
	"context"
	"os"

	"quench/pkg/contest"
)

// A Problem is a project's problem, ready for use. Close it afterwards.
type Problem struct {
	contest.Problem
	Goal contest.Goal // empty if the problem is not built in and the file states none

	tools *tools // nil for a built-in problem
}

// Open returns the built-in problem that c names, or else the one that its commands make up.
// A command that is missing is an error only once it is needed; see Complete.
func Open(c *contest.Config) (*Problem, error) {
	switch c.Problem {
	case "":
		tools := newTools(c)
		return &Problem{tools, c.Goal, tools}, nil
	case "scluster":
		if c.Goal == contest.Max {
			return nil, c.Fault("goal", `scluster has a cost, so its goal is "min"; remove goal`)
		}
		return SCLUSTER(), nil
	}
	return nil, c.Fault("problem", `unknown problem %q; "scluster" is built in, and any other leaves out problem and names generate and score`, c.Problem)
}

// Complete checks that c says all that it takes to run seeds and rank their scores.
func Complete(c *contest.Config) error {
	switch {
	case c.Problem != "":
		return nil
	case c.Generate == nil:
		return missingGenerate(c)
	case c.Score == nil:
		return missingScore(c)
	case c.Goal == "":
		return c.Fault("goal", `goal is missing; add goal = "min" if lower scores are better, or goal = "max"`)
	}
	return nil
}

// Prepare builds any tools that need it now, rather than at their first use.
func (p *Problem) Prepare(ctx context.Context) error {
	if p.tools == nil {
		return nil
	}
	if err := p.tools.prepare(ctx, &p.tools.generator); err != nil {
		return err
	}
	return p.tools.prepare(ctx, &p.tools.scorer)
}

// Close removes the problem's temporary files.
func (p *Problem) Close() error {
	if p.tools == nil {
		return nil
	}
	return os.RemoveAll(p.tools.scratch)
}

func missingGenerate(c *contest.Config) error {
	return c.Fault("generate", `generate is missing; add a command such as generate = ["python3", "gen.py", "{seed}"]`)
}

func missingScore(c *contest.Config) error {
	return c.Fault("score", `score is missing; add a command such as score = ["./vis", "{in}", "{out}"]`)
}
