package solver

import (
	"contest/pkg/game"
	"contest/tuned"
)

// A policy is a greedy rule that climbs a ladder. Of the machines that it has started on, it buys the one that makes
// most apples within its horizon, for the cost. No such rule would start on a dear machine, whose first power is worth
// little until more follow, so it saves for the next rung as soon as that is within reach.
type policy struct {
	ladder  ladder
	horizon float64 // in turns

	// The turns of income that put a rung within reach, by its level.
	mainPatience, boosterPatience [game.Levels]float64
}

// An option is a purchase that a policy weighs.
type option struct {
	machine    game.Machine
	gain, cost float64
}

// play returns the policy's plan. The chain must be the ladder's.
func (p *policy) play(c *chain) (r result) {
	s, rungs := startState(), p.ladder
	income := c.step(&s, r.plan[0]) // machine 0, as nothing else is sure to cost one apple
	for turn := 1; turn < game.Turns; turn++ {
		var buffer [maxChain*game.Levels + game.Kinds]option
		options := p.options(buffer[:0], c, &s, float64(game.Turns-turn))
		var target option
		if len(rungs) > 0 && c.price[rungs[0]] <= s.apples+p.patience(rungs[0])*income {
			target = option{rungs[0], tuned.RungReturn * c.price[rungs[0]], c.price[rungs[0]]}
		} else {
			target = bestOption(options, s.apples, income)
		}
		m := target.machine
		if target.cost > s.apples {
			m = filler(options, target, s.apples)
		} else if len(rungs) > 0 && m == rungs[0] {
			rungs = rungs[1:]
		}
		if m == game.Wait {
			m = idleBuy(c, &s, income)
		}
		r.plan[turn], income = m, c.step(&s, m)
	}
	r.apples = s.apples
	return r
}

func (p *policy) patience(rung game.Machine) float64 {
	if rung.Kind() == p.ladder.main() {
		return p.mainPatience[rung.Level()]
	}
	return p.boosterPatience[rung.Level()]
}

// idleBuy returns a use for a turn that would be idle: the highest level of the main kind that costs little, or else
// a wait. That saves a turn later, when turns are scarce.
func idleBuy(c *chain, s *state, income float64) game.Machine {
	for level := s.stacks[0].depth(); level >= 0; level-- {
		if m := c.kinds[0].At(level); c.cost(s, m) <= min(s.apples, tuned.IdleCost*income) {
			return m
		}
	}
	return game.Wait
}

// options appends the purchases of level 0, and those of the machines that have a power already.
func (p *policy) options(list []option, c *chain, s *state, turnsLeft float64) []option {
	horizon := min(p.horizon, turnsLeft)
	if c.reserve(s) > tuned.RichReserve {
		horizon = turnsLeft
	}
	main := &s.stacks[0]
	for i, kind := range c.kinds {
		k := &s.stacks[i]
		if i > 0 && main.depth() >= max(1, k.depth()) {
			continue // the main kind has taken over from this booster
		}
		for level, gain := range k.gains(horizon) {
			if m := kind.At(level); level == 0 || k.power[level] > 0 {
				list = append(list, option{m, gain * c.yield[kind], c.price[m] * (k.power[level] + 1)})
			}
		}
	}
	if main.power[1] == 0 { // later, flat kinds are not worth a turn
		for _, kind := range c.flat {
			list = append(list, option{kind.At(0), horizon * c.yield[kind], c.cost(s, kind.At(0))})
		}
	}
	return list
}

// bestOption returns the option that gains most for its cost, or else a wait.
// A purchase also uses up a turn, so the cheapest ones are not as cheap as they look.
func bestOption(options []option, apples, income float64) option {
	best, bestRatio := option{machine: game.Wait}, 0.0
	for _, o := range options {
		ratio := o.gain / (max(o.cost, tuned.TurnApples*apples) + tuned.TurnIncome*income)
		if ratio > bestRatio && o.cost <= apples+tuned.Reach*income {
			best, bestRatio = o, ratio
		}
	}
	return best
}

// filler returns what to buy while saving for a target: the largest gain that has a better return, or else a wait.
func filler(options []option, target option, apples float64) game.Machine {
	best := option{machine: game.Wait}
	for _, o := range options {
		if o.cost <= apples && o.gain > best.gain && o.gain*target.cost > target.gain*o.cost {
			best = o
		}
	}
	return best.machine
}

// depth returns the highest level that has a power, or 0.
func (k *stack) depth() int {
	level := game.Levels - 1
	for level > 0 && k.power[level] == 0 {
		level--
	}
	return level
}

// gains estimates what one more power at each level adds to a stack's output over the next h turns, by the Taylor
// series in h. The powers below the level count for more than they are, as they will grow.
func (k *stack) gains(h float64) [game.Levels]float64 {
	h2 := h * h / 2
	h3 := h2 * h * (1.0 / 3)
	h4 := h3 * h / 4
	p1, p2, p3 := k.power[1], k.power[2], k.power[3]
	sum2 := h3*k.count[2] + h4*p3
	sum1 := h2*k.count[1] + p2*sum2
	below1 := k.power[0] + tuned.VirtualPower
	below2 := below1 * (p1 + tuned.VirtualPower)
	below3 := below2 * (p2 + tuned.VirtualPower)
	return [...]float64{h*k.count[0] + p1*sum1, below1 * sum1, below2 * sum2, below3 * h4}
}
