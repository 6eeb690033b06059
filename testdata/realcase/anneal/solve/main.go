// Solve anneals a tour. It counts moves, in proportion to the time limit, so a busy machine changes nothing.
package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"quench/cities"
	"quench/pkg/anneal"
	"quench/tuned"
)

const moves, lap = 2500 * int64(tuned.TimeLimit/time.Second), 250

type state struct {
	cities.Map
	tour  []int
	place []int // in the tour, or -1
}

func (s *state) at(i int) int { return s.tour[(i+len(s.tour))%len(s.tour)] }

func (s *state) set(tour []int, from, to int) {
	s.tour = tour
	for i := from; i < to; i++ {
		s.place[tour[i]] = i
	}
}

// reverse makes neighbours of the cities at i and j.
func (s *state) reverse(i, j int, allowance float64) {
	i, j = min(i, j), max(i, j)
	a, b, c, d := s.at(i), s.at(i+1), s.at(j), s.at(j+1)
	if s.Leg(a, c)+s.Leg(b, d)-s.Leg(a, b)-s.Leg(c, d) < allowance {
		slices.Reverse(s.tour[i+1 : j+1])
		s.set(s.tour, i+1, j+1)
	}
}

// shift puts the n cities from i on after the one at j.
func (s *state) shift(i, n, j int, allowance float64) {
	if i+n >= len(s.tour) || i == 0 || i-1 <= j && j < i+n {
		return
	}
	before, first, last, after, c, d := s.at(i-1), s.at(i), s.at(i+n-1), s.at(i+n), s.at(j), s.at(j+1)
	if s.Leg(before, after)+s.Leg(c, first)+s.Leg(last, d)-s.Leg(before, first)-s.Leg(last, after)-s.Leg(c, d) < allowance {
		from, cut, to := i, i+n, j+1
		if j < i {
			from, cut, to = j+1, i, i+n
		}
		slices.Reverse(s.tour[from:cut])
		slices.Reverse(s.tour[cut:to])
		slices.Reverse(s.tour[from:to])
		s.set(s.tour, from, to)
	}
}

func (s *state) detour(before, a, after int) float64 {
	return s.Leg(before, a) + s.Leg(a, after) - s.Leg(before, after)
}

func (s *state) drop(i int, allowance float64) {
	if a := s.at(i); len(s.tour) > 5 && -s.detour(s.at(i-1), a, s.at(i+1)) < allowance {
		s.place[a] = -1
		s.set(slices.Delete(s.tour, i, i+1), i, len(s.tour)-1)
	}
}

// insert puts city a after the one at j.
func (s *state) insert(a, j int, allowance float64) {
	if s.detour(s.at(j), a, s.at(j+1)) < allowance {
		s.set(slices.Insert(s.tour, j+1, a), j+1, len(s.tour)+1)
	}
}

func main() {
	s := state{Map: cities.New(cities.Numbers(io.ReadAll(os.Stdin)))}
	nearest := s.Nearest(tuned.Neighbours)
	for a := range s.Map {
		s.tour, s.place = append(s.tour, a), append(s.place, a)
	}
	random := anneal.Rand(time.Now().UnixNano())
	run := anneal.Schedule{From: tuned.Hot, To: tuned.Cold}.Over(anneal.Within(time.Hour))
	run.Moves = moves
	var heat, fines, dropping, shifting float64
	for move := 0; run.Next(); move++ {
		if t := float64(move) / float64(moves); move%lap == 0 {
			heat = math.Pow(tuned.Bulge, 4*t*(1-t)) * min((1-t)/tuned.Quench, 1)
			fines = math.Pow(tuned.EarlyFines, max(1-t/tuned.FinesTrueAt, 0))
			dropping = anneal.Schedule{From: tuned.EarlyDrops, To: tuned.LateDrops}.At(t)
			shifting = anneal.Schedule{From: tuned.EarlyShifts, To: tuned.LateShifts}.At(t)
		}
		bits, u := random.Next(), random.Float64()
		a := bits.Below(len(s.Map))
		b := nearest[a][int(u*(1-tuned.Nearness*(1-u))*float64(tuned.Neighbours))]
		i, j, allowance := s.place[a], s.place[b], heat*run.Allowance(bits>>16)
		switch {
		case j < 0:
		case i < 0:
			s.insert(a, j, allowance*tuned.FineHeat+fines*s.Map[a].Fine)
		case (bits >> 32).Hit(anneal.Chance(dropping)):
			s.drop(i, allowance*tuned.FineHeat-fines*s.Map[a].Fine)
		case (bits >> 48).Hit(anneal.Chance(shifting)):
			s.shift(i, 1+random.Intn(tuned.LongestShift), j, allowance*tuned.ShiftHeat)
		default:
			s.reverse(i, j, allowance)
		}
	}
	fmt.Println(strings.Trim(fmt.Sprint(s.tour), "[]"))
}
