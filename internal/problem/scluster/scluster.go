// Package scluster is the built-in problem, SCLUSTER, as the tools see it: it generates tests, scores answers
// and draws them. The rules themselves are in quench/pkg/scluster, which no other tool imports.
package scluster

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"quench/internal/files/textfile"
	"quench/internal/settings/contest"
	"quench/pkg/scluster"
)

// Version identifies how tests are generated and scored. Change it with them, so that older results are kept apart.
const Version = "scluster 1"

// provisionalCases is how many cases of a file the scoreboard counted during the contest.
const provisionalCases = 12

// Problem is a [contest.Problem] and a [contest.Presenter]. It reads files however they were saved.
type Problem struct{}

// Generate returns the test file of a seed.
func (Problem) Generate(_ context.Context, seed contest.Seed) ([]byte, error) {
	return scluster.FormatCases(scluster.Generate(int64(seed))), nil
}

// Score returns the cost of an answer. Each case has the features "density" and "K".
func (Problem) Score(_ context.Context, in, out []byte) (contest.Score, error) {
	cases, answers, err := parse(in, out)
	if err != nil {
		return contest.Score{}, err
	}
	var score contest.Score
	for i, c := range cases {
		cost := c.Cost(answers[i]).Total()
		score.Total += cost
		score.Cases = append(score.Cases, contest.Case{
			Score:    cost,
			Features: map[string]float64{"density": c.Density(), "K": float64(c.K())},
		})
	}
	return score, nil
}

// Scorecard lists the two terms of each case's cost, the subtotal that the scoreboard showed, and the total.
func (Problem) Scorecard(_ context.Context, in, out []byte) (contest.Scorecard, error) {
	cases, answers, err := parse(in, out)
	if err != nil {
		return contest.Scorecard{}, err
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "case\tN\tK\t1000·A\t10·B\tcost\t")
	var subtotal, total float64
	for i, c := range cases {
		cost := c.Cost(answers[i])
		fmt.Fprintf(table, "%d\t%d\t%d\t%.3f\t%.3f\t%.3f\t\n", i+1, c.N, c.K(), cost.Move, cost.Contact, cost.Total())
		if total += cost.Total(); i < provisionalCases {
			subtotal = total
		}
	}
	fmt.Fprintf(table, "first %d\t\t\t\t\t%.3f\t\n", provisionalCases, subtotal)
	fmt.Fprintf(table, "total\t\t\t\t\t%.3f\t\n", total)
	err = table.Flush()
	return contest.Scorecard{Total: total, Text: text.String()}, err
}

// Labels gives density a square-root scale, since most cases are sparse.
func (Problem) Labels() contest.Labels {
	density := contest.Axis{Label: "density, K/N²", Ticks: []float64{0, 0.02, 0.1, 0.25, 0.5, 1}}
	return contest.Labels{Score: "cost", SqrtAxes: map[string]contest.Axis{"density": density}}
}

// Draw returns a page of all the cases, or an SVG picture of one.
// An invalid answer is drawn as far as it can be read, with its fault marked.
func (Problem) Draw(_ context.Context, req contest.DrawRequest) (contest.Picture, error) {
	cases, err := parseTest(req.Test)
	if err != nil {
		return contest.Picture{}, err
	}
	answer := textfile.Decode(req.Answer)
	var picture contest.Picture
	if _, fault := scluster.ParseAnswers(cases, answer); fault != nil {
		picture.Warning = fmt.Sprintf("%s: %v", req.Name, fault)
	}
	switch d := newDrawing(req.Name, cases, answer); {
	case !req.SVG:
		picture.Ext = ".html"
		picture.Data, err = d.HTML(req.Case)
	case req.Case == 0 && len(cases) > 1:
		err = contest.CaseError(fmt.Sprintf("a picture shows one case; add --case, from 1 to %d", len(cases)))
	default:
		picture.Ext = ".svg"
		picture.Data, err = d.SVG(max(req.Case, 1))
	}
	return picture, err
}

func parseTest(in []byte) ([]scluster.Case, error) {
	cases, err := scluster.ParseCases(textfile.Decode(in))
	if err != nil {
		return nil, &contest.TestError{Reason: err.Error()}
	}
	return cases, nil
}

// parse reads a test and its answers, which must be valid.
func parse(in, out []byte) ([]scluster.Case, []scluster.Answer, error) {
	cases, err := parseTest(in)
	if err != nil {
		return nil, nil, err
	}
	answers, err := scluster.ParseAnswers(cases, textfile.Decode(out))
	if err != nil {
		return nil, nil, &contest.InvalidError{Reason: err.Error()}
	}
	return cases, answers, nil
}
