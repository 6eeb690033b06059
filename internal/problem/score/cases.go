package score

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"quench/internal/runner/process"
	"quench/internal/settings/contest"
)

// caseMark starts a line in which a tool reports one case: "[CASE] score = 12.5, density = 0.3".
const caseMark = "[CASE]"

// maxCases bounds the cases of one test, since they are stored with every result.
const maxCases = 10_000

// cutCases takes the lines that report cases out of a text.
func cutCases(text string) (rest string, cases []string) {
	if !strings.Contains(text, caseMark) {
		return text, nil
	}
	var others strings.Builder
	for line := range strings.Lines(text) {
		if report, ok := strings.CutPrefix(line, caseMark); ok {
			cases = append(cases, strings.TrimSpace(report))
		} else {
			others.WriteString(line)
		}
	}
	return others.String(), cases
}

// ReadCases reads the Cases of an [Output].
func ReadCases(reports []string) ([]contest.Case, error) {
	if len(reports) > maxCases {
		return nil, fmt.Errorf("reported %d cases, and the limit is %d", len(reports), maxCases)
	}
	var cases []contest.Case
	for _, report := range reports {
		c, ok := readCase(report)
		if !ok {
			return nil, fmt.Errorf("printed %.80q; a case is written %s score = 12.5, density = 0.3", caseMark+" "+report, caseMark)
		}
		cases = append(cases, c)
	}
	return cases, nil
}

// readCase reads pairs of a name and a number, parted by commas or spaces.
func readCase(report string) (c contest.Case, scored bool) {
	words := strings.Fields(strings.NewReplacer("=", " = ", ",", " ").Replace(report))
	for ; len(words) >= 3; words = words[3:] {
		x, ok := Figure(words[2])
		switch name := words[0]; {
		case !ok || words[1] != "=":
			return c, false
		case strings.EqualFold(name, "score"):
			c.Score, scored = x, true
		case c.Features == nil:
			c.Features = map[string]float64{name: x}
		default:
			c.Features[name] = x
		}
	}
	return c, scored && len(words) == 0
}

// Sum returns the total score of cases.
func Sum(cases []contest.Case) (total float64) {
	for _, c := range cases {
		total += c.Score
	}
	return total
}

// AddUp reports whether cases are the parts of a total, but for rounding. The tuner
// follows the cases, so any others, such as costs behind a score, could lead it the wrong way.
func AddUp(cases []contest.Case, total float64) bool {
	var size float64
	for _, c := range cases {
		size += math.Abs(c.Score)
	}
	tolerance := size / 100
	if total == math.Trunc(total) {
		tolerance = max(tolerance, 0.5)
	}
	return math.Abs(Sum(cases)-total) <= tolerance
}

// Figure reads a word that is a plain number, and not too large for statistics.
func Figure(word string) (float64, bool) {
	x, err := strconv.ParseFloat(word, 64)
	return x, err == nil && math.Abs(x) <= process.MaxFigure
}
