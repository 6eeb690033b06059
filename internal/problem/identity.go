package problem

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"quench/internal/problem/scluster"
	"quench/internal/results/result"
)

// An Identity tells whether two results were made on equal terms.
type Identity struct {
	Tools result.Digest // of what scores an answer, as built or read, and of how its score is read
	Tests result.Digest // of the generator, or of the ready tests
}

// Identity returns that of the problem as its files are now. It builds any tools that need it.
func (p *Problem) Identity(ctx context.Context) (id Identity, err error) {
	if id.Tools, err = p.toolsDigest(ctx); err != nil {
		return id, err
	}
	switch {
	case p.inputs != nil:
		id.Tests, err = p.inputs.digest()
	case p.tools == nil || p.config.TesterMakesTests():
		id.Tests = id.Tools
	default:
		id.Tests, err = p.tools.generator.digest(ctx)
	}
	return id, err
}

func (p *Problem) toolsDigest(ctx context.Context) (result.Digest, error) {
	if p.tools == nil {
		return result.DigestOf([]byte(scluster.Version)), nil
	}
	scoring := p.tools.scorer
	if p.config.Tester != nil {
		scoring = p.tools.tester
	}
	digest, err := scoring.digest(ctx)
	reading := fmt.Append(nil, slices.Sorted(slices.Values(p.config.InvalidScores)))
	if p.config.ScorePattern != nil {
		reading = append(reading, p.config.ScorePattern.String()...)
	}
	return result.DigestOf([]byte(digest), reading), err
}

// Describe fills in the Features, Test and Tools of a result on this test.
func (p *Problem) Describe(ctx context.Context, test []byte, r *result.Result) (err error) {
	if p.config == nil || !p.config.TesterMakesTests() {
		r.Test = result.DigestOf(test)
	}
	r.Features = p.features(test)
	r.Tools, err = p.toolsDigest(ctx)
	return err
}

// features names the first numbers of a test. Words between them are passed over.
func (p *Problem) features(test []byte) map[string]float64 {
	if p.config == nil || len(p.config.Features) == 0 {
		return nil
	}
	names := p.config.Features
	features := make(map[string]float64, len(names))
	for word := range bytes.FieldsFuncSeq(test, func(r rune) bool { return r <= ' ' || r == ',' }) {
		if x, ok := figure(string(word)); ok {
			if features[names[len(features)]] = x; len(features) == len(names) {
				return features
			}
		}
	}
	why := fmt.Sprintf("a test has no number for the feature %s", names[len(features)])
	if p.config.TesterMakesTests() {
		why = "the tester makes its own tests, so features cannot be read from them; have the solver print [DATA] lines"
	}
	p.notes.warn("features", p.config.Fault("features", "%s", why).Error())
	return features
}
