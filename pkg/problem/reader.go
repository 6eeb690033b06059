package problem

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"quench/pkg/contest"
	"quench/pkg/run"
)

// maxLapses is how often a tool that has never given a score may hang or print none,
// before it takes the blame from the answers.
const maxLapses = 3

// label matches what stands before a score. It has no \b before it, with which a search is many times slower.
var label = regexp.MustCompile(`Score[ \t]*=[ \t]*`)

// A stream is one output of a scorer or a tester, with what was found in it.
type stream struct {
	text  string   // without its cases
	cases []string // the rest of each line that starts with caseMark
	score number
	err   error  // errNoNumber if it has no score
	words string // the text but for the score
}

// A reader makes scores of what one tool prints.
type reader struct {
	config *contest.Config
	tool   *tool
	notes  *notes

	lapses atomic.Int64
	scored atomic.Bool // whether the tool has ever given a score
	// The first scores that were continental and doubtful. Both cannot have been read rightly.
	continental, doubtful atomic.Pointer[string]
}

// scan looks in an output for the last match of the pattern, or else for the last "Score = N".
// A tool may quote the answer, so a match that is a line of it counts only if there is no other.
func (r *reader) scan(output, answer []byte) stream {
	s := stream{err: errNoNumber}
	s.text, s.cases = cutCases(plainText(output))
	s.words = s.text
	matches := r.matches(s.text)
	for back, m := range slices.Backward(matches) {
		score, err := leadingNumber(s.text[m.score:m.end])
		if err == errNoNumber {
			continue
		}
		quoted := back > 0 && bytes.Contains(answer, []byte(strings.TrimSpace(s.text[m.start:m.end])))
		if s.err == errNoNumber || !quoted {
			s.score, s.err, s.words = score, err, withoutScore(s.text, m)
		}
		if !quoted || len(matches)-back > maxQuotes {
			break
		}
	}
	return s
}

// maxQuotes bounds the searches through an answer.
const maxQuotes = 100

// A match is where a text speaks of the score, and where in that the number starts.
type match struct{ start, score, end int }

func (r *reader) matches(text string) []match {
	var found []match
	if pattern := r.config.ScorePattern; pattern != nil {
		for _, at := range pattern.FindAllStringSubmatchIndex(text, -1) {
			if at[2] >= 0 {
				found = append(found, match{at[0], at[2], at[3]})
			}
		}
		return found
	}
	for _, at := range label.FindAllStringIndex(text, -1) {
		if before, _ := utf8.DecodeLastRuneInString(text[:at[0]]); unicode.IsLetter(before) {
			continue
		}
		rest, _, _ := strings.Cut(text[at[1]:min(at[1]+maxScoreLength, len(text))], "\n")
		found = append(found, match{at[0], at[1], at[1] + len(rest)})
	}
	return found
}

// maxScoreLength has room for the largest float64 in full, with a mark between its groups of digits.
const maxScoreLength = 1000

// withoutScore removes a match from text, with the rest of its line if the line starts with it.
func withoutScore(text string, m match) string {
	before, after := text[:m.start], text[m.end:]
	if before == "" || strings.HasSuffix(before, "\n") {
		_, after, _ = strings.Cut(after, "\n")
	}
	return before + after
}

// readScorer reads a scorer's output. If both streams have a score, merged runs it again to learn which came last.
func (r *reader) readScorer(exit run.Exit, answer []byte, merged func() (run.Exit, error)) (contest.Score, error) {
	if trouble := r.tool.trouble(exit); trouble != "" {
		return r.refuse(trouble, exit.Late || unrunnable(exit.Failure), printed(exit))
	}
	stdout, stderr := r.scan(exit.Stdout, answer), r.scan(exit.Log, answer)
	scoring, other := stdout, stderr
	switch {
	case stdout.err == errNoNumber && stderr.err != errNoNumber:
		scoring, other = stderr, stdout
	case stdout.err != errNoNumber && stderr.err != errNoNumber && stdout.score != stderr.score:
		again, err := merged()
		if err != nil {
			return contest.Score{}, err
		}
		scoring, other = r.scan(again.Stdout, answer), stream{}
	case stdout.err == errNoNumber && r.config.ScorePattern == nil:
		scoring.readUnlabelled()
	}
	return r.rate(scoring, other, func() string { return printed(exit) })
}

// readTester reads a tester's output. Its standard output is the answer, which may repeat anything that the solver
// wrote; so standard error comes first, the answer's comments never count, and no stray number passes for the score.
func (r *reader) readTester(exit run.Exit) (contest.Score, error) {
	tester := exit.Tester
	said := func() string {
		if len(bytes.TrimSpace(tester.Log)) > 0 && !tester.Idle {
			return printed(run.Exit{Stderr: ending(string(tester.Log))})
		}
		return printed(run.Exit{Stdout: exit.Stdout, Stderr: ending(string(tester.Log))})
	}
	var score contest.Score
	var err error
	if trouble := r.tool.trouble(run.Exit{Failure: tester.Failure, Late: tester.Late}); trouble != "" {
		score, err = r.refuse(trouble, tester.Late, said())
	} else {
		scoring, other := r.testersStreams(exit)
		score, err = r.rate(scoring, other, said)
	}
	if err != nil && tester.Idle {
		return score, r.config.Fault("tester", "the tester never started the solver%s%s", r.tool.advice(), said())
	}
	return score, err
}

var comment = regexp.MustCompile(`(?m)^[ \t]*#.*`)

func (r *reader) testersStreams(exit run.Exit) (scoring, other stream) {
	stderr := r.scan(exit.Tester.Log, exit.Stdout)
	if stderr.err != errNoNumber {
		return stderr, stream{}
	}
	stdout := r.scan(comment.ReplaceAll(exit.Stdout, nil), nil)
	if stdout.err != errNoNumber {
		return stdout, stderr
	}
	said := strings.TrimSpace(stderr.text)
	switch last := strings.TrimSpace(said[strings.LastIndexByte(said, '\n')+1:]); {
	case r.config.ScorePattern != nil:
	case last != "" && firstNumeral.FindString(last) == last:
		stderr.readUnlabelled()
	case said == "" && stderr.cases == nil:
		stdout.readUnlabelled()
		return stdout, stderr
	}
	return stderr, stream{}
}

// readUnlabelled takes the stream's last number as its score.
func (s *stream) readUnlabelled() {
	if s.score, s.err = lastNumber(s.text); s.err == nil {
		at := strings.LastIndex(s.text, s.score.text)
		s.words = withoutScore(s.text, match{at, at, at + len(s.score.text)})
	}
}

// rate turns a tool's streams into a score. Said gives the end of a message.
func (r *reader) rate(scoring, other stream, said func() string) (contest.Score, error) {
	cases, err := readCases(slices.Concat(scoring.cases, other.cases))
	if err != nil {
		return contest.Score{}, r.config.Fault(r.tool.key, "the %s %v", r.tool.role, err)
	}
	if scoring.err == errNoNumber && len(cases) > 0 && strings.TrimSpace(scoring.text+other.text) == "" {
		scoring.err = nil // with any other words, it may have stopped at a wrong case
		for _, c := range cases {
			scoring.score.value += c.Score
		}
	}
	switch _, ambiguous := errors.AsType[ambiguity](scoring.err); {
	case ambiguous:
		return contest.Score{}, r.config.Fault(r.tool.key, "the %s %v", r.tool.role, scoring.err)
	case scoring.err == errNoNumber:
		return r.refuse(r.noScore(), true, said())
	case scoring.err != nil:
		return r.refuse(scoring.err.Error(), false, said())
	}
	if err := r.checkMarks(scoring.score); err != nil {
		return contest.Score{}, err
	}
	r.scored.Store(true)
	if slices.Contains(r.config.InvalidScores, scoring.score.value) {
		reason := ending(strings.TrimSpace(scoring.words) + "\n" + strings.TrimSpace(other.words))
		if reason == "" {
			reason = fmt.Sprintf("the %s gave %g, which is among invalid_scores", r.tool.role, scoring.score.value)
		}
		return contest.Score{}, &contest.InvalidError{Reason: reason}
	}
	if scoring.score.caveat != "" {
		r.notes.warn(shape(scoring.score.caveat), scoring.score.caveat)
	}
	return contest.Score{Total: scoring.score.value, Cases: cases}, nil
}

// shape is the end of a caveat, which is the same for all of one kind.
func shape(caveat string) string {
	return caveat[strings.LastIndexByte(caveat, ';')+1:]
}

func (r *reader) noScore() string {
	switch {
	case r.config.ScorePattern != nil:
		return "printed no score that matches score_pattern"
	case r.tool.key == "tester":
		return `printed no "Score = N", and there is no score_pattern`
	}
	return errNoNumber.Error()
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
func printed(exit run.Exit) string {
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
