// Package classic holds textbook problems for simulated annealing, on which the advice of `run --observe` is tried.
package classic

import (
	"math"
	"slices"

	"quench/pkg/anneal"
)

// A Search draws a move, makes it if that costs at most the allowance, and returns the change that it would make.
type Search func(r *anneal.Rand, allowance float64) (delta float64)

// A Problem makes a random instance, and returns the search of it and its first cost.
type Problem func(r *anneal.Rand) (Search, float64)

// A Tuned is a problem with the schedule that did best on a grid, for a number of moves.
type Tuned struct {
	Problem
	anneal.Schedule
	Moves int64
}

// Problems are by name.
var Problems = map[string]Tuned{
	"tour":        {Tour(100), anneal.Schedule{From: 35, To: 9}, 200_000},
	"spin-glass":  {Colouring(1000, 3000, 2, true), anneal.Schedule{From: 1.6, To: 0.18}, 200_000},
	"colouring":   {Colouring(300, 2400, 4, false), anneal.Schedule{From: 0.63, To: 0.2}, 200_000},
	"independent": {IndependentSet(1000), anneal.Schedule{From: 55, To: 4}, 200_000},
}

// Solve anneals the instance of a seed, and returns the final cost.
// It tells observe, unless that is nil, of each move and whether it was made.
func (t Tuned) Solve(seed int, s anneal.Schedule, observe func(progress, delta float64, made bool)) float64 {
	random := anneal.Rand(seed * 1_000_003)
	try, cost := t.Problem(&random)
	run := s.Over(anneal.CountedClock(1).Until(math.MaxInt64))
	run.Moves = t.Moves
	for run.Next() {
		allowance := run.Allowance(random.Next())
		delta := try(&random, allowance)
		if delta <= allowance {
			anneal.Accepted(delta)
			cost += delta
		}
		if observe != nil {
			observe(run.Progress(), delta, delta <= allowance)
		}
	}
	return cost
}

type edge struct {
	to     int
	weight float64
}

func graph(r *anneal.Rand, n, edges int, weight func() float64) [][]edge {
	g := make([][]edge, n)
	for range edges {
		a := r.Intn(n)
		b, w := (a+1+r.Intn(n-1))%n, weight()
		g[a], g[b] = append(g[a], edge{b, w}), append(g[b], edge{a, w})
	}
	return g
}

// Tour is the travelling salesman, by 2-opt.
func Tour(n int) Problem {
	return func(r *anneal.Rand) (Search, float64) {
		x, y, t := make([]float64, n), make([]float64, n), make([]int, n+1)
		for i := range n {
			x[i], y[i], t[i] = 1000*r.Float64(), 1000*r.Float64(), i
		}
		leg := func(i, j int) float64 { return math.Hypot(x[t[i]]-x[t[j]], y[t[i]]-y[t[j]]) }
		cost := 0.0
		for i := range n {
			cost += leg(i, i+1)
		}
		return func(r *anneal.Rand, allowance float64) float64 {
			a := r.Intn(n)
			b := (a + 2 + r.Intn(n-3)) % n
			a, b = min(a, b), max(a, b)
			delta := leg(a, b) + leg(a+1, b+1) - leg(a, a+1) - leg(b, b+1)
			if delta <= allowance {
				slices.Reverse(t[a+1 : b+1])
			}
			return delta
		}, cost
	}
}

// Colouring gives the nodes of a graph k colours, and pays for each edge within one. With two it is a spin glass.
func Colouring(n, edges, k int, weighted bool) Problem {
	return func(r *anneal.Rand) (Search, float64) {
		colour, cost := make([]int, n), 0.0
		g := graph(r, n, edges, func() float64 {
			w := 1.0
			if weighted {
				w = -math.Log(1 - r.Float64())
			}
			cost += w
			return w
		})
		return func(r *anneal.Rand, allowance float64) (delta float64) {
			v := r.Intn(n)
			c := (colour[v] + 1 + r.Intn(k-1)) % k
			for _, e := range g[v] {
				switch colour[e.to] {
				case c:
					delta += e.weight
				case colour[v]:
					delta -= e.weight
				}
			}
			if delta <= allowance {
				colour[v] = c
			}
			return delta
		}, cost
	}
}

// IndependentSet seeks the heaviest one: a node is put in, and its neighbours out.
func IndependentSet(n int) Problem {
	return func(r *anneal.Rand) (Search, float64) {
		g, weight, in := graph(r, n, 5*n, func() float64 { return 1 }), make([]float64, n), make([]float64, n)
		for v := range n {
			weight[v] = float64(20 + r.Intn(100))
			slices.SortFunc(g[v], func(a, b edge) int { return a.to - b.to })
			g[v] = slices.Compact(g[v])
		}
		return func(r *anneal.Rand, allowance float64) float64 {
			v := r.Intn(n)
			if in[v] > 0 {
				return math.Inf(1)
			}
			delta := -weight[v]
			for _, e := range g[v] {
				delta += in[e.to]
			}
			if delta <= allowance {
				for _, e := range g[v] {
					in[e.to] = 0
				}
				in[v] = weight[v]
			}
			return delta
		}, 0
	}
}
