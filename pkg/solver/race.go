package solver

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/elastic"
	"quench/pkg/solver/internal/grid"
	"quench/tuned"
)

// A candidate is one of several trees that are annealed in turns.
type candidate struct {
	state elastic.Snapshot
	elastic.Estimate
}

// shapes takes trees through their whole schedule, and returns the clusters that they become. How a tree branches is
// settled early and partly by chance, so candidates race through the first part, and only the best few go on.
//
// Closing a tree's gaps may overrun the phase's time, which leaves out the trees after it.
// The first may draw on the limit for that, and the others on the attempt's time.
func (s *Solver) shapes(p plan, attempt, limit anneal.Budget) (clusters []grid.Layout) {
	budget, pool, progress := attempt.Share(1-p.exactShare), make([]candidate, p.candidates), 0.0
	start := s.tree.Save()
	for i := range pool {
		pool[i].state = start
	}
	if p.candidates > p.starts {
		finish := tuned.RaceFinish * float64(p.starts)
		pool, progress = s.race(pool, p.starts, budget.Share(1-finish/(finish+float64(p.candidates)))), tuned.RaceEnd
	}
	pool = pool[:min(p.starts, len(pool))]
	for i, c := range pool {
		s.tree.Restore(c.state)
		s.tree.Anneal(budget.Share(1/float64(len(pool)-i)), progress, 1)
		if !s.tree.Close(limit.Share(closing)) {
			break
		}
		if clusters, limit = append(clusters, s.tree.Layout()), attempt; budget.Spent() {
			break
		}
	}
	return clusters
}

// race sorts out the best of a pool, by successive halving: each round anneals all that are left,
// and then drops the worse ones, as long as enough winners remain.
func (s *Solver) race(pool []candidate, winners int, budget anneal.Budget) []candidate {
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
		keep := max(tuned.RaceKeep, float64(winners)/float64(len(pool)))
		pool = anneal.Halve(pool, keep, budget.Share((to-from)/(tuned.RaceEnd-from)), improve, cost)
		from = to
	}
	return pool
}

func meanPenalty(pool []candidate) (mean float64) {
	for _, c := range pool {
		mean += c.Penalty / float64(len(pool))
	}
	return mean
}
