package history

import (
	"maps"
	"slices"
	"sync"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// A Study is a stored study with its trials.
type Study struct {
	store.Study
	Results []result.Result // of every trial, in the search or the race
	Usage   Usage
	Search  []store.Trial
	Steps   []store.Step    // the first holds the start values, before any run
	Answer  store.Step      // the search's latest, with a value for the parameters that were held too
	InUse   map[string]bool // the parameters whose conditions hold under the Answer
	Race    []stats.Pair    // A is the start values' result, and B the challenger's
	Scale   stats.Scale     // of the Race

	active func() []map[string]bool // InUse for each trial of the Search
}

// Study reads a study's trials and steps.
func (h History) Study(stored store.Study) (*Study, error) {
	trials, err := h.Store.Trials(stored.ID)
	if err != nil {
		return nil, err
	}
	steps, err := h.Store.Steps(stored.ID)
	if err != nil {
		return nil, err
	}
	s := &Study{Study: stored, Steps: slices.Insert(steps, 0, store.Step{Values: stored.Origin()})}
	for _, t := range trials {
		if s.Results = append(s.Results, t.Result); t.Role == store.Search {
			s.Search = append(s.Search, t)
		}
	}
	s.Usage, s.Race = usageOf(s.Results), RacePairs(trials)
	var raced []result.Result
	for _, p := range s.Race {
		raced = append(raced, p.A, p.B)
	}
	s.Scale = stats.NewScale(s.Goal, s.Scoring, raced)
	if s.Answer = s.Steps[len(s.Steps)-1]; s.Challenger != nil {
		s.Answer.Values = s.Challenger
	}
	s.Answer.Values = s.withHeld(s.Answer.Values)
	s.InUse = s.Space.Active(s.Answer.Values)
	s.active = sync.OnceValue(func() (active []map[string]bool) {
		for _, t := range s.Search {
			active = append(active, s.Space.Active(s.withHeld(t.Values)))
		}
		return active
	})
	return s, nil
}

// RacePairs returns the complete heats among a study's trials, which are in the order of their numbers.
// A worker starts the two runs of a heat one after the other, so a trial with no such neighbour has lost its partner.
func RacePairs(trials []store.Trial) []stats.Pair {
	var pairs []stats.Pair
	unpaired := make(map[string]store.Trial) // each worker's latest
	for _, t := range trials {
		first := unpaired[t.Worker]
		delete(unpaired, t.Worker)
		switch sameSeed := first.Seed == t.Seed; {
		case sameSeed && first.Role == store.Defender && t.Role == store.Challenger:
			pairs = append(pairs, stats.Pair{A: first.Result, B: t.Result})
		case sameSeed && first.Role == store.Challenger && t.Role == store.Defender:
			pairs = append(pairs, stats.Pair{A: t.Result, B: first.Result})
		default:
			unpaired[t.Worker] = t
		}
	}
	return pairs
}

// withHeld adds the values of the parameters that were not searched.
func (s *Study) withHeld(searched params.Values) params.Values {
	all := s.Origin()
	maps.Copy(all, searched)
	return all
}

// TrialsUsing returns the trials of the search in which a parameter's condition held.
func (s *Study) TrialsUsing(p params.Param) []store.Trial {
	if len(p.When) == 0 {
		return s.Search
	}
	var using []store.Trial
	for i, t := range s.Search {
		if s.active()[i][p.Name] {
			using = append(using, t)
		}
	}
	return using
}

// A Failure is the first of several trials that failed in the same way.
type Failure struct {
	result.Result
	Count int
}

// CommonFailures returns the n commonest kinds of failure. Reasons that differ only in numbers are one kind.
func (s *Study) CommonFailures(n int) []Failure {
	var failures []Failure
	kinds := make(map[string]int)
	for _, r := range s.Results {
		if r.Verdict == result.OK {
			continue
		}
		kind := string(slices.DeleteFunc([]byte(r.Reason), func(b byte) bool { return '0' <= b && b <= '9' }))
		if _, ok := kinds[kind]; !ok {
			kinds[kind] = len(failures)
			failures = append(failures, Failure{Result: r})
		}
		failures[kinds[kind]].Count++
	}
	slices.SortStableFunc(failures, func(a, b Failure) int { return b.Count - a.Count })
	return failures[:min(len(failures), n)]
}
