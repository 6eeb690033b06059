package solver

import (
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
		improve := func(c *candidate, share anneal.Budget) {
			s.tree.Restore(c.state)
			c.Estimate = s.tree.Anneal(share, from, to)
			c.state = s.tree.Save()
		}
		// The gaps of all are charged at one penalty, their mean.
		cost := func(c *candidate) float64 { return c.Cost + meanPenalty(pool)*c.Excess }
		pool = anneal.Halve(pool, tuned.RaceKeep, budget.Share((to-from)/(tuned.RaceEnd-from)), improve, cost)
		from = to
	}
	s.tree.Restore(pool[0].state)
}

func meanPenalty(pool []candidate) (mean float64) {
	for _, c := range pool {
		mean += c.Penalty / float64(len(pool))
	}
	return mean
}
