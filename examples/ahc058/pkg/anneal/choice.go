package anneal

// A Choice draws kinds of move by weight. It holds the odds of drawing each kind or an earlier one.
type Choice []Odds

// NewChoice returns a choice among as many kinds as there are weights. No weight may be negative, and one must be above 0.
// Each kind's probability is its share of their sum, to within 2⁻¹⁶, and a kind of weight 0 is never drawn.
func NewChoice(weights ...float64) Choice {
	total, sum := 0.0, 0.0
	for _, w := range weights {
		total += w
	}
	c := make(Choice, len(weights))
	for i, w := range weights {
		if w < 0 || !(total > 0) {
			panic("anneal: bad weights")
		}
		sum += w
		c[i] = Chance(sum / total)
	}
	return c
}

// Draw returns a kind, from 0 up. It reads the low 16 bits, and makes one comparison for each kind up to that one.
func (c Choice) Draw(b Bits) int {
	kind := 0
	for !b.Hit(c[kind]) {
		kind++
	}
	if Observed {
		c.observeDraw(kind)
	}
	return kind
}
