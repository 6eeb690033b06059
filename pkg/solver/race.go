package solver

import (
	"math"
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/elastic"
	"quench/tuned"
)

// A rival is one of several trees that are annealed in turns.
type rival struct {
	state elastic.Snapshot
	elastic.Standing
}

// shape takes the tree through its whole schedule. How a tree branches is settled early and
// partly by chance, so rivals race through the first part, and only the winner goes on.
func (s *Solver) shape(rivals int, budget anneal.Budget) {
	progress := 0.0
	if rivals > 1 {
		progress = tuned.RaceEnd
		s.race(rivals, budget.Share(1-tuned.RaceFinish/(tuned.RaceFinish+float64(rivals))))
	}
	s.tree.Anneal(budget.Share(1), progress, 1)
}

// race leaves the tree as the best of so many rivals. After each lap the worse ones drop out.
func (s *Solver) race(rivals int, budget anneal.Budget) {
	field, start := make([]rival, rivals), s.tree.Save()
	for i := range field {
		field[i].state = start
	}
	from := 0.0
	for laps := tuned.RaceLaps; laps > 0; laps-- {
		to := tuned.RaceEnd * (1 - (1-tuned.RaceFirstLap)*float64(laps-1)/float64(tuned.RaceLaps-1))
		lap := budget.Share((to - from) / (tuned.RaceEnd - from))
		for i := range field {
			if i > 0 && budget.Spent() {
				field = field[:i]
				break
			}
			s.tree.Restore(field[i].state)
			standing := s.tree.Anneal(lap.Share(1/float64(len(field)-i)), from, to)
			field[i] = rival{s.tree.Save(), standing}
		}
		field, from = cull(field), to
	}
	s.tree.Restore(field[0].state)
}

// cull returns those who stay in the race, best first. Gaps are charged at one price for all.
func cull(field []rival) []rival {
	price := 0.0
	for _, r := range field {
		price += r.Price / float64(len(field))
	}
	sort.Slice(field, func(i, j int) bool {
		return field[i].Cost+price*field[i].Excess < field[j].Cost+price*field[j].Excess
	})
	return field[:int(math.Ceil(float64(len(field))*tuned.RaceKeep))]
}
