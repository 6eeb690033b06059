package solver

import (
	"math"
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/elastic"
	"quench/tuned"
)

// A candidate is one of several trees that are annealed in turns.
type candidate struct {
	state elastic.Snapshot
	elastic.Estimate
}

// shape takes the tree through its whole schedule. How a tree branches is settled early and
// partly by chance, so candidates race through the first part, and only the winner goes on.
func (s *Solver) shape(candidates int, budget anneal.Budget) {
	progress := 0.0
	if candidates > 1 {
		progress = tuned.RaceEnd
		s.race(candidates, budget.Share(1-tuned.RaceFinish/(tuned.RaceFinish+float64(candidates))))
	}
	s.tree.Anneal(budget.Share(1), progress, 1)
}

// race leaves the tree as the best of so many candidates, by successive halving:
// each round anneals all that are left, and then drops the worse ones.
func (s *Solver) race(candidates int, budget anneal.Budget) {
	pool, start := make([]candidate, candidates), s.tree.Save()
	for i := range pool {
		pool[i].state = start
	}
	from := 0.0
	for rounds := tuned.RaceRounds; rounds > 0; rounds-- {
		to := tuned.RaceEnd * (1 - (1-tuned.RaceFirstRound)*float64(rounds-1)/float64(tuned.RaceRounds-1))
		round := budget.Share((to - from) / (tuned.RaceEnd - from))
		for i := range pool {
			if i > 0 && budget.Spent() {
				pool = pool[:i]
				break
			}
			s.tree.Restore(pool[i].state)
			estimate := s.tree.Anneal(round.Share(1/float64(len(pool)-i)), from, to)
			pool[i] = candidate{s.tree.Save(), estimate}
		}
		pool, from = survivors(pool), to
	}
	s.tree.Restore(pool[0].state)
}

// survivors returns those that stay in the race, best first. Their gaps are all charged at the mean penalty.
func survivors(pool []candidate) []candidate {
	penalty := 0.0
	for _, r := range pool {
		penalty += r.Penalty / float64(len(pool))
	}
	sort.SliceStable(pool, func(i, j int) bool {
		return pool[i].Cost+penalty*pool[i].Excess < pool[j].Cost+penalty*pool[j].Excess
	})
	return pool[:int(math.Ceil(float64(len(pool))*tuned.RaceKeep))]
}
