package store

import (
	"cmp"
	"errors"
	"slices"

	"quench/internal/results/result"
)

// Scorers returns the digests of the tools that scored the runs, the latest first.
func (s *Store) Scorers() ([]result.Digest, error) {
	return list(s, oneColumn[result.Digest], "SELECT tools FROM results GROUP BY tools ORDER BY max(run) DESC")
}

// KeptAnswers returns up to n of the latest results that tools scored, with their Answer, to be scored again.
// They are spread evenly over the order of their scores. The last is an invalid one, if there is any.
func (s *Store) KeptAnswers(tools result.Digest, n int) ([]result.Result, error) {
	const latest = 200
	type row struct {
		run RunID
		result.Result
	}
	rows, err := list(s, func(r *row) []any { return []any{&r.run, asSeed{&r.Seed}, &r.Verdict, &r.Score, &r.Test} },
		`SELECT run, seed, verdict, score, test FROM results JOIN runs ON run = runs.id
		WHERE results.tools = ? AND kept > 0 AND repeat <= 1 AND verdict IN (?, ?) ORDER BY run DESC, seed LIMIT ?`, tools, result.OK, result.Invalid, latest)
	if err != nil {
		return nil, err
	}
	isInvalid := func(r row) bool { return r.Verdict == result.Invalid }
	var invalid []row
	if i := slices.IndexFunc(rows, isInvalid); i >= 0 {
		invalid = []row{rows[i]}
	}
	valid := slices.DeleteFunc(rows, isInvalid)
	slices.SortStableFunc(valid, func(a, b row) int { return cmp.Compare(a.Score, b.Score) })

	var kept []result.Result
	for _, r := range append(spread(valid, n-len(invalid)), invalid...) {
		output, err := s.Output(r.run, r.Seed)
		if errors.Is(err, ErrNotKept) {
			continue
		} else if err != nil {
			return nil, err
		}
		r.Answer = output.Answer
		kept = append(kept, r.Result)
	}
	return kept, nil
}

// spread returns up to n evenly spaced items, among them the first and the last.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/max(n-1, 1)]
	}
	return picked
}

// StoredAs returns the digest under which results of a declared scorer are stored. That is its own, unless it
// is the scorer that a project had when it came to version 3, whose digest was made by another rule.
// The first call after the migration asks same whether it is.
func (s *Store) StoredAs(declared result.Digest, same func(result.Digest) (bool, error)) (result.Digest, error) {
	type alias struct{ declared, stored result.Digest }
	aliases, err := list(s, func(a *alias) []any { return []any{&a.declared, &a.stored} },
		"SELECT declared, stored FROM scorer_alias WHERE declared IN (?, '')", declared)
	if err != nil || len(aliases) == 0 {
		return declared, err
	}
	a := aliases[0]
	if a.declared != "" {
		return a.stored, nil
	}
	if a.stored != declared {
		if same, err := same(a.stored); err != nil {
			return "", err
		} else if !same {
			a.stored = declared
		}
	}
	_, err = s.db.Exec("UPDATE scorer_alias SET declared = ?, stored = ? WHERE declared = ''", declared, a.stored)
	return a.stored, s.fault(err)
}
