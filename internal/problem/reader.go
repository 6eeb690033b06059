package problem

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// maxLapses is how often a tool that has never given a score may hang or print none,
// before it takes the blame from the answers.
const maxLapses = 3

// A reader makes scores of what one tool prints.
type reader struct {
	config *contest.Config
	tool   *tool
	notes  *notes

	lapses atomic.Int64
	// What the tool has been seen to do: give any score, one with a label and one without, and one on standard error.
	scored, labels, omitsLabel, usesStderr atomic.Bool
	// The first scores that were continental and doubtful. Both cannot have been read rightly.
	continental, doubtful atomic.Pointer[string]
}

// readScorer reads a scorer's output. If both streams have a score, merged runs it again to learn which came last.
func (r *reader) readScorer(exit process.Exit, answer []byte, merged func() (process.Exit, error)) (contest.Score, error) {
	if trouble := r.tool.trouble(exit); trouble != "" {
		return r.refuse(trouble, exit.Late || unrunnable(exit.Failure), printed(exit))
	}
	pattern := r.config.ScorePattern
	stdout, stderr := scan(exit.Stdout, answer, pattern), scan(exit.Log, answer, pattern)
	scoring, other := stdout, stderr
	switch {
	case stderr.hasScore() && !stdout.hasScore():
		scoring, other = stderr, stdout
	case stderr.hasScore() && stdout.score != stderr.score:
		again, err := merged()
		if err != nil {
			return contest.Score{}, err
		}
		scoring, other = scan(again.Stdout, answer, pattern), stream{}
	case !stdout.labelled && pattern == nil:
		scoring.readUnlabelled()
	}
	return r.rate(scoring, other, printed(exit))
}

// readTester reads a tester's output.
func (r *reader) readTester(exit tester.Outcome) (score contest.Score, err error) {
	tester := exit.Tester
	own := process.Exit{Stderr: tester.Stderr, Failure: tester.Failure, Late: tester.Late}
	if strings.TrimSpace(tester.Stderr) == "" || tester.Idle {
		own.Stdout = exit.Stdout
	}
	if trouble := r.tool.trouble(own); trouble != "" {
		score, err = r.refuse(trouble, tester.Late, printed(own))
	} else {
		scoring, other := r.testersStreams(exit)
		score, err = r.rate(scoring, other, printed(own))
	}
	if err != nil && tester.Idle {
		return score, r.config.Fault("tester", "the tester never started the solver%s%s", r.tool.advice(), printed(own))
	}
	return score, err
}

var comment = regexp.MustCompile(`(?m)^[ \t]*#.*`)

// testersStreams finds a tester's score. Its standard output is the answer, which may repeat anything that the solver
// wrote; so standard error comes first, the answer's comments never count, and no stray number passes for the score.
func (r *reader) testersStreams(exit tester.Outcome) (scoring, other stream) {
	pattern := r.config.ScorePattern
	stderr := scan(exit.Tester.Log, exit.Stdout, pattern)
	if stderr.hasScore() {
		r.usesStderr.Store(true)
	}
	onlyAnswer := r.config.Score != nil && !stderr.blank() // since a scorer can draw it
	if stderr.labelled || r.usesStderr.Load() || onlyAnswer {
		return stderr, stream{}
	}
	stdout := scan(comment.ReplaceAll(exit.Stdout, nil), nil, pattern)
	_, last := cutLastLine(strings.TrimSpace(stderr.text))
	switch last = strings.TrimSpace(last); {
	case stdout.hasScore():
		return stdout, stderr
	case pattern != nil || r.labels.Load():
	case last != "" && firstNumeral.FindString(last) == last:
		stderr.readUnlabelled()
	case stderr.blank() && stderr.cases == nil:
		stdout.readUnlabelled()
	}
	if stderr.blank() && stderr.cases == nil {
		return stdout, stderr
	}
	return stderr, stream{}
}

// rate turns a tool's streams into a score. Said is the end of a message about them.
func (r *reader) rate(scoring, other stream, said string) (contest.Score, error) {
	cases, err := readCases(slices.Concat(scoring.cases, other.cases))
	if err != nil {
		return contest.Score{}, r.fault(err)
	}
	silent := scoring.blank() && other.blank()
	if silent && len(cases) > 0 { // with any other words, it may have stopped at a wrong case
		scoring.score.value, scoring.err = sum(cases), nil
	}
	switch _, ambiguous := errors.AsType[ambiguity](scoring.err); {
	case ambiguous:
		return contest.Score{}, r.fault(scoring.err)
	case !scoring.hasScore():
		// Some kits answer a wrong move with a reason alone, however often that happens.
		return r.refuse(r.noScore(), silent || !describesKit(r.config), said)
	case scoring.err != nil:
		return r.refuse(scoring.err.Error(), false, said)
	}
	if err := r.checkMarks(scoring.score); err != nil {
		return contest.Score{}, err
	}
	r.scored.Store(true)
	r.checkLabel(scoring)
	total := scoring.score.value
	if slices.Contains(r.config.InvalidScores, total) {
		reason := ending(strings.TrimSpace(scoring.words) + "\n" + strings.TrimSpace(other.words))
		return contest.Score{}, &contest.InvalidError{
			Reason: cmp.Or(reason, fmt.Sprintf("the %s gave %g, which is among invalid_scores", r.tool.role, total)),
		}
	}
	if caveat := scoring.score.caveat; caveat != "" {
		r.notes.warn(caveat[strings.LastIndexByte(caveat, ';')+1:], caveat) // all of one kind end in the same advice
	}
	if len(cases) > 0 && !addUp(cases, total) {
		r.notes.warn("cases", fmt.Sprintf("the %s's cases add up to %g and not to its score of %g, so they are left out; "+
			"give each case its share of the score", r.tool.role, sum(cases), total))
		cases = nil
	}
	return contest.Score{Total: total, Cases: cases}, nil
}

func (r *reader) fault(err error) error {
	return r.config.Fault(r.tool.key, "the %s %v", r.tool.role, err)
}

func (r *reader) noScore() string {
	switch {
	case r.config.ScorePattern != nil:
		return "printed no score that matches score_pattern"
	case r.tool.key == "tester":
		return `printed no "Score = N"`
	}
	return errNoNumber.Error()
}

// checkLabel warns of a tool that labels only some scores. The others are likely numbers from its complaints.
func (r *reader) checkLabel(s stream) {
	if s.labelled {
		r.labels.Store(true)
	} else {
		r.omitsLabel.Store(true)
	}
	if r.labels.Load() && r.omitsLabel.Load() {
		r.notes.warn("label", fmt.Sprintf(`the %s printed "Score = N" for only some answers, and the others got its last number; `+
			`if those are failures, add score_pattern = 'Score = (\S+)' to %s`, r.tool.role, contest.File))
	}
}

// checkMarks refuses to go on once one score has shown that another, such as 12,500, was misread.
func (r *reader) checkMarks(n number) error {
	if n.continental {
		r.continental.CompareAndSwap(nil, &n.text)
	} else if n.doubtful {
		r.doubtful.CompareAndSwap(nil, &n.text)
	}
	if sure, doubted := r.continental.Load(), r.doubtful.Load(); sure != nil && doubted != nil {
		return r.config.Fault(r.tool.key, "the %s printed both %s and %s, which makes the second ambiguous; have it print plain numbers, perhaps by LC_ALL=C",
			r.tool.role, *sure, *doubted)
	}
	return nil
}

// refuse makes an answer invalid for a tool's trouble with it. A lapse is a trouble that may well be the tool's own.
func (r *reader) refuse(trouble string, lapse bool, said string) (contest.Score, error) {
	text := fmt.Sprintf("the %s %s%s%s", r.tool.role, trouble, r.tool.advice(), said)
	if lapse && r.lapses.Add(1) >= maxLapses && !r.scored.Load() {
		return contest.Score{}, r.config.Fault(r.tool.key, "no answer has got a score; %s", text)
	}
	return contest.Score{}, &contest.InvalidError{Reason: text}
}

// unrunnable reports whether a failure is a shell's word for a program that it cannot start.
func unrunnable(failure string) bool {
	return failure == "exit status 126" || failure == "exit status 127"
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
