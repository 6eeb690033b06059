// Package score reads the score in what a scorer or a tester printed.
//
// The score is the last match of score_pattern, if there is a pattern. Otherwise it is the last number labelled
// "score", in any case, with "=" or ":"; or else a last line that is only a number. Nothing else is a score, and
// nothing depends on what the tool printed before.
package score

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ErrNone says that an output has no score.
var ErrNone = errors.New("printed no score")

// An Output is one stream of a tool, with what was found in it.
type Output struct {
	Text  string   // without terminal escapes and the lines of cases
	Cases []string // for [ReadCases]

	Number
	Err      error  // [ErrNone], an [AmbiguousError], or why the number cannot be a score
	Labelled bool   // the score was found by its label or by the pattern
	Reason   string // Text without the score's line, if that says nothing else
}

// HasScore reports whether the output states a score, even one that cannot be used.
func (o Output) HasScore() bool { return o.Err != ErrNone }

// Blank reports whether the tool printed nothing but cases.
func (o Output) Blank() bool { return o.Text == "" }

// Read finds the score in one stream of a tool. The pattern may be nil.
func Read(printed []byte, pattern *regexp.Regexp) Output {
	text, cases := cutCases(plainText(printed))
	var f finding
	if pattern != nil {
		f = byPattern(text, pattern)
	} else {
		f = byLabel(text)
	}
	labelled := f.err != ErrNone
	if !labelled && pattern == nil {
		f = byLastLine(text)
	}
	return Output{Text: strings.TrimSpace(text), Cases: cases, Number: f.number, Err: f.err, Labelled: labelled, Reason: f.otherLines(text)}
}

// A finding is a score, and where it stands in a text together with its label.
type finding struct {
	number     Number
	err        error
	start, end int
}

// numberAt reads the number at the start of text[from:to], whose label starts at start.
func numberAt(text string, start, from, to int) finding {
	const longest = 1000 // the largest float64 in full, with its digits in groups, is shorter
	line, _, _ := strings.Cut(text[from:min(to, from+longest)], "\n")
	number, length, err := leadingNumber(line)
	return finding{number, err, start, from + length}
}

// byPattern reads the last match. If that is no number, as in "Score = failed", earlier matches do not count.
func byPattern(text string, pattern *regexp.Regexp) finding {
	matches := pattern.FindAllStringSubmatchIndex(text, -1)
	if len(matches) == 0 || matches[len(matches)-1][2] < 0 {
		return finding{err: ErrNone}
	}
	last := matches[len(matches)-1]
	start, end, from, to := last[0], last[1], last[2], last[3]
	f := numberAt(text, start, from, to)
	lostSign := (strings.HasSuffix(text[:from], " -") || strings.HasSuffix(text[:from], "=-")) && !strings.Contains(pattern.String(), "-(")
	if f.err == nil && (lostSign || end == to && moreDigits.MatchString(text[to:]) && !zeroFraction.MatchString(text[to:])) {
		f.err = AmbiguousError{Text: text[from:to], Partial: true}
	}
	return f
}

// label has no \b before it, with which a search is many times slower.
var label = regexp.MustCompile(`(?i)score["']?[ \t]*[=:＝：]`)

func byLabel(text string) finding {
	for _, at := range slices.Backward(label.FindAllStringIndex(text, -1)) {
		if before, _ := utf8.DecodeLastRuneInString(text[:at[0]]); unicode.IsLetter(before) || before == '_' {
			continue // another name, such as BestScore or max_score
		}
		if f := numberAt(text, at[0], at[1], len(text)); f.err != ErrNone {
			return f
		}
	}
	return finding{err: ErrNone}
}

func byLastLine(text string) finding {
	end := len(strings.TrimRightFunc(text, unicode.IsSpace))
	start := strings.LastIndexByte(text[:end], '\n') + 1
	if line := strings.TrimSpace(text[start:end]); numeral.FindString(line) != line {
		return finding{err: ErrNone}
	}
	return numberAt(text, start, start, end)
}

// otherLines returns text without the finding, if that is a line of its own.
func (f finding) otherLines(text string) string {
	start := strings.LastIndexByte(text[:f.start], '\n') + 1
	rest, below, _ := strings.Cut(text[f.end:], "\n")
	if f.err == nil && strings.TrimSpace(text[start:f.start]+rest) == "" {
		text = text[:start] + below
	}
	return strings.TrimSpace(text)
}
