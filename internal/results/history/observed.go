package history

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"quench/internal/observe/record"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// ErrNoRecording says that a result has no recording.
var ErrNoRecording = errors.New("the solver panicked or was stopped, or the recording is no longer kept")

// Recording returns what the solver of an observed run did on one seed: its curves and its film.
func (h History) Recording(run store.RunID, seed contest.Seed) (*record.Recording, error) {
	output, err := h.Store.Output(run, seed)
	if err != nil && !errors.Is(err, store.ErrNotKept) {
		return nil, err
	} else if len(output.Probe) == 0 {
		return nil, ErrNoRecording
	}
	var r record.Recording
	switch err := json.Unmarshal(output.Probe, &r); {
	case err != nil: // it was stopped as it wrote
		return nil, ErrNoRecording
	case r.Version != record.Version:
		return nil, fmt.Errorf("the recording is of version %d, which this quench cannot read", r.Version)
	case r.Fault != "":
		return nil, errors.New(r.Fault)
	}
	return &r, nil
}

// An Observation sums the recordings of a run, phase by phase. Its phases have no Samples.
type Observation struct {
	Seeds      int // that have a recording
	Frames     int // of all their films
	Annealings []*record.Annealings
	Beams      []*record.Beams
	Lacking    map[string]int // how many seeds have none, by the reason
}

// Observation returns nil if the run was not observed.
func (h History) Observation(run *Run) *Observation {
	if run.Instrument != result.Observed {
		return nil
	}
	o := &Observation{Lacking: make(map[string]int)}
	for _, res := range run.Results {
		r, err := h.Recording(run.ID, res.Seed)
		if err != nil {
			o.Lacking[err.Error()]++
			continue
		}
		o.Seeds, o.Frames = o.Seeds+1, o.Frames+len(r.Film)
		for _, phase := range r.Annealings {
			sumOf(&o.Annealings, func(a *record.Annealings) bool { return a.Name == phase.Name }).Add(phase)
		}
		for _, phase := range r.Beams {
			sumOf(&o.Beams, func(b *record.Beams) bool { return b.Name == phase.Name }).Add(phase)
		}
	}
	return o
}

// sumOf returns the sum that matches, which it adds to the list if there is none.
func sumOf[P any](sums *[]*P, matches func(*P) bool) *P {
	if i := slices.IndexFunc(*sums, matches); i >= 0 {
		return (*sums)[i]
	}
	*sums = append(*sums, new(P))
	return (*sums)[len(*sums)-1]
}
