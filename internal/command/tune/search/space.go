package search

import (
	"maps"
	"math"
	"slices"

	"quench/internal/settings/params"
)

// maxLevels bounds the integers that are searched as choices. An integer that a condition names switches other
// parameters on and off, so it is treated as a choice if it has at most this many values.
const maxLevels = 12

// A point is a setting of the searched parameters. It holds a number's position on its scale,
// from 0 to 1, and the index of a choice's option.
type point []float64

// A space is the parameters that are searched. The others of the whole space are held at their start values.
type space struct {
	params  params.Space
	whole   params.Space
	start   params.Values // of the whole space
	index   map[string]int
	numbers []int     // the parameters that are searched as numbers
	options []option  // of the choices and switches, in the order of the parameters
	counts  []int     // of each parameter's options; 0 for a number
	first   []int     // each choice's first option
	curves  [][]int   // the searched points of each curve
	extents []float64 // the length of each point's range on its own scale, as the points of a curve may differ in that
	orders  []params.Order
	nested  bool // whether any parameter has a condition
}

// An option is one value of a choice or a switch.
type option struct{ choice, index int }

func (o option) in(x point) bool { return int(x[o.choice]) == o.index }

func newSpace(free, whole params.Space, start params.Values) *space {
	n := len(free)
	s := &space{params: free, whole: whole, start: start, index: make(map[string]int, n), counts: make([]int, n), first: make([]int, n), orders: whole.Orders()}
	s.extents = make([]float64, n)
	switches := make(map[string]bool)
	for _, p := range whole {
		for _, clause := range p.When {
			switches[clause.Name], s.nested = true, true
		}
	}
	for _, o := range s.orders {
		switches[o.Low], switches[o.High] = false, false
	}
	for i, p := range free {
		s.index[p.Name], s.first[i] = i, len(s.options)
		if p.Options() != nil || switches[p.Name] && p.Max-p.Min < maxLevels {
			s.counts[i] = int(p.Max-p.Min) + 1
			for k := range s.counts[i] {
				s.options = append(s.options, option{i, k})
			}
			continue
		}
		s.numbers = append(s.numbers, i)
		if p.OnCurve() {
			if s.extents[i] = p.Max - p.Min; p.Log {
				s.extents[i] = math.Log(p.Max / p.Min)
			}
			if i == 0 || free[i-1].Declared() != p.Declared() {
				s.curves = append(s.curves, nil)
			}
			s.curves[len(s.curves)-1] = append(s.curves[len(s.curves)-1], i)
		}
	}
	return s
}

func (s *space) locate(values params.Values) point {
	x := make(point, len(s.params))
	for i, p := range s.params {
		if x[i] = p.Position(values[p.Name]); s.counts[i] > 0 {
			x[i] = values[p.Name] - p.Min
		}
	}
	return x
}

func (s *space) values(x point) params.Values {
	values := make(params.Values, len(x))
	for i, p := range s.params {
		if values[p.Name] = p.At(x[i]); s.counts[i] > 0 {
			values[p.Name] = p.Min + x[i]
		}
	}
	return values
}

// picked returns the index, among all options, of the one that x takes for a choice.
func (s *space) picked(x point, choice int) int {
	return s.first[choice] + int(x[choice])
}

// active reports for each parameter whether its condition holds at x.
func (s *space) active(x point) []bool {
	active := slices.Repeat([]bool{true}, len(x))
	if s.nested {
		all := maps.Clone(s.start)
		maps.Copy(all, s.values(x))
		byName := s.whole.Active(all)
		for i, p := range s.params {
			active[i] = byName[p.Name]
		}
	}
	return active
}

// enable changes the searched choices of x so that the conditions of parameter i hold, where they can.
// It returns the choices that i depends on.
func (s *space) enable(x point, i int) map[int]bool {
	parents := make(map[int]bool)
	for pending := []int{i}; len(pending) > 0; pending = pending[1:] {
		for _, clause := range s.params[pending[0]].When {
			j, searched := s.index[clause.Name]
			if !searched || s.counts[j] == 0 || parents[j] {
				continue
			}
			if least := s.params[j].Min; !slices.Contains(clause.Values, least+x[j]) {
				x[j] = s.params[j].Nearest(clause.Values[0]) - least
			}
			parents[j], pending = true, append(pending, j)
		}
	}
	return parents
}

// value returns a parameter's entry in the searched values, or its start value if it is held.
func (s *space) value(searched params.Values, name string) float64 {
	if x, ok := searched[name]; ok {
		return x
	}
	return s.start[name]
}

// repair moves the values that break an order (one parameter must be below another) towards valid,
// which breaks none, by bisection until every order holds.
func (s *space) repair(values, valid params.Values) params.Values {
	const halvings = 12 // leave 1/4096 of the distance; after that it takes the valid value, so the loop ends
	for round, moved := 0, true; moved; round++ {
		moved = false
		for _, o := range s.orders {
			if s.value(values, o.Low) < s.value(values, o.High) {
				continue
			}
			for _, name := range []string{o.Low, o.High} {
				if i, searched := s.index[name]; searched && values[name] != valid[name] {
					p := s.params[i]
					if values[name] = p.At((p.Position(values[name]) + p.Position(valid[name])) / 2); round >= halvings {
						values[name] = valid[name]
					}
					moved = true
				}
			}
		}
	}
	return values
}

// oneHot returns x with a coordinate of 0 or 1 for each option, so that a hyperplane can separate any option from the rest.
func (s *space) oneHot(x point) point {
	if len(s.options) == 0 {
		return x
	}
	flat := make(point, len(x)+len(s.options))
	for _, i := range s.numbers {
		flat[i] = x[i]
	}
	for k, o := range s.options {
		if o.in(x) {
			flat[len(x)+k] = 1
		}
	}
	return flat
}
