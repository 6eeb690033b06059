package solver

import (
	"cmp"
	"math"
	"slices"

	"contest/pkg/anneal"
	"contest/pkg/game"
	"contest/tuned"
)

// A ladder is the machines above level 0 that a plan starts on, cheapest first. The last is of the main kind.
type ladder []game.Machine

// randomLadder returns all the levels of the main kind, after the lower levels of up to two boosters.
// A booster has only levels at which it is cheaper than the main kind.
func (s *solver) randomLadder(main game.Kind) ladder {
	price := &s.test.Price
	l := ladder{main.At(1), main.At(2), main.At(3)}
	for _, share := range [maxChain - 1]float64{1, tuned.SecondBoosterShare} {
		kind := s.randomKind()
		if s.random.Float64() >= share || slices.Contains(l, kind.At(1)) {
			continue
		}
		for level := 1; level < game.Levels && price[kind.At(level)] < price[main.At(level)]; level++ {
			l = append(l, kind.At(level))
			if s.random.Float64() >= tuned.DeeperBoosterShare {
				break
			}
		}
	}
	// Each level costs at least five times the one below, so the main kind's top level stays last.
	slices.SortStableFunc(l, func(a, b game.Machine) int { return cmp.Compare(price[a], price[b]) })
	return l
}

func (s *solver) randomKind() game.Kind { return game.Kind(s.random.Intn(game.Kinds)) }

func (l ladder) main() game.Kind { return l[len(l)-1].Kind() }

func (l ladder) chain(test *game.Test) *chain {
	kinds := []game.Kind{l.main()}
	for _, m := range l {
		kinds = append(kinds, m.Kind())
	}
	return newChain(test, kinds...)
}

// jitter returns a factor that is about log-normal, with the given deviation of its logarithm.
func (s *solver) jitter(deviation float64) float64 {
	return math.Exp(2 * deviation * (s.random.Float64() + s.random.Float64() + s.random.Float64() - 1.5))
}

// mutate returns a policy near p.
func (s *solver) mutate(p policy) policy {
	p.horizon *= s.jitter(tuned.HorizonNoise)
	for level := 1; level < game.Levels; level++ {
		p.mainPatience[level] *= s.jitter(tuned.PatienceNoise)
		p.boosterPatience[level] *= s.jitter(tuned.PatienceNoise)
	}
	return p
}

// starts returns a candidate for each ladder that it has tried, and at least one, best first.
//
// It is MAP-Elites, with a niche for each ladder. At first it draws ladders at random. More and more, it mutates the
// policy of a good candidate instead, perhaps with other boosters. A plan is kept if it is the best of its ladder.
func (s *solver) starts(budget anneal.Budget) []candidate {
	var pool []*candidate
	for len(pool) == 0 || !budget.Spent() {
		p := firstPolicy(s.randomLadder(s.randomKind()))
		if len(pool) > 0 && s.random.Float64()*tuned.ExploreShare < budget.Progress() {
			p = pool[int(math.Pow(s.random.Float64(), tuned.EliteBias)*float64(len(pool)))].policy
			if s.random.Float64() < tuned.NewLadderShare {
				p.ladder = s.randomLadder(p.ladder.main())
			}
		}
		c := &candidate{policy: s.mutate(p), chain: p.ladder.chain(s.test)}
		c.best = c.policy.play(c.chain)
		pool = admit(pool, c)
	}
	sorted := make([]candidate, len(pool))
	for i, c := range pool {
		sorted[i] = *c
	}
	return sorted
}

func firstPolicy(l ladder) policy {
	return policy{
		ladder:          l,
		horizon:         tuned.Horizon,
		mainPatience:    [...]float64{0, tuned.MainPatience1, tuned.MainPatience2, tuned.MainPatience3},
		boosterPatience: [...]float64{0, tuned.BoosterPatience1, tuned.BoosterPatience2, tuned.BoosterPatience3},
	}
}

// admit adds c to a sorted pool, unless that has a better candidate of the same ladder. A worse one goes.
func admit(pool []*candidate, c *candidate) []*candidate {
	sameLadder := func(old *candidate) bool { return slices.Equal(old.policy.ladder, c.policy.ladder) }
	if i := slices.IndexFunc(pool, sameLadder); i >= 0 {
		if pool[i].best.apples >= c.best.apples {
			return pool
		}
		pool = slices.Delete(pool, i, i+1)
	}
	i, _ := slices.BinarySearchFunc(pool, c, func(a, b *candidate) int { return cmp.Compare(a.cost(), b.cost()) })
	return slices.Insert(pool, i, c)
}
