package solver

import (
	"math"

	"contest/pkg/anneal"
	"contest/pkg/fishing"
	"contest/tuned"
)

// moves are the kinds of move, in the order of newMix's weights.
var moves = [...]func(s *search, edge int){
	(*search).slide, (*search).corner, (*search).stair, (*search).bump, (*search).cut, (*search).drop, (*search).join,
}

func newMix() anneal.Choice {
	mix := anneal.NewChoice(tuned.SlideWeight, tuned.CornerWeight, tuned.StairWeight, tuned.BumpWeight,
		tuned.CutWeight, tuned.DropWeight, tuned.JoinWeight)
	mix.Name("slide", "corner", "stair", "bump", "cut", "drop", "join")
	return mix
}

// move tries a random move at a random edge.
func (s *search) move() {
	bits := s.random.Next()
	moves[s.mix.Draw(bits)](s, (bits >> 16).Below(len(s.lines)))
}

// steps holds the sizes of steps as parts of the longest: log-uniform, and of both signs.
var steps = func() (table [256]float64) {
	for i := range table {
		table[i] = math.Pow(tuned.StrideRange, -float64(i/2)/128) * float64(1-i%2*2)
	}
	return table
}()

func (s *search) step(b anneal.Bits) int32 { return int32(s.stride * steps[uint8(b)]) }

// pointOn returns a random place along edge i.
func (s *search) pointOn(i int, b anneal.Bits) int32 {
	from, to := s.lines.at(i-1), s.lines.at(i+1)
	return from + int32(int(to-from)*int(uint16(b))>>16)
}

// slide moves an edge sideways.
func (s *search) slide(i int) { s.splice(i, 1, s.lines[i]+s.step(s.random.Next())) }

// corner moves both edges of a corner.
func (s *search) corner(i int) {
	b := s.random.Next()
	s.splice(i, 2, s.lines[i]+s.step(b), s.lines.at(i+1)+s.step(b>>16))
}

// stair moves one end of an edge sideways.
func (s *search) stair(i int) {
	b := s.random.Next()
	first, second := s.lines[i], s.lines[i]+s.step(b)
	if b>>63 == 0 {
		first, second = second, first
	}
	s.splice(i, 1, first, s.pointOn(i, b>>16), second)
}

// bump moves a stretch in the middle of an edge sideways.
func (s *search) bump(i int) {
	b := s.random.Next()
	from := s.pointOn(i, b)
	to := from + s.heading(i)*(1+abs(s.step(b>>16)))
	if s.heading(i)*(s.lines.at(i+1)-to) > 0 {
		s.splice(i, 1, s.lines[i], from, s.lines[i]+s.step(b>>32), to, s.lines[i])
	}
}

// cut takes out a stair or a bump.
func (s *search) cut(i int) { s.splice(i, 2+2*s.random.Next().Below(2)) }

// drop takes out all between an edge and a later one that passes close by: a shoal, with the corridor that leads to it.
func (s *search) drop(i int) {
	n := 2 + 2*s.random.Intn(len(s.lines)/2)
	if n < len(s.lines)-2 && abs(s.lines.at(i-1)-s.lines.at(i+n-1))+abs(s.lines[i]-s.lines.at(i+n)) < int32(tuned.DropReach*s.stride) {
		s.splice(i, n)
	}
}

// join adds a square around a random fish, and a thin corridor to it from a nearby edge.
// A square outside the polygon is caught that way, and one inside is cut out.
func (s *search) join(i int) {
	centre := s.fish[s.random.Intn(len(s.fish))]
	for range tuned.JoinEdges - 1 {
		if j := s.random.Intn(len(s.lines)); s.distance(j, centre) < s.distance(i, centre) {
			i = j
		}
	}
	b := s.random.Next()
	line, across, along := s.lines[i], int32(centre[i&1]), int32(centre[1-i&1])
	radius := 2 + int32(tuned.JoinRadius*math.Abs(steps[uint8(b)]))
	ahead, out := s.heading(i), sign(across-line)
	if low, high := s.lines.span(i); low < along && along < high {
		near, far := across-out*radius, across+out*radius
		s.splice(i, 1, line, along, near, along-ahead*radius, far, along+ahead*radius, near, along+ahead*corridor, line)
		return
	}
	// The corridor bends towards the square, so one of its walls takes the outer way.
	gate := s.pointOn(i, b>>16)
	turn := sign(along - gate)
	near, far, side := along-turn*radius, along+turn*radius, out*turn*ahead
	s.splice(i, 1, line, gate, across, near, across+side*radius, far, across-side*radius, near, across-side*corridor, gate+ahead*corridor, line)
}

// corridor is the width of a new corridor: enough that its walls seldom snap to one line.
const corridor = 3

// heading returns 1 if edge i runs towards higher coordinates, and otherwise -1.
func (s *search) heading(i int) int32 { return sign(s.lines.at(i+1) - s.lines.at(i-1)) }

// distance returns the Manhattan distance from edge i to p.
func (s *search) distance(i int, p fishing.Point) int32 {
	across, along := int32(p[i&1]), int32(p[1-i&1])
	low, high := s.lines.span(i)
	return abs(across-s.lines[i]) + max(0, low-along, along-high)
}

func sign(v int32) int32 { return v>>31 | 1 }
