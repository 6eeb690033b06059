package solver

import (
	"math"

	"contest/pkg/game"
	"contest/tuned"
)

// A guide is the beam's evaluation function, made from an earlier plan by Lagrangian relaxation.
//
// It values a state as if the rest of that plan's purchases followed, on credit if need be. In place of the rule that
// apples never run out, each turn's apples have a shadow price, at which income is credited and costs are charged.
// The value of a state is then a small polynomial in its powers and counts, so it costs the same whatever the turn.
// Terms that are equal for all the states of a turn are left out.
type guide struct {
	path   [game.Turns][maxChain]stack      // the plan's stacks at the end of each turn
	shadow [game.Turns + 1]float64          // the value of an apple at the start of a turn
	stacks [game.Turns][maxChain]stackValue // of a stack, after the turn's purchase and before its production
	flat   [game.Turns][game.Kinds]float64  // of one power of a flat kind, likewise
}

// follow makes g the guide of a plan, which the chain must allow.
func (g *guide) follow(c *chain, plan *game.Plan, weight, exponent float64) {
	g.setShadowPrices(c, plan, weight, exponent)
	var stacks [maxChain]stackValue
	var flat [game.Kinds]float64
	for turn := game.Turns - 1; turn >= 0; turn-- {
		for i, kind := range c.kinds {
			stacks[i].prependProduction(g.shadow[turn+1] * c.yield[kind])
		}
		for _, kind := range c.flat {
			flat[kind] += g.shadow[turn+1] * c.yield[kind]
		}
		g.stacks[turn], g.flat[turn] = stacks, flat

		if m := plan[turn]; m != game.Wait {
			price := g.shadow[turn] * c.price[m]
			if i := c.index[m.Kind()]; i >= 0 {
				stacks[i].prependPurchase(m.Level(), price)
			} else {
				flat[m.Kind()] -= price
			}
		}
	}
}

// setShadowPrices plays the plan, and notes its path. It measures value in parts of the plan's final apples.
// An apple is worth just itself once apples are no longer scarce. Before, a turn's income is worth about the same
// whatever the turn, so an apple is worth about weight/income more; an exponent above 1 favours the early turns.
func (g *guide) setShadowPrices(c *chain, plan *game.Plan, weight, exponent float64) {
	var income [game.Turns]float64
	s, lastScarce := startState(), 0
	for turn, m := range plan {
		if c.reserve(&s) < tuned.ScarceReserve {
			lastScarce = turn
		}
		income[turn] = 1 + c.step(&s, m)
		g.path[turn] = s.stacks
	}
	for turn := range g.shadow {
		g.shadow[turn] = 1 / (1 + s.apples)
		if last := income[lastScarce]; turn < lastScarce {
			g.shadow[turn] += weight / last * (math.Pow(last/income[turn], exponent) - 1)
		}
	}
}

// A stackValue is the value of a stack: the sum over its levels of the count times a multilinear polynomial in the
// powers up to that level. A coefficient's index is the set of the powers in its term, with a bit for each level.
type stackValue struct {
	level0 [2]float64
	level1 [4]float64
	level2 [8]float64
	level3 [16]float64 // whose count is 1, so the costs go here too
}

// prependProduction turns the value after a turn's production into the value before it.
func (v *stackValue) prependProduction(outputValue float64) {
	for set, x := range v.level2 {
		v.level3[set|8] += x
	}
	for set, x := range v.level1 {
		v.level2[set|4] += x
	}
	for set, x := range v.level0 {
		v.level1[set|2] += x
	}
	v.level0[1] += outputValue
}

// prependPurchase does the same for a purchase: it substitutes power+1 for the power, and charges price × power.
func (v *stackValue) prependPurchase(level int, price float64) {
	bit := 1 << level
	for _, terms := range [...][]float64{v.level0[:], v.level1[:], v.level2[:], v.level3[:]} {
		for set := bit; set < len(terms); set = (set + 1) | bit {
			terms[set^bit] += terms[set]
		}
	}
	v.level3[bit] -= price
}

// at returns a stack's value, and sets what one more power at each level would add to it. The polynomial is linear in
// each power, so those gains are its partial derivatives, which Horner's rule yields on the way.
func (v *stackValue) at(k *stack, gain *[game.Levels]float64) float64 {
	p0, p1, p2, p3 := k.power[0], k.power[1], k.power[2], k.power[3]
	t := &v.level3
	gain[3] = t[8] + p0*t[9] + p1*(t[10]+p0*t[11]) + p2*(t[12]+p0*t[13]+p1*(t[14]+p0*t[15]))

	// A term's coefficient with p3 put in, and then with p2 as well.
	upTo2 := func(set int) float64 { return t[set] + p3*t[set|8] + k.count[2]*v.level2[set] }
	u4, u5, u6, u7 := upTo2(4), upTo2(5), upTo2(6), upTo2(7)
	gain[2] = u4 + p0*u5 + p1*(u6+p0*u7)
	u0 := upTo2(0) + p2*u4 + k.count[1]*v.level1[0]
	u1 := upTo2(1) + p2*u5 + k.count[1]*v.level1[1]
	u2 := upTo2(2) + p2*u6 + k.count[1]*v.level1[2]
	u3 := upTo2(3) + p2*u7 + k.count[1]*v.level1[3]
	gain[1] = u2 + p0*u3
	gain[0] = u1 + p1*u3 + k.count[0]*v.level0[1]
	return u0 + p1*u2 + k.count[0]*v.level0[0] + p0*gain[0]
}
