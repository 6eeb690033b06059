package problem

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"quench/internal/problem/scluster"
	"quench/internal/problem/score"
	"quench/internal/results/result"
)

// An Identity tells whether two results were made on equal terms.
type Identity struct {
	Tools result.Digest // of what scores an answer, as built or read, and of how its score is read
	Tests result.Digest // of the generator, or of the ready tests
}

// Identity returns that of the problem as its files are now. It builds any tools that need it.
func (p *Problem) Identity(ctx context.Context) (id Identity, err error) {
	inUse, err := p.scorerInUse(ctx)
	if err != nil {
		return id, err
	}
	if id.Tools, _, err = p.declaredScorer(ctx); err != nil {
		return id, err
	} else if id.Tools == inUse.declared {
		id.Tools = inUse.version
	}
	switch {
	case p.inputs != nil:
		id.Tests, err = p.inputs.Digest()
	case p.tools == nil || p.config.TesterMakesTests():
		id.Tests = id.Tools
	default:
		id.Tests, _, err = p.tools.generator.digest(ctx)
	}
	return id, err
}

// declaredScorer stands for what contest.toml says of the scorer or the tester, with its files as they are now.
func (p *Problem) declaredScorer(ctx context.Context) (result.Digest, toolFiles, error) {
	if p.tools == nil {
		return result.DigestOf([]byte(scluster.Version)), nil, nil
	}
	scoring := p.tools.scorer
	if p.config.Tester != nil {
		scoring = p.tools.tester
	}
	digest, files, err := scoring.digest(ctx)
	reading := fmt.Append(nil, slices.Sorted(slices.Values(p.config.InvalidScores)))
	if p.config.ScorePattern != nil {
		reading = append(reading, p.config.ScorePattern.String()...)
	}
	return result.DigestOf([]byte(digest), reading), files, err
}

// A scorerInUse is the scorer or the tester as it was when the project was copied for the job slots.
// It scores all of a command's answers, whatever is edited meanwhile.
type scorerInUse struct {
	declared, version result.Digest
	files             toolFiles
	uncopied          toolFiles // those that it reads in place, which must therefore not change
}

func (p *Problem) scorerInUse(ctx context.Context) (scorerInUse, error) {
	p.once.Do(func() { p.scorer, p.fault = p.findScorer(ctx) })
	return p.scorer, p.fault
}

func (p *Problem) findScorer(ctx context.Context) (s scorerInUse, err error) {
	if s.declared, s.files, err = p.declaredScorer(ctx); err != nil || p.tools == nil {
		s.version = s.declared
		return s, err
	}
	p.tools.folders.Freeze()
	s.uncopied = maps.Clone(s.files)
	maps.DeleteFunc(s.uncopied, func(path string, _ toolFile) bool {
		name, err := filepath.Rel(p.config.Root, path)
		return err == nil && !s.files[path].absolute && p.tools.folders.Copied(name)
	})
	s.version, err = p.scorerVersion(ctx, s.declared)
	p.tools.scorer.lapses.Store(0) // a kept answer that is refused again says nothing against the scorer
	return s, err
}

// Describe fills in the File, Features, Test and Tools of a result on this test. Its Seed must be set.
func (p *Problem) Describe(ctx context.Context, test []byte, r *result.Result) error {
	inUse, err := p.scorerInUse(ctx)
	if err != nil {
		return err
	}
	if !p.config.TesterMakesTests() {
		r.Test = result.DigestOf(test)
	}
	if p.inputs != nil {
		r.File = p.inputs.Name(r.Seed)
	}
	r.Features, r.Tools = p.features(test), inUse.version
	if path := inUse.uncopied.changed(); path != "" {
		return errChanged(path)
	}
	if path := inUse.files.changed(); path != "" {
		p.notes.warn("edited", path+" has changed; this command goes on with its copy from before, and a study adopts nothing unless the change is undone")
	}
	return nil
}

// features names the first numbers of a test. Words between them are passed over.
func (p *Problem) features(test []byte) map[string]float64 {
	if len(p.config.Features) == 0 {
		return nil
	}
	names := p.config.Features
	features := make(map[string]float64, len(names))
	for word := range bytes.FieldsFuncSeq(test, func(r rune) bool { return r <= ' ' || r == ',' }) {
		if x, ok := score.Figure(string(word)); ok {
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
