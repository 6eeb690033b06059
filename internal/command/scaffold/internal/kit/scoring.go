package kit

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"

	"quench/internal/files/textfile"
)

// The score_pattern of tools that print "Score = N", and of those that print only the number.
// Without one, a number in the reason against a wrong answer could be taken for its score.
const (
	labelled = `Score = (\S+)`
	bare     = `^(-?[\d.]+)\s*$`
)

var (
	labelledScore = regexp.MustCompile(`Score = (-?[\d.]+)`)
	bareScore     = regexp.MustCompile("(?m)" + bare)
)

// testerArguments are the ways in which testers take a solver. With the first, the test comes on standard input.
var testerArguments = [][]string{{"{solver}"}, {"{in}", "{solver}"}}

// learnScoring finds out what scores an answer, and what draws it.
func (t *trial) learnScoring(ctx context.Context, scorers, testers []tool) error {
	if len(scorers)+len(testers) == 0 {
		t.doubt("add score or tester to contest.toml, since the kit has no vis and no tester")
		return nil
	}
	var best verdict
	for i, scorer := range scorers {
		v, err := t.tryScorer(ctx, scorer)
		if err != nil {
			return err
		}
		// Beside a tester, a scorer is there only to draw.
		if len(testers) > 0 && v.picture != "" && t.Picture == "" || len(testers) == 0 && (i == 0 || v.scores() && !best.scores()) {
			best, t.Score, t.Picture = v, slices.Concat(scorer.command, []string{"{in}", "{out}"}), v.picture
		}
	}
	if len(testers) > 0 {
		var err error
		if best, err = t.learnTester(ctx, testers[0]); err != nil {
			return err
		}
	}
	switch { // a tool that gave the wrong answer no score has shown nothing, and is read by the default rule
	case best.labelled:
		t.ScorePattern = labelled
	case best.bare && t.Tester == nil: // a tester prints the answer too, whose lines would match
		t.ScorePattern = bare
	}
	if best.score < 0 {
		t.InvalidScores = append(t.InvalidScores, best.score)
	}
	return nil
}

// A verdict is what a tool made of a wrong answer.
type verdict struct {
	tool           string
	labelled, bare bool // how it prints a score
	score          float64
	picture        string
}

func (v verdict) scores() bool { return v.labelled || v.bare }

// readVerdict looks for a score in what a tool printed. If it gave none, the tool's own text tells how it would.
func readVerdict(tool tool, labelledIn, bareIn []byte) verdict {
	v := verdict{tool: tool.name}
	number := group(labelledScore, string(labelledIn))
	if v.labelled = number != ""; !v.labelled {
		number = group(bareScore, string(bareIn))
		v.bare = number != ""
	}
	v.score, _ = strconv.ParseFloat(number, 64) // 0 if there is none
	v.labelled = v.labelled || !v.bare && bytes.Contains(tool.text(), []byte("Score = "))
	return v
}

func (t *trial) tryScorer(ctx context.Context, scorer tool) (verdict, error) {
	o, err := t.try(ctx, scorer, []string{"{in}", "{out}"}, map[string][]byte{"{in}": t.test, "{out}": nil}, nil)
	if err != nil {
		return verdict{}, err
	}
	v := readVerdict(scorer, slices.Concat(o.Stdout, o.Log), o.Stdout)
	v.picture = cmp.Or(bestPicture(o.written.names()), scorer.namedPicture()) // not every scorer draws a wrong answer
	return v, nil
}

func (t *trial) learnTester(ctx context.Context, tester tool) (verdict, error) {
	var picture, words string
	if t.Score == nil {
		picture = tester.namedPicture()
	}
	for _, args := range testerArguments {
		exit, err := t.tryTester(ctx, slices.Concat([]string{tester.program}, args), picture)
		if err != nil {
			return verdict{}, err
		}
		if !exit.Tester.Idle {
			t.Tester, t.Picture = slices.Concat(tester.command, args), cmp.Or(t.Picture, picture)
			return readVerdict(tester, slices.Concat(exit.Tester.Log, exit.Stdout), exit.Tester.Log), nil
		}
		words = cmp.Or(words, said(exit.Stdout, exit.Tester.Log))
	}
	// The scorer must not take its place: the solver would read the test's hidden part.
	t.Tester = slices.Concat(tester.command, testerArguments[0])
	t.doubt("put tester right in contest.toml, since it started no solver that was named with the test or without%s", words)
	return verdict{labelled: true}, nil
}

// learnJar sees that a jar does as Topcoder's testers do.
func (t *trial) learnJar(ctx context.Context) error {
	file := path.Join(Folder, t.kit.tools["tester"])
	command := func(seed string) []string {
		return []string{"java", "-jar", file, "-exec", "{solver}", "-seed", seed, "-novis"}
	}
	exit, err := t.tryTester(ctx, command("1"), "")
	if err != nil {
		return err
	} else if exit.Tester.Idle {
		return fmt.Errorf("%s starts no solver for -exec, as Topcoder's testers do%s", path.Base(file), said(exit.Stdout, exit.Tester.Log))
	}
	t.Tester, t.ScorePattern, t.InvalidScores = command("{seed}"), labelled, []float64{-1}
	return nil
}

// text returns the tool's main source, if there is one, and its program, in which the strings that it prints can be seen.
func (t tool) text() []byte {
	const maxSearched = 64 << 20
	source, _ := textfile.ReadFile(t.source, maxSearched)
	program, _ := textfile.ReadFile(t.program, maxSearched)
	return append(source, program...)
}

var (
	quotedPicture = regexp.MustCompile(`["']([\w-]+\.(?:svg|html|png))["']`)
	usualPicture  = regexp.MustCompile(`((?:vis|out)\.(?:svg|html))`) // a program's strings stand in a row, with no marks between
)

// namedPicture returns the picture that a tool's text speaks of, if any.
func (t tool) namedPicture() string {
	text := t.text()
	for _, pattern := range []*regexp.Regexp{usualPicture, quotedPicture} {
		var names []string
		for _, match := range pattern.FindAllSubmatch(text, -1) {
			names = append(names, string(match[1]))
		}
		if len(names) > 0 {
			return bestPicture(names)
		}
	}
	return ""
}

// bestPicture chooses among files. A page comes last, as beside an image it only shows that.
func bestPicture(names []string) string {
	for _, ext := range []string{".svg", ".png", ".html"} {
		if at := slices.IndexFunc(names, func(name string) bool { return path.Ext(name) == ext }); at >= 0 {
			return names[at]
		}
	}
	return ""
}

// group returns the group of a pattern's first match, or nothing.
func group(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}
