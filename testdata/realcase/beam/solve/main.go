// Solve builds a tour by beam search. It counts offers, in proportion to the time limit, so a busy machine changes nothing.
package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"quench/cities"
	"quench/pkg/beam"
	"quench/tuned"
)

const (
	seconds            = int(tuned.TimeLimit / time.Second)
	offers, neighbours = 1200 * float64(seconds), 24
)

type walk struct {
	visited [2]uint64
	at      int
}

func (w *walk) has(city int) bool { return w.visited[city/64]>>(city%64)&1 == 1 }

type planner struct {
	cities.Map
	nearest [][]int
	worth   []float64 // what visiting each city is taken to save later
}

func newPlanner(m cities.Map) *planner {
	p := &planner{Map: m, nearest: m.Nearest(neighbours)}
	for a, near := range p.nearest {
		remoteness := math.Hypot(m[a].X-500, m[a].Y-500)
		p.worth = append(p.worth, tuned.First*m.Leg(a, near[0])+tuned.Second*m.Leg(a, near[1])+
			tuned.Fifth*m.Leg(a, near[4])+tuned.Remote*remoteness+tuned.FromHome*m.Leg(a, 0))
	}
	return p
}

// outlook guesses the cost to come from where a walk ends.
func (p *planner) outlook(w *walk, city int, homing float64) float64 {
	next := p.nearest[city][neighbours-1]
	for _, b := range p.nearest[city] {
		if !w.has(b) {
			next = b
			break
		}
	}
	return tuned.Onward*p.Leg(city, next) + homing*p.Leg(city, 0)
}

// choices appends the nearest cities that a walk has still to visit, or all of them if none is near.
func (p *planner) choices(list []int, w *walk) []int {
	for _, b := range p.nearest[w.at] {
		if !w.has(b) && len(list) < tuned.Branches {
			list = append(list, b)
		}
	}
	for b, stranded := 0, len(list) == 0; stranded && b < len(p.Map); b++ {
		if !w.has(b) {
			list = append(list, b)
		}
	}
	return list
}

type step struct {
	city int
	cost float64 // so far, less the worth of the cities
}

type state struct {
	walk
	cost float64
	hash uint64
}

func main() {
	p := newPlanner(cities.New(cities.Numbers(io.ReadAll(os.Stdin))))
	turns := len(p.Map) - 1
	mix := func(city int) uint64 { return uint64(city+1) * uint64(city+7) * 0x9e3779b97f4a7c15 >> (city % 7) }
	search := beam.New(state{walk: walk{visited: [2]uint64{1}}}, 40*seconds, turns, func(next, from *state, s step) {
		*next = state{walk{from.visited, s.city}, s.cost, from.hash ^ mix(s.city)}
		next.visited[s.city/64] |= 1 << (s.city % 64)
	})
	var list []int
	for turn := range turns {
		t := float64(turn+1) / float64(turns)
		search.SetWidth(int(offers * (1 + tuned.Taper*(1-2*t)) / float64(turns*tuned.Branches)))
		homing := tuned.EarlyHoming + (1-tuned.EarlyHoming)*math.Pow(t, tuned.HomingShape)
		for i := range search.States() {
			s := &search.States()[i]
			list = p.choices(list[:0], &s.walk)
			for rank, city := range list {
				cost := s.cost + p.Leg(s.at, city) - p.worth[city]
				guess := cost + p.outlook(&s.walk, city, homing) + (1-t)*tuned.Greed*float64(min(rank, 3))
				// Walks that end in one city share a few places, which keeps the beam varied.
				search.Offer(i, step{city, cost}, guess, s.hash%uint64(tuned.Places*seconds/10)<<8|uint64(city))
			}
		}
		search.Advance()
	}
	tour := []int{0}
	for _, s := range search.Path(0) {
		tour = append(tour, s.city)
	}
	fmt.Println(strings.Trim(fmt.Sprint(tour), "[]"))
}
