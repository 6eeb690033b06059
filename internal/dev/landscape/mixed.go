package landscape

import (
	"math"
	"math/rand/v2"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// sized returns the landscape of a solver whose regret depends on the size of the test, from 20 to 200, which it reports.
func sized(name, space string, regret func(v params.Values, width, size float64) float64) Landscape {
	l := Landscape{Name: name, Goal: contest.Min, Runs: 2000}
	var err error
	if l.Space, err = params.ParseSpace(name, []byte(space)); err != nil {
		panic(err)
	}
	curve, _ := l.Space.Select([]string{"Width"})
	orders := l.Space.Orders()
	at := func(v params.Values, size float64) float64 { return regret(v, curve.Along(v, size), size) }
	l.Regret = func(v params.Values) float64 { return (at(v, 20) + at(v, 110) + at(v, 200)) / 3 }
	l.Run = func(v params.Values, seed contest.Seed, random *rand.Rand) result.Result {
		for _, o := range orders {
			if !o.Holds(v) {
				return result.Result{Verdict: result.Crashed, Reason: o.Low + " is not below " + o.High}
			}
		}
		size := float64(20 + seed%181)
		score := 1e5 * (1 + at(v, size)/100) * (1 + 0.01*random.NormFloat64())
		return result.Result{Verdict: result.OK, Score: score, Data: map[string]float64{"size": size}}
	}
	return l
}

// mixed is testdata/mixedcase.
func mixed() Landscape {
	return sized("mixedcase", `
Cooling = { type = "choice", choices = ["linear", "geometric", "stepped"], default = "linear" }
StartTemp = { default = 60, min = 5, max = 2000, log = true }
EndTemp = { default = 4, min = 0.5, max = 200, log = true, below = "StartTemp" }
Order = { type = "choice", choices = ["input", "random", "nearest", "farthest", "degree"], default = "input" }
Reheat = { type = "bool", default = false }
ReheatShare = { default = 0.2, min = 0, max = 1, when = { Reheat = true } }
Polish = { type = "bool", default = false }
Shuffle = { type = "bool", default = true }
Width = { default = 40, min = 1, max = 200, log = true, along = { feature = "size", at = [20, 200], log = true } }
`, func(v params.Values, width, size float64) float64 {
		cooling := int(v["Cooling"])
		sum := []float64{1, 0, 2}[cooling] + 0.5*square(math.Log(v["StartTemp"]/[]float64{60, 400, 100}[cooling]))
		sum += 0.3*square(math.Log(v["EndTemp"]/25)) + []float64{0.8, 0.4, 0, 1.2, 2}[int(v["Order"])]
		sum += v["Reheat"]*6*square(v["ReheatShare"]-0.7) + (1 - v["Reheat"]) + 0.5*(1-v["Polish"])
		return sum + 0.8*square(math.Log(width/(0.5*math.Pow(size, 0.8))))
	})
}

// nested hides its best setting three conditions deep, has two switches that help only together,
// a curve with a bend, and numbers whose best values would break their order.
func nested() Landscape {
	return sized("nested conditions", `
Method = { type = "choice", choices = ["greedy", "anneal", "beam", "tabu"], default = "greedy" }
Restart = { type = "bool", default = false, when = { Method = ["anneal", "tabu"] } }
Kick = { type = "choice", choices = ["swap", "shift", "bridge"], default = "swap", when = { Restart = true } }
KickSize = { type = "int", default = 3, min = 1, max = 30, when = { Kick = "bridge" } }
Heat = { default = 1, min = 0.1, max = 100, log = true, when = { Method = "anneal" } }
Cache = { type = "bool", default = false }
Prefetch = { type = "bool", default = false }
Low = { default = 0.1, min = 0, max = 1, below = "High" }
High = { default = 5, min = 0.1, max = 10, log = true }
Width = { default = 10, min = 1, max = 200, log = true, along = { feature = "size", at = [20, 110, 200] } }
`, func(v params.Values, width, size float64) float64 {
		method := int(v["Method"])
		sum := []float64{1.5, 0.9, 2.2, 1.3}[method]
		if method == 1 {
			sum += 0.35 * square(math.Log(v["Heat"]/12))
		}
		if method%2 == 1 && v["Restart"] == 1 {
			sum += []float64{0.2, -0.2, -0.9 + 0.008*square(v["KickSize"]-16)}[int(v["Kick"])]
		}
		sum += []float64{0.6, 0.9, 0}[int(v["Cache"]+v["Prefetch"])]
		// Along Low = High this is least at 0.5.
		sum += 5*square(v["Low"]-0.7) + 0.5*square(math.Log(v["High"]/0.5)+1) - 0.7
		return sum + 0.6*square(math.Log(width/8)-2*(1-math.Abs(size-110)/90))
	})
}

// farApart has a best option that is by far the worst until three numbers have crossed their ranges,
// in valleys of another steepness than the others', and an option that always crashes.
func farApart() Landscape {
	l := sized("options far apart", `
Move = { type = "choice", choices = ["swap", "broken", "chain", "insert"], default = "swap" }
Heat = { default = 3, min = 1, max = 1000, log = true }
Share = { default = 0.8, min = 0, max = 1 }
Depth = { type = "int", default = 2, min = 1, max = 12 }
Bias = { default = 0, min = -1, max = 1 }
Idle = { default = 0.5, min = 0, max = 1 }
Width = { default = 20, min = 1, max = 200, log = true, along = { feature = "size", at = [20, 200], log = true } }
`, func(v params.Values, width, size float64) float64 {
		move := int(v["Move"])
		sum := []float64{0.6, 0, 0, 1}[move] + []float64{0.2, 0, 0.45, 0.3}[move]*square(math.Log(v["Heat"]/[]float64{3, 1, 200, 10}[move]))
		sum += 5*square(v["Share"]-[]float64{0.8, 0, 0.25, 0.6}[move]) + 0.04*square(v["Depth"]-[]float64{2, 0, 8, 3}[move])
		return sum + square(v["Bias"]-0.3) + 0.5*square(math.Log(width*size/800))
	})
	working := l.Run
	l.Run = func(v params.Values, seed contest.Seed, random *rand.Rand) result.Result {
		if v["Move"] == 1 {
			return result.Result{Verdict: result.Crashed, Reason: "simulated"}
		}
		return working(v, seed, random)
	}
	return l
}
