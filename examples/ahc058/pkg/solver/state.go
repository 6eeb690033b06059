package solver

import (
	"slices"

	"contest/pkg/game"
)

// maxChain is the most kinds in a chain.
const maxChain = 3

// A chain is a test with the few kinds that a plan may buy above level 0. The first is the main kind, which makes
// nearly all the final apples. The others are boosters: they are cheap at a middle level, and pay for the main kind.
// The rest are flat: their count stays 1, so each power adds a constant to the income.
type chain struct {
	kinds []game.Kind
	flat  []game.Kind
	index [game.Kinds]int // of a kind in kinds, or -1
	yield [game.Kinds]float64
	price [game.Kinds * game.Levels]float64
}

// newChain returns the chain of the given kinds, of which it ignores repeats.
func newChain(test *game.Test, kinds ...game.Kind) *chain {
	c := new(chain)
	for _, kind := range kinds {
		if !slices.Contains(c.kinds, kind) {
			c.kinds = append(c.kinds, kind)
		}
	}
	for kind := range game.Kind(game.Kinds) {
		c.yield[kind] = float64(test.Yield[kind])
		if c.index[kind] = slices.Index(c.kinds, kind); c.index[kind] < 0 {
			c.flat = append(c.flat, kind)
		}
	}
	for m, price := range test.Price {
		c.price[m] = float64(price)
	}
	return c
}

// A stack is the machines of one kind. The count of the top level stays 1.
type stack struct {
	power [game.Levels]float64
	count [game.Levels - 1]float64
}

// A state is the game at the start of a turn. Its numbers are exact up to 2⁵³, which is far above any cost.
type state struct {
	apples     float64
	flatIncome float64
	stacks     [maxChain]stack // by the chain's index
	flatPower  [game.Kinds]uint16
}

func startState() state {
	s := state{apples: 1}
	for i := range s.stacks {
		s.stacks[i].count = [...]float64{1, 1, 1}
	}
	return s
}

// cost returns what the next power of a machine costs.
func (c *chain) cost(s *state, m game.Machine) float64 {
	if i := c.index[m.Kind()]; i >= 0 {
		return c.price[m] * (s.stacks[i].power[m.Level()] + 1)
	}
	return c.price[m] * float64(s.flatPower[m.Kind()]+1)
}

// step plays a turn, and returns its income. The chain must allow m, and the state must afford it.
func (c *chain) step(s *state, m game.Machine) (income float64) {
	if m != game.Wait {
		s.apples -= c.cost(s, m)
		if i := c.index[m.Kind()]; i >= 0 {
			s.stacks[i].power[m.Level()]++
		} else {
			s.flatPower[m.Kind()]++
			s.flatIncome += c.yield[m.Kind()]
		}
	}
	income = s.flatIncome
	for i, kind := range c.kinds {
		k := &s.stacks[i]
		income += c.yield[kind] * k.power[0] * k.count[0]
		k.count[0] += k.power[1] * k.count[1]
		k.count[1] += k.power[2] * k.count[2]
		k.count[2] += k.power[3]
	}
	s.apples += income
	return income
}

// incomeAfter estimates the income h turns on, if nothing more is bought.
func (c *chain) incomeAfter(s *state, h float64) float64 {
	income := s.flatIncome
	for i, kind := range c.kinds {
		k := &s.stacks[i]
		income += c.yield[kind] * k.power[0] * (k.count[0] + h*k.power[1]*(k.count[1]+h/2*k.power[2]*k.count[2]))
	}
	return income
}

// reserve returns how many times over the apples would pay for the main kind's top level.
// Once that is well above 1, turns are scarce and apples are not.
func (c *chain) reserve(s *state) float64 {
	return s.apples / c.cost(s, c.kinds[0].At(game.Levels-1))
}
