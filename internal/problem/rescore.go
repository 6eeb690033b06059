package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A scorer may depend on files that contest.toml does not declare. So before it is used, it scores a few kept answers
// again. If a score has changed, it is a new version of the scorer, whose digest is the declared one with a suffix.
// The versions are known from the results that they scored.

// A History is what a project has stored of its scorers.
type History interface {
	// Scorers returns the Tools of the stored results, the latest first.
	Scorers() ([]result.Digest, error)
	// KeptAnswers returns up to n results that tools scored, with their Answer, from all over their range of scores.
	KeptAnswers(tools result.Digest, n int) ([]result.Result, error)
	// StoredAs returns the digest that stored results have for a declared scorer. It calls same once in a project's life,
	// with the last digest from before tools were declared, to ask if that was this scorer.
	StoredAs(declared result.Digest, same func(result.Digest) (bool, error)) (result.Digest, error)
}

// Remember has the problem check its scorer against the kept answers. Call it before Identity and Describe.
func (p *Problem) Remember(history History) { p.history = history }

const (
	// probeCount is how many kept answers are scored again. When the digests cannot be compared, it is manyProbes.
	probeCount, manyProbes = 6, 40
	// maxVersions is how many versions of a scorer are tried, in case a change has been undone.
	maxVersions = 4
	// A score that differs is repeated, to tell a changed scorer from a random one: maxRepeats times,
	// or as often as fits in maxRepeatTime. A generator that is seeded by the clock needs minRepeatTime to show.
	maxRepeats                   = 60
	minRepeatTime, maxRepeatTime = 1100 * time.Millisecond, 10 * time.Second
	// noiseWidths is by how many times the range of a random scorer's scores a kept one must lie outside it.
	noiseWidths = 3
)

// scorerVersion returns the digest of the scorer as it behaves now.
func (p *Problem) scorerVersion(ctx context.Context, declared result.Digest) (result.Digest, error) {
	if p.history == nil || p.config.Tester != nil { // a tester cannot score a kept answer
		return declared, nil
	}
	base, err := p.history.StoredAs(declared, func(old result.Digest) (bool, error) {
		probes, err := p.rescore(ctx, old, manyProbes)
		if err != nil || len(probes) == 0 {
			return false, err
		}
		changed, err := p.confirmChange(ctx, probes)
		return !changed, err
	})
	if err != nil {
		return "", err
	}
	versions, err := p.history.Scorers()
	versions = slices.DeleteFunc(versions, func(d result.Digest) bool { return !strings.HasPrefix(string(d), string(base)) })
	if err != nil || len(versions) == 0 {
		return base, err
	}
	latest := versions[0]
	probes, err := p.rescore(ctx, latest, probeCount)
	if err != nil {
		return "", err
	}
	if changed, err := p.confirmChange(ctx, probes); err != nil || !changed {
		return latest, err
	}
	example := probes[slices.IndexFunc(probes, (*probe).differs)]
	p.notes.notef("the scorer has changed: the kept answer to seed %d was %s and is now %s; results from before and after are kept apart",
		example.Seed, wording(example.kept), wording(example.now[0]))
	for _, older := range versions[1:min(len(versions), maxVersions)] {
		probes, err := p.rescore(ctx, older, probeCount)
		if err != nil || len(probes) > 0 && !slices.ContainsFunc(probes, (*probe).differs) {
			return older, err
		}
	}
	// The next command arrives at the same suffix, even if this one stores no result.
	evidence := []byte(latest)
	for _, probe := range probes {
		evidence = fmt.Appendln(evidence, probe.now[0])
	}
	return base + "." + result.DigestOf(evidence), nil
}

// invalid stands for an invalid answer among scores. It is below them all, and small enough to calculate with.
const invalid = -1e200

func wording(score float64) string {
	if score == invalid {
		return "invalid"
	}
	return fmt.Sprint("worth ", score)
}

// A probe is a kept answer that is scored again.
type probe struct {
	result.Result
	test []byte
	kept float64
	now  []float64
}

// noise returns the range of the probe's new scores.
func (p *probe) noise() float64 { return slices.Max(p.now) - slices.Min(p.now) }

// differs reports whether the kept score is too far from the new ones to be one of them.
func (p *probe) differs() bool {
	return math.Max(slices.Min(p.now)-p.kept, p.kept-slices.Max(p.now)) > noiseWidths*p.noise()
}

// rescore scores again up to n of the answers that tools scored, those whose tests are still the same.
func (p *Problem) rescore(ctx context.Context, tools result.Digest, n int) ([]*probe, error) {
	kept, err := p.history.KeptAnswers(tools, n)
	if err != nil {
		return nil, err
	}
	var probes []*probe
	for _, r := range kept {
		// A test that can no longer be made tells nothing about the scorer.
		test, err := p.Generate(ctx, r.Seed)
		if err != nil || result.DigestOf(test) != r.Test {
			continue
		}
		probe := &probe{Result: r, test: test, kept: r.Score}
		if r.Verdict != result.OK {
			probe.kept = invalid
		}
		if err := p.scoreAgain(ctx, probe); err != nil {
			return nil, err
		}
		probes = append(probes, probe)
	}
	return probes, ctx.Err()
}

// tryKept scores again the kept answers of the latest scorer that gave any of them a score, and reports whether there is one.
func (p *Problem) tryKept(ctx context.Context) (bool, error) {
	if p.history == nil {
		return false, nil
	}
	scorers, err := p.history.Scorers()
	for _, tools := range scorers[:min(len(scorers), maxVersions)] {
		probes, err := p.rescore(ctx, tools, probeCount)
		if err != nil || slices.ContainsFunc(probes, func(p *probe) bool { return p.kept != invalid }) {
			return true, err
		}
	}
	return false, err
}

func (p *Problem) scoreAgain(ctx context.Context, probe *probe) error {
	score, err := p.Score(ctx, probe.test, probe.Answer)
	if _, refused := errors.AsType[*contest.InvalidError](err); refused {
		score.Total, err = invalid, nil
	}
	probe.now = append(probe.now, score.Total)
	return cmp.Or(err, ctx.Err())
}

// confirmChange reports whether the scorer has changed. One that always gives an answer the same score has changed
// if any kept score differs. One that is seen to be random has changed only if all do, by far more than its noise.
func (p *Problem) confirmChange(ctx context.Context, probes []*probe) (bool, error) {
	differing := slices.DeleteFunc(slices.Clone(probes), func(p *probe) bool { return !p.differs() })
	if len(differing) == 0 {
		return false, nil
	}
	began := time.Now()
	for repeats, last := 0, false; !last; repeats += len(differing) {
		if last = repeats >= maxRepeats || time.Since(began) > maxRepeatTime; last {
			time.Sleep(minRepeatTime - time.Since(began))
		}
		for _, probe := range differing {
			if err := p.scoreAgain(ctx, probe); err != nil {
				return false, err
			}
		}
		random := slices.ContainsFunc(differing, func(p *probe) bool { return p.noise() > 0 })
		if random && slices.ContainsFunc(probes, func(p *probe) bool { return !p.differs() }) {
			return false, nil
		}
	}
	return true, nil
}
