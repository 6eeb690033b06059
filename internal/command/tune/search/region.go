package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"quench/internal/settings/params"
)

// Widths are deviations along a parameter whose whole range is 1.
const firstWidth, widest, narrowest = 0.15, 0.22, 0.002

// mostWidth returns how wide the region may grow. Where many numbers stray at once, a real solver
// is worse than the sum of their effects, and the model's lowest point is no longer the solver's.
func (s *space) mostWidth() float64 {
	const radius = 1.4
	return min(widest, radius/math.Sqrt(float64(len(s.numbers))))
}

func (s *space) firstRegion(centre point) region {
	return s.newRegion(centre, min(firstWidth, s.mostWidth()))
}

const (
	// mostResize is the most by which one update scales a width.
	mostResize = 1.3
	// span is how many widths a draw can lie from the centre.
	span = math.Sqrt2
	// trespassShare is how many proposals may cross a fence, which could otherwise never move outwards.
	trespassShare = 0.15
)

// A region is where the search looks. Each option has numbers of its own, since one that is
// tried only with another's may never show that it is better.
type region struct {
	Base   point     `json:"base"`             // with the best options
	Shifts [][]shift `json:"shifts,omitempty"` // what each option adds to the base
	Odds   []float64 `json:"odds,omitempty"`   // of each option being drawn, against the others of its choice
	Widths []float64 `json:"widths"`
	Turn   int       `json:"turn,omitempty"` // the next option to be weighed against the best
}

// A shift is how much further along a number an option's own best value lies.
type shift struct {
	Number int     `json:"number"`
	By     float64 `json:"by"`
}

// parts reports whether some option lies more than a width from the others along number i.
func (r *region) parts(i int) bool {
	return slices.ContainsFunc(r.Shifts, func(shifts []shift) bool {
		return slices.ContainsFunc(shifts, func(s shift) bool { return s.Number == i && math.Abs(s.By) > r.Widths[i] })
	})
}

func (s *space) newRegion(centre point, width float64) region {
	r := region{Base: slices.Clone(centre), Widths: make([]float64, len(centre))}
	if n := len(s.options); n > 0 {
		r.Shifts, r.Odds = make([][]shift, n), slices.Repeat([]float64{1}, n)
	}
	for _, i := range s.numbers {
		r.Widths[i] = max(width, s.leastWidth(i, centre[i]))
	}
	return r
}

// leastWidth returns how narrow the region may be along a number at x. An integer must still reach its neighbours.
func (s *space) leastWidth(i int, x float64) float64 {
	p := s.params[i]
	if !p.Int {
		return narrowest
	}
	value := min(p.At(x), p.Max-1)
	return max(narrowest, 0.7*(p.Position(value+1)-p.Position(value)))
}

// unbounded returns the options of picks with their own numbers, which may lie out of range.
func (s *Search) unbounded(picks point) point {
	x := slices.Clone(picks)
	for _, i := range s.numbers {
		x[i] = s.Region.Base[i]
	}
	active := s.active(x)
	for k, o := range s.options {
		if o.in(x) && active[o.choice] {
			for _, shift := range s.Region.Shifts[k] {
				x[shift.Number] += shift.By
			}
		}
	}
	return x
}

// centre returns the options of picks with their own numbers.
func (s *Search) centre(picks point) point {
	x := s.unbounded(picks)
	for _, i := range s.numbers {
		x[i] = min(max(x[i], 0), 1)
	}
	return x
}

// Propose returns two settings to try in one block. Their numbers mirror each other,
// so that their difference shows the slopes whatever the curvature may be.
func (s *Search) Propose(random *rand.Rand) [2]params.Values {
	const mostTries = 20
	trespass := random.Float64() < trespassShare
	var found []params.Values
	for tries := 0; len(found) < 2; tries++ {
		offset := s.drawOffset(random)
		for _, side := range []float64{1, -1} {
			x := s.centre(s.drawOptions(random))
			for _, i := range s.numbers {
				low, high := max(x[i]-span*s.Region.Widths[i], 0), min(x[i]+span*s.Region.Widths[i], 1)
				x[i] = (low+high)/2 + side*offset[i]*(high-low)/2
			}
			values := s.mend(s.values(x), s.Belief.Best)
			if trespass || tries >= mostTries || s.safe(s.locate(values)) {
				found = append(found, values)
			}
		}
	}
	return [2]params.Values(found)
}

// drawOffset draws from -1 to 1 for each number, by the arcsine law. Its weight lies at the
// two ends, which show a slope best, and it has no tail to reach where the model is least true.
func (s *Search) drawOffset(random *rand.Rand) []float64 {
	offset := make([]float64, len(s.params))
	for _, i := range s.numbers {
		offset[i] = math.Cos(math.Pi * random.Float64())
	}
	// Points that moved apart would cancel between them. Where the feature tells them apart, they need not.
	for c, curve := range s.curves {
		for _, i := range curve {
			if s.reported[c] {
				offset[i] = offset[curve[0]]
			}
		}
	}
	return offset
}

func (s *Search) drawOptions(random *rand.Rand) point {
	picks, total := make(point, len(s.params)), 0.0
	for k, o := range s.options {
		if o.index == 0 {
			total = 0
		}
		if total += s.Region.Odds[k]; random.Float64()*total < s.Region.Odds[k] {
			picks[o.choice] = float64(o.index)
		}
	}
	return picks
}

// remoteness says how far x lies from its centre, in a measure that is about 1 within the region.
// It all but ignores the numbers along which the region is at its widest, since they matter little.
func (s *Search) remoteness(x point, active []bool) float64 {
	centre, most, sum, total := s.centre(x), s.mostWidth(), 0.0, 1e-9
	for _, i := range s.numbers {
		if width := s.Region.Widths[i]; active[i] {
			share, z := max(1-width*width/(most*most), 0.1), (x[i]-centre[i])/width
			sum, total = sum+share*z*z, total+share
		}
	}
	return sum / total
}

// resize sets each width so that a step of that length costs a few times the model's doubt: enough to
// feel the walls of the valley through the noise, and no more, since the model is truest nearby.
// All the steps together cost no more than a few times the noise, or what the model misses would outweigh that.
//
// An option is drawn less often the further it lags, but not before it has had runs to tune its own numbers.
func (s *Search) resize(m *model, gaps []float64) {
	const fairTrial = 10 // runs
	r, centre := &s.Region, s.centre(s.Region.Base)
	cost := 3 * m.doubt * min(math.Sqrt(float64(m.runs))/float64(len(s.numbers)), 1)
	most := s.mostWidth()
	if m.brittle {
		// Towards the edges of a wide region it breaks down, which misplaces the floors. More runs can do with less width.
		most = min(most, 0.35*math.Pow(float64(m.runs)/float64(len(s.numbers)), -1.0/6))
	}
	for _, i := range s.numbers {
		width := r.Widths[i]
		ideal := width * math.Sqrt(cost/max(m.steepness(i), 1e-9*m.doubt))
		// A region on the move must not narrow, or it would crawl down a long slope.
		ideal = max(ideal, 1.3*math.Abs(centre[i]-m.origin[i]))
		r.Widths[i] = max(min(max(ideal, width/mostResize), width*mostResize, most), s.leastWidth(i, centre[i]))
	}
	for k, o := range s.options {
		switch lag := gaps[k] / (2 * m.noise); {
		case o.in(centre):
			r.Odds[k] = float64(s.counts[o.choice]+1) / 2
		case !math.IsNaN(lag):
			r.Odds[k] = max(1/(1+lag*lag), fairTrial/(fairTrial+m.uses[k]))
		}
	}
}
