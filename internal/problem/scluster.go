package problem

import (
	"context"
	"fmt"

	"quench/internal/files/textfile"
	"quench/internal/settings/contest"
	"quench/pkg/scluster"
)

// SCLUSTER returns the built-in problem. Its cases have the features "density" and "K".
func SCLUSTER() *Problem {
	return &Problem{Problem: socialCluster{}, Goal: contest.Min}
}

// sclusterRules stands for how SCLUSTER is generated and scored. Change it with them, so that older results are kept apart.
const sclusterRules = "scluster 1"

type socialCluster struct{}

func (socialCluster) Generate(_ context.Context, seed contest.Seed) ([]byte, error) {
	return scluster.FormatCases(scluster.Generate(int64(seed))), nil
}

func (socialCluster) Score(_ context.Context, in, out []byte) (contest.Score, error) {
	cases, err := scluster.ParseCases(textfile.Decode(in))
	if err != nil {
		return contest.Score{}, fmt.Errorf("the test file is faulty: %w", err)
	}
	answers, err := scluster.ParseAnswers(cases, textfile.Decode(out))
	if err != nil {
		return contest.Score{}, &contest.InvalidError{Reason: err.Error()}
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
