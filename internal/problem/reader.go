package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"quench/internal/problem/score"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// score runs the scorer on one answer. If that gets a score, it is the control from now on.
func (t *tool) score(ctx context.Context, c call) (contest.Score, error) {
	exit, _, err := t.run(ctx, c)
	if err != nil {
		return contest.Score{}, err
	}
	s, err := t.readScorer(exit, func() (process.Exit, error) {
		c.merged = true
		exit, _, err := t.run(ctx, c)
		return exit, err
	})
	if err == nil {
		t.control.Store(&c)
	}
	return s, err
}

// readScorer reads a scorer's output. If its streams label two different scores, merged runs it again to learn which came last.
func (t *tool) readScorer(exit process.Exit, merged func() (process.Exit, error)) (contest.Score, error) {
	if trouble := t.trouble(exit); trouble != "" {
		return t.refuse(trouble, exit.Late, printed(exit))
	}
	stdout, stderr := t.read(exit.Stdout), t.read(exit.Log)
	switch {
	case stdout.Labelled && stderr.Labelled && stdout.Value != stderr.Value:
		again, err := merged()
		if err != nil {
			return contest.Score{}, err
		}
		return t.rate(t.read(again.Stdout), score.Output{}, printed(exit))
	case stderr.Labelled && !stdout.Labelled, stdout.Blank() && stderr.HasScore():
		return t.rate(stderr, stdout, printed(exit))
	}
	return t.rate(stdout, stderr, printed(exit))
}

func (t *tool) read(output []byte) score.Output {
	return score.Read(output, t.config.ScorePattern)
}

// readTester reads a tester's output.
func (t *tool) readTester(outcome tester.Outcome) (s contest.Score, err error) {
	exit := outcome.Tester
	if exit.Relayed {
		outcome.Stdout = exit.Stdout
	}
	own := process.Exit{Stderr: exit.Stderr, Failure: exit.Failure, Late: exit.Late}
	if strings.TrimSpace(exit.Stderr) == "" || exit.Idle {
		own.Stdout = outcome.Stdout
	}
	if trouble := t.trouble(own); trouble != "" {
		s, err = t.refuse(trouble, exit.Late, printed(own))
	} else {
		scoring, other := t.testerStreams(outcome)
		s, err = t.rate(scoring, other, printed(own))
	}
	if err != nil && exit.Idle {
		return s, t.config.Fault("tester", "the tester never started the solver%s%s", t.advice(), printed(own))
	}
	t.doubtLapse(err)
	return s, err
}

var comment = regexp.MustCompile(`(?m)^[ \t]*#.*`)

// testerStreams picks the stream that has a tester's score. Standard output is the answer, which may repeat anything
// that the solver wrote. So standard error comes first, and the answer's comments never count.
func (t *tool) testerStreams(outcome tester.Outcome) (scoring, other score.Output) {
	stderr := t.read(outcome.Tester.Log)
	onlyAnswer := t.config.Score != nil && !stderr.Blank() // since a scorer can draw it
	if stderr.Labelled || onlyAnswer {
		return stderr, score.Output{}
	}
	if stdout := t.read(comment.ReplaceAll(outcome.Stdout, nil)); stdout.Labelled || stderr.Blank() && stderr.Cases == nil {
		return stdout, stderr
	}
	return stderr, score.Output{}
}

// rate turns a tool's streams into a score. Said is the end of a message about them.
func (t *tool) rate(scoring, other score.Output, said string) (contest.Score, error) {
	cases, err := score.ReadCases(slices.Concat(scoring.Cases, other.Cases))
	if err != nil {
		return contest.Score{}, t.blame(err)
	}
	silent := scoring.Blank() && other.Blank()
	if silent && len(cases) > 0 { // with any other words, it may have stopped at a wrong case
		scoring.Value, scoring.Err = score.Sum(cases), nil
	}
	switch _, ambiguous := errors.AsType[score.AmbiguousError](scoring.Err); {
	case ambiguous:
		return contest.Score{}, t.blame(scoring.Err)
	case !scoring.HasScore():
		// Some kits answer a wrong move with a reason alone, however often that happens.
		return t.refuse(t.noScore(), silent && t.key == "tester", said)
	case scoring.Err != nil:
		return t.refuse(scoring.Err.Error(), false, said)
	}
	t.scored.Store(true)
	total := scoring.Value
	if slices.Contains(t.config.InvalidScores, total) {
		if exhausted.MatchString(said) {
			return contest.Score{}, t.breakdown(fmt.Sprintf("the %s gave %g%s", t.role, total, said))
		}
		return contest.Score{}, &contest.InvalidError{
			Reason: cmp.Or(ending(scoring.Reason+"\n"+other.Reason), fmt.Sprintf("the %s gave %g, which is among invalid_scores", t.role, total)),
		}
	}
	if caveat := scoring.Caveat; caveat.Text != "" {
		t.notes.warn(caveat.Kind, caveat.Text)
	}
	if len(cases) > 0 && !score.AddUp(cases, total) {
		t.notes.warn("cases", fmt.Sprintf("the %s's cases add up to %g and not to its score of %g, so they are left out; "+
			"give each case its share of the score", t.role, score.Sum(cases), total))
		cases = nil
	}
	return contest.Score{Total: total, Cases: cases}, nil
}

func (t *tool) blame(err error) error {
	return t.config.Fault(t.key, "the %s %v", t.role, err)
}

func (t *tool) noScore() string {
	if t.config.ScorePattern != nil {
		return "printed no score that matches score_pattern"
	}
	return `printed no score ("Score = N", or a number alone in the last line; any other form needs score_pattern)`
}

// printed ends a message with the end of what a tool printed.
func printed(exit process.Exit) string {
	text := strings.TrimSpace(ending(string(exit.Stdout)) + "\n" + exit.Stderr)
	switch {
	case text != "":
		return ":\n" + text
	case exit.Flooded:
		return ""
	}
	return "; it printed nothing"
}

// ending returns as much of the end of a text as suits a message.
func ending(text string) string {
	const kept = 1000
	return strings.TrimSpace(strings.ToValidUTF8(text[max(len(text)-kept, 0):], "\ufffd"))
}
