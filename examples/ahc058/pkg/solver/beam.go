package solver

import (
	"math"
	"slices"

	"contest/pkg/anneal"
	"contest/pkg/game"
	"contest/tuned"
)

// maxWidth keeps a turn's states, which are at most octaves × width and a bucket, within the range of a link.
const maxWidth = 4000

// A beam is a beam search over the turns that is stratified by the apples in hand.
//
// The guide believes in credit, so a plain beam would fill with states that spend at once and never save for the next
// level. Here a state competes only with those that have about as many apples. Of those that also have the same powers
// of the main kind, only the best counts. The guide's own plan always stays in the beam, as its last state, so a search
// never ends worse than it began, and can leave that plan at any turn.
type beam struct {
	guide   guide
	buckets buckets

	states, next []state
	kept         []offer // the offers that become the next states
	links        []link  // of every turn's states
	firstLink    [game.Turns]int
}

// search returns the best plan that it finds with from as its guide, and with width states for each doubling of the
// apples. If the budget ends first, it returns from.
func (b *beam) search(c *chain, from *result, t *tactics, width float64, budget anneal.Budget) (r result) {
	b.guide.follow(c, &from.plan, t.shadowWeight, t.shadowExponent)
	width = min(width, maxWidth)
	depth := math.Ceil(math.Sqrt(width * tuned.BucketAspect))
	b.buckets.reset(int(depth), width/depth)
	b.states, b.links = append(b.states[:0], startState()), b.links[:0]
	for turn, m := range from.plan {
		if turn%4 == 0 && budget.Spent() {
			return *from
		}
		b.expand(c, t, turn)
		b.kept = append(b.buckets.drain(b.kept[:0]), offer{link: link{uint16(len(b.states) - 1), m}})
		if anneal.Observed { // the guide's own plan has no value to tell
			anneal.BeamTurn(turn, len(b.kept)-1, func(i int) float64 { return -b.kept[i].value })
		}
		b.advance(c, turn)
	}

	best := 0
	for i := range b.states {
		if b.states[i].apples > r.apples {
			best, r.apples = i, b.states[i].apples
		}
	}
	for turn := game.Turns - 1; turn >= 0; turn-- {
		l := b.links[b.firstLink[turn]+best]
		r.plan[turn], best = l.machine, int(l.parent)
	}
	return r
}

// expand offers every move of every state that may be worth making.
func (b *beam) expand(c *chain, t *tactics, turn int) {
	shadow, flatValue := b.guide.shadow[turn], &b.guide.flat[turn]
	// Boosters and flat kinds are not offered where they plainly lose, except to get the game going.
	worthwhile := func(gain, cost float64) bool {
		return gain > tuned.MinGain && gain > tuned.MinReturn*shadow*cost || turn == 0
	}
	var buffer [game.Kinds]game.Kind
	flatKinds := buffer[:0]
	for _, kind := range c.flat {
		if worthwhile(flatValue[kind], c.price[kind.At(0)]) {
			flatKinds = append(flatKinds, kind)
		}
	}
	limits, weights := t.limits(&b.guide, turn), t.keyWeights(turn)
	free := tuned.NegligibleCost * b.buckets.unit

	var gains [maxChain][game.Levels]float64
	for parent := range b.states {
		s := &b.states[parent]
		value, key, wealth := shadow*s.apples, weights.flatIncome*s.flatIncome, s.apples
		for i := range c.kinds {
			value += b.guide.stacks[turn][i].at(&s.stacks[i], &gains[i])
			w, p := &weights.power[i], &s.stacks[i].power
			key += w[0]*p[0] + w[1]*p[1] + w[2]*p[2] + w[3]*p[3]
		}
		for _, kind := range c.flat {
			value += flatValue[kind] * float64(s.flatPower[kind])
		}
		if t.incomeTurns > 0 {
			wealth += t.incomeTurns * c.incomeAfter(s, tuned.IncomeDelay)
		}
		propose := func(m game.Machine, gain, cost, weight float64) {
			o := offer{value + gain - shadow*cost, uint32(int64(key + weight)), link{uint16(parent), m}}
			b.buckets.add(b.buckets.of(wealth-cost), o)
		}

		mayWait := turn > 0 // but not if a power of the main kind is all but free
		for i, kind := range c.kinds {
			for level, power := range &s.stacks[i].power {
				m, gain := kind.At(level), gains[i][level]
				cost := c.price[m] * (power + 1)
				if cost <= s.apples && power < limits[i][level] && (i == 0 || worthwhile(gain, cost)) {
					propose(m, gain, cost, weights.power[i][level])
					mayWait = mayWait && (i > 0 || cost > free)
				}
			}
		}
		for _, kind := range flatKinds {
			m := kind.At(0)
			if cost := c.price[m] * float64(s.flatPower[kind]+1); cost <= s.apples && worthwhile(flatValue[kind], cost) {
				propose(m, flatValue[kind], cost, weights.flatIncome*c.yield[kind])
			}
		}
		if mayWait {
			propose(game.Wait, 0, 0, 0)
		}
	}
}

// advance makes the states of the offers that were kept.
func (b *beam) advance(c *chain, turn int) {
	b.next = slices.Grow(b.next[:0], len(b.kept))[:len(b.kept)]
	b.firstLink[turn] = len(b.links)
	topIncome := 1.0
	for i, o := range b.kept {
		b.next[i] = b.states[o.parent]
		if income := c.step(&b.next[i], o.machine); income > topIncome {
			topIncome = income
		}
		b.links = append(b.links, o.link)
	}
	b.states, b.next = b.next, b.states
	b.buckets.unit = tuned.BucketUnit * topIncome
}
