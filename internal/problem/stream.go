package problem

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A stream is one output of a scorer or a tester, with what was found in it.
type stream struct {
	text     string   // without its cases
	cases    []string // the rest of each line that starts with caseMark
	score    number
	err      error  // errNoNumber if it has no score
	words    string // the text but for the score
	labelled bool   // it has a "Score = N" or a match of the pattern, if only in a quote of the answer
}

// A match is where a text speaks of the score, and where in that the number starts and must have ended.
type match struct {
	start, score, end int
	open              bool // a pattern ends with its group, so it says nothing of what follows
}

// label matches what stands before a score. It has no \b before it, with which a search is many times slower.
var label = regexp.MustCompile(`Score[ \t]*[=＝][ \t]*`)

const (
	// maxScoreLength has room for the largest float64 in full, with a mark between its groups of digits.
	maxScoreLength = 1000
	// maxQuotes bounds the searches through an answer.
	maxQuotes = 100
)

// scan looks in an output for the last match of the pattern, or without one for the last "Score = N".
func scan(output, answer []byte, pattern *regexp.Regexp) stream {
	s := stream{err: errNoNumber}
	s.text, s.cases = cutCases(plainText(output))
	s.words = s.text
	quotes := 0
	for _, m := range slices.Backward(matches(s.text, pattern)) {
		score, err := leadingNumber(s.text[m.score:m.end])
		if err == errNoNumber {
			continue
		}
		if s.labelled = true; !m.quotes(s.text, score, answer) {
			s.score, s.err, s.words = score, err, m.removedFrom(s.text, score)
			s.score.caveat = cmp.Or(m.cutShort(s.text), score.caveat)
			break
		} else if quotes++; quotes == maxQuotes {
			break
		}
	}
	return s
}

func matches(text string, pattern *regexp.Regexp) []match {
	var found []match
	if pattern != nil {
		for _, at := range pattern.FindAllStringSubmatchIndex(text, -1) {
			m := match{at[0], at[2], at[3], at[3] == at[1]}
			if m.score < 0 { // its group took no part
				m.score, m.end = 0, 0
			}
			if _, err := leadingNumber(text[m.score:m.end]); err == errNoNumber {
				found = nil // "Score = failed" is the last word, and takes back the scores before it
			} else {
				found = append(found, m)
			}
		}
		return found
	}
	for _, at := range label.FindAllStringIndex(text, -1) {
		if before, _ := utf8.DecodeLastRuneInString(text[:at[0]]); unicode.IsLetter(before) {
			continue
		}
		rest, _, _ := strings.Cut(text[at[1]:min(at[1]+maxScoreLength, len(text))], "\n")
		found = append(found, match{start: at[0], score: at[1], end: at[1] + len(rest)})
	}
	return found
}

func (m match) startsLine(text string) bool {
	return m.start == 0 || text[m.start-1] == '\n'
}

// quotes reports whether the tool repeats a line of the answer within one of its own, as in "Parse error: Score = 99".
func (m match) quotes(text string, score number, answer []byte) bool {
	words := text[m.start:m.score]
	if m.startsLine(text) || !strings.ContainsFunc(words, unicode.IsLetter) {
		return false
	}
	line := []byte("\n" + words + score.text)
	return bytes.HasPrefix(answer, line[1:]) || bytes.Contains(answer, line)
}

var moreDigits = regexp.MustCompile(`^(?:[.,` + spacers + `]?\d|[eE][-+]?\d)`)

// cutShort returns a caveat if a pattern's group has only a part of a number, as (\d+) has of 12.5 or of -1.
func (m match) cutShort(text string) string {
	group, rest := text[m.score:m.end], text[m.end:min(m.end+maxScoreLength, len(text))]
	signed := strings.HasSuffix(text[:m.score], " -") || strings.HasSuffix(text[:m.score], "=-")
	continued := m.open && (moreDigits.MatchString(rest) || spaced.MatchString(rest) && shortWhole.MatchString(group))
	if !signed && !continued || firstNumeral.FindString(group) != group {
		return ""
	}
	return fmt.Sprintf("the score %s looks like a part of the number that was printed; if so, widen the group of score_pattern", group)
}

// onlyFigures matches what stands beside a score and is no reason: "Seed = 2," or ", RunTime = 27 ms".
var onlyFigures = regexp.MustCompile(`^(?:[ ,;(]*\w+ *= *[-+.\d]+(?: ?[a-z]{1,2})?\)?)+$`)

// removedFrom returns text without the match as far as the end of its score, and without
// the whole line if nothing but other figures is left of that.
func (m match) removedFrom(text string, score number) string {
	end := m.end
	if at := strings.Index(text[m.score:m.end], score.text); at >= 0 {
		end = m.score + at + len(score.text)
	}
	start := strings.LastIndexByte(text[:m.start], '\n') + 1
	rest, below, _ := strings.Cut(text[end:], "\n")
	line := strings.Trim(text[start:m.start]+rest, " \t,;:.")
	if !strings.ContainsFunc(line, unicode.IsLetter) || onlyFigures.MatchString(line) {
		return text[:start] + below
	}
	return text[:start] + line + "\n" + below
}

// readUnlabelled takes the stream's last number as its score.
func (s *stream) readUnlabelled() {
	if s.score, s.err = lastNumber(s.text); s.err == nil {
		at := strings.LastIndex(s.text, s.score.text)
		s.words = match{start: at, score: at, end: at + len(s.score.text)}.removedFrom(s.text, s.score)
	}
}

func (s stream) hasScore() bool { return s.err != errNoNumber }

func (s stream) blank() bool { return strings.TrimSpace(s.text) == "" }
