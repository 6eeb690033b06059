package store

import (
	"encoding/json"
	"errors"

	"quench/internal/results/result"
)

// A Revision tells whether the stored runs, or the studies, have changed since it was taken.
type Revision struct{ Runs, Studies result.Digest }

// Revision reads no result or trial: those are only ever added, or removed with their run, so their number will do.
func (s *Store) Revision() (Revision, error) {
	counts, err := list(s, oneColumn[int], "SELECT count(*) FROM results UNION ALL SELECT count(*) FROM trials")
	if err != nil {
		return Revision{}, err
	}
	runs, runsErr := s.Runs()
	studies, studiesErr := s.Studies()
	runsDigest, runsDigestErr := digestOf(runs, counts[0])
	studiesDigest, studiesDigestErr := digestOf(studies, counts[1])
	return Revision{runsDigest, studiesDigest}, errors.Join(runsErr, studiesErr, runsDigestErr, studiesDigestErr)
}

func digestOf[T any](rows []T, count int) (result.Digest, error) {
	data, err := json.Marshal(map[int][]T{count: rows})
	return result.DigestOf(data), err
}
