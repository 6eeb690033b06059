// Package landscape simulates solvers whose best constants are known, so that a tuner can be graded
// without starting a process.
package landscape

import (
	"fmt"
	"math"
	"math/rand/v2"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Landscape stands in for a solver and its problem.
type Landscape struct {
	Name  string
	Space params.Space
	Goal  contest.Goal
	Runs  int // the budget that it is graded on
	// Best holds the best values of the ints, in a landscape of SmallIntegers.
	Best params.Values
	// Regret says by how many percent values score worse than the best ones. It is +Inf where the solver crashes.
	Regret func(params.Values) float64
	// Run simulates one run.
	Run func(params.Values, contest.Seed, *rand.Rand) result.Result
}

// noisy returns the landscape of a solver that has the same regret on every test file, and a noise
// of so many percent. The files differ tenfold in size.
func noisy(name string, space params.Space, goal contest.Goal, runs int, noise float64, regret func(params.Values) float64) Landscape {
	return Landscape{Name: name, Space: space, Goal: goal, Runs: runs, Regret: regret, Run: func(v params.Values, seed contest.Seed, random *rand.Rand) result.Result {
		if math.IsInf(regret(v), 1) {
			return result.Result{Verdict: result.Crashed, Reason: "simulated"}
		}
		size := 1e5 * math.Pow(10, ofSeed(seed).Float64())
		return result.Result{Verdict: result.OK, Score: size * math.Pow(1+regret(v)/100, -goal.Sign()) * (1 + noise/100*random.NormFloat64())}
	}}
}

// ofSeed returns the random numbers that make a test file.
func ofSeed(seed contest.Seed) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// All returns the landscapes. The first is that of testdata/tunecase, and the next few bend it.
func All() []Landscape {
	return []Landscape{
		bent("tunecase", contest.Min, square),
		bent("maximised", contest.Max, square),
		bent("kinked", contest.Min, math.Abs),
		bent("lopsided", contest.Min, func(m float64) float64 { return (math.Exp(2*m) - 2*m - 1) / 2 }),
		bent("plateau", contest.Min, func(m float64) float64 { return 2 * (1 - math.Exp(-m*m)) }),
		bent("quartic", contest.Min, func(m float64) float64 { return m * m * m * m }),
		bent("lopsided squares", contest.Min, func(m float64) float64 { return square(max(1.7*m, -0.8*m)) }),
		bent("rippled", contest.Min, func(m float64) float64 { return m*m + 0.15*(1-math.Cos(8*m)) }),
		bent("lopsided kinks", contest.Min, func(m float64) float64 { return max(2*m, -0.7*m) }),
		cone(),
		bounded(),
		cliff(),
		banana(),
		many("50 parameters", 50, 2000, 1, 0.25, 12),
		many("small budget", 40, 400, 0.3, 0.12, 6),
		basin(),
		shortfall(),
		mixed(),
		nested(),
		farApart(),
	}
}

// Flat returns a landscape on which the constants have no effect.
func Flat() Landscape {
	return bent("flat", contest.Min, func(float64) float64 { return 0 })
}

func square(x float64) float64 { return x * x }

// bent returns tunecase with each of its eight misses costing loss of it, rather than its square.
func bent(name string, goal contest.Goal, loss func(float64) float64) Landscape {
	space := params.Space{
		{Name: "StartTemp", Default: 50, Min: 1, Max: 5000, Log: true},
		{Name: "EndTemp", Default: 10, Min: 0.01, Max: 100, Log: true},
		{Name: "SwapShare", Default: 0.5, Max: 1},
		{Name: "ShiftShare", Default: 0.3, Max: 1},
		{Name: "Shape", Default: 1, Min: 0.2, Max: 3},
		{Name: "ChainLength", Int: true, Default: 3, Min: 1, Max: 16},
		{Name: "Penalty", Default: 200, Min: 1, Max: 1000, Log: true},
		{Name: "Bias", Min: -1, Max: 1},
		{Name: "IdleShare", Default: 0.5, Max: 1},
		{Name: "IdleScale", Default: 10, Min: 1, Max: 100, Log: true},
		{Name: "IdleCount", Int: true, Default: 4, Max: 20},
		{Name: "IdleOffset", Min: -5, Max: 5},
	}
	return noisy(name, space, goal, 2000, 1, func(v params.Values) float64 {
		if v["EndTemp"] > v["StartTemp"] {
			return math.Inf(1)
		}
		hot, cold := math.Log(v["StartTemp"]/420), math.Log(v["EndTemp"]/2.5)
		swap, shift := v["SwapShare"]-0.18, v["ShiftShare"]-0.71
		return loss(0.7*hot) + loss(0.6*(cold-0.5*hot)) + loss(3*(swap+0.6*shift)) + loss(2.5*shift) +
			loss(0.9*(v["Shape"]-1.9)) + loss(0.15*(v["ChainLength"]-9)) +
			loss(0.3*math.Log(v["Penalty"]/30)) + loss(0.5*(v["Bias"]+0.4))
	})
}

// with returns a bent landscape with another regret.
func (l Landscape) with(regret func(params.Values) float64) Landscape {
	return noisy(l.Name, l.Space, l.Goal, l.Runs, 1, regret)
}

// cone is the square root of tunecase: one sharp point, with no ridge that leads to it.
func cone() Landscape {
	l := bent("cone", contest.Min, square)
	regret := l.Regret
	return l.with(func(v params.Values) float64 { return 2.7 * math.Sqrt(regret(v)) })
}

// bounded is tunecase with three ranges cut short of their best values.
func bounded() Landscape {
	l := bent("on a bound", contest.Min, square)
	l.Space[4].Max, l.Space[5].Max, l.Space[6].Min = 1.3, 6, 100
	regret, least := l.Regret, square(0.9*0.6)+square(0.15*3)+square(0.3*math.Log(100.0/30))
	return l.with(func(v params.Values) float64 { return regret(v) - least })
}

// cliff is tunecase with a solver that runs late short of the best Shape.
func cliff() Landscape {
	l := bent("by a cliff", contest.Min, square)
	regret := l.Regret
	return l.with(func(v params.Values) float64 {
		if v["Shape"] > 1.4 {
			return math.Inf(1)
		}
		return regret(v) - square(0.9*0.5)
	})
}

// banana has three valleys that curve.
func banana() Landscape {
	space := numbered(6, func(i int) float64 { return []float64{0.2, 0.6}[i%2] })
	return noisy("curved valleys", space, contest.Min, 2000, 1, func(v params.Values) (sum float64) {
		for i := 0; i < len(space); i += 2 {
			x, y := 4*v[space[i].Name]-2, 4*v[space[i+1].Name]-2
			sum += 2*square(y-x*x+1) + 0.4*square(x-1)
		}
		return sum
	})
}

// many is like a real solver: n parameters that start about offset from their best, of which a few
// matter much and a quarter not at all, with lopsided valleys that run askew to the axes.
func many(name string, n, runs int, noise, offset, steepest float64) Landscape {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	best := make([]float64, n)
	space := numbered(n, func(i int) float64 {
		best[i] = 0.3 + 0.4*random.Float64()
		return min(max(best[i]+offset*random.NormFloat64(), 0.05), 0.95)
	})
	active := n * 3 / 4
	return noisy(name, space, contest.Min, runs, noise, func(v params.Values) (sum float64) {
		miss := func(i int) float64 { return v[space[i].Name] - best[i] }
		for i := range active {
			lean := []float64{-3, 1, 5}[i%3]
			m := lean * (miss(i) + 0.4*miss((i+1)%active))
			sum += steepest * math.Pow(0.9, float64(i)) * 2 * (math.Exp(m) - m - 1) / square(lean)
		}
		return sum
	})
}

// basin is like a real solver that is nearly tuned: 60 parameters on a gentle floor, between steep
// walls that each depend on three of them, so that no small model can explain a wide region.
func basin() Landscape {
	const n = 60
	random := rand.New(rand.NewPCG(n, 1))
	best := make([]float64, n)
	space := numbered(n, func(i int) float64 {
		best[i] = 0.3 + 0.4*random.Float64()
		return best[i] + 0.12*random.NormFloat64()
	})
	second, third := random.Perm(n), random.Perm(n)
	return noisy("walled basin", space, contest.Min, 1600, 0.16, func(v params.Values) (sum float64) {
		miss := func(i int) float64 { return v[space[i].Name] - best[i] }
		for i := range n {
			beyond := max(miss(i)+miss(second[i])-miss(third[i])-0.3, 0)
			sum += math.Pow(0.96, float64(i)) * (0.6*square(miss(i)) + 30*beyond*beyond*beyond)
		}
		if miss(0)+miss(1)+miss(2) > 1.1 { // the solver falls back on a poor answer
			return 100
		}
		return sum
	})
}

// shortfall is like a real solver that comes close to the best possible score. Its 30 parameters multiply what it
// falls short by, and so does luck, so some runs are very bad. Two in five are best on a bound.
func shortfall() Landscape {
	const luck = 0.8 // the deviation of the shortfall's logarithm
	best := func(i int) float64 { return float64(i%5) / 4 }
	space := numbered(30, func(i int) float64 { return math.Abs(best(i) - 0.2) })
	percent := func(v params.Values) float64 {
		exponent := 0.0
		for i, p := range space {
			miss := v[p.Name] - best(i)
			if exponent += 0.4 * square(miss); best(i) == 0 || best(i) == 1 {
				exponent += 0.2 * math.Abs(miss)
			}
		}
		return math.Exp(exponent)
	}
	return Landscape{
		Name: "skewed shortfall", Space: space, Goal: contest.Min, Runs: 1000,
		Regret: func(v params.Values) float64 { return percent(v) - 1 },
		Run: func(v params.Values, _ contest.Seed, random *rand.Rand) result.Result {
			return result.Result{Verdict: result.OK, Score: 100 + percent(v)*math.Exp(luck*random.NormFloat64()-luck*luck/2)}
		},
	}
}

func numbered(n int, start func(int) float64) params.Space {
	space := make(params.Space, n)
	for i := range space {
		space[i] = params.Param{Name: fmt.Sprintf("P%d", i), Default: start(i), Max: 1}
	}
	return space
}
