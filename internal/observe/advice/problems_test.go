package advice

import (
	"math"
	"slices"
	"time"

	"quench/internal/observe/record"
	"quench/pkg/anneal"
)

// A search is a state of a classic problem. It draws a move, makes it if that costs at most the allowance, and returns the change.
type search func(r *anneal.Rand, allowance float64) (delta float64)

// A problem makes a random instance, and returns its first cost.
type problem func(r *anneal.Rand) (search, float64)

// solve anneals one instance, and returns the final cost. A recorder may be nil.
func (p problem) solve(seed int, s anneal.Schedule, moves int64, recorder *record.Recorder) float64 {
	random := anneal.Rand(seed * 1_000_003)
	try, cost := p(&random)
	run := s.Over(anneal.CountedClock(1).Until(time.Hour))
	run.Moves = moves
	for progress := -1.0; run.Next(); {
		if recorder != nil && run.Progress() > progress {
			progress = run.Progress()
			recorder.Read(nil, record.Reading{From: s.From, To: s.To, Progress: progress, Temperature: s.At(progress)})
		}
		allowance := run.Allowance(random.Next())
		delta := try(&random, allowance)
		if recorder != nil {
			recorder.Trying("move")
		}
		if delta <= allowance {
			if cost += delta; recorder != nil {
				recorder.Accepted(delta)
			}
		}
	}
	return cost
}

func matrix(n int, entry func(i, j int) float64) [][]float64 {
	m := make([][]float64, n)
	for i := range m {
		m[i] = make([]float64, n)
		for j := range i {
			m[i][j] = entry(i, j)
			m[j][i] = m[i][j]
		}
	}
	return m
}

func distances(r *anneal.Rand, n int) [][]float64 {
	x, y := make([]float64, n), make([]float64, n)
	for i := range n {
		x[i], y[i] = 1000*r.Float64(), 1000*r.Float64()
	}
	return matrix(n, func(i, j int) float64 { return math.Hypot(x[i]-x[j], y[i]-y[j]) })
}

func identity(n int) (order []int) {
	for i := range n {
		order = append(order, i)
	}
	return order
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

// tour is the travelling salesman, by 2-opt.
func tour(n int) problem {
	return func(r *anneal.Rand) (search, float64) {
		d, t, cost := distances(r, n), append(identity(n), 0), 0.0
		for i := range n {
			cost += d[t[i]][t[i+1]]
		}
		return func(r *anneal.Rand, allowance float64) float64 {
			a := r.Intn(n)
			b := (a + 2 + r.Intn(n-3)) % n
			a, b = min(a, b), max(a, b)
			delta := d[t[a]][t[b]] + d[t[a+1]][t[b+1]] - d[t[a]][t[a+1]] - d[t[b]][t[b+1]]
			if delta <= allowance {
				slices.Reverse(t[a+1 : b+1])
			}
			return delta
		}, cost
	}
}

// colouring gives the nodes of a graph k colours, and pays for each edge within one. With two it is a spin glass.
func colouring(n, edges, k int, weighted bool) problem {
	return func(r *anneal.Rand) (search, float64) {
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

// independent is the heaviest independent set: a node is put in, and its neighbours out.
func independent(n int) problem {
	return func(r *anneal.Rand) (search, float64) {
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
