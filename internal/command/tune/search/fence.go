package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A fence is a plane beyond which runs fail: those at points x with Normal·x > Limit.
// A cliff like that would wreck a smooth model, so failures are kept out of the model, and fenced off.
type fence struct {
	Normal []float64 `json:"normal"`
	Limit  float64   `json:"limit"`
	Margin float64   `json:"margin"` // how far to stay within it, in deviations of the region
}

const maxFences = 6

// A probe is where a run was made, as space.flatten gives it, and whether it failed.
type probe struct {
	at     point
	failed bool
}

func (f fence) excess(x point) float64 {
	return floats.Dot(f.Normal, x) - f.Limit
}

func inside(fences []fence, x point) bool {
	return !slices.ContainsFunc(fences, func(f fence) bool { return f.excess(x) > 0 })
}

// findFences puts up, one after another, the fence that best explains the failures within the
// others. It stops when chance would explain as much, so failures at random get none.
func findFences(probes []probe) []fence {
	var fences []fence
	for len(fences) < maxFences {
		next, found := bestFence(probes, fences)
		if !found {
			break
		}
		fences = append(fences, next)
	}
	// An early fence may have cut a corner between two cliffs, which later ones follow better.
	for range len(fences) - 1 {
		fences = fences[1:]
		if better, found := bestFence(probes, fences); found {
			fences = append(fences, better)
		}
	}
	return fences
}

// bestFence tries a fence across each parameter, and slanted ones across a few together, on the
// probes within others. Each parameter that a fence involves must earn its place in log-likelihood.
func bestFence(all []probe, others []fence) (best fence, found bool) {
	var probes []probe
	failures := 0
	for _, x := range all {
		if inside(others, x.at) {
			if probes = append(probes, x); x.failed {
				failures++
			}
		}
	}
	if failures < 2 || failures == len(probes) {
		return fence{}, false
	}
	n := len(probes[0].at)
	price, top := 2+math.Log(float64(2*n)), 3.0
	try := func(normal []float64, involved int) {
		limit, evidence := bestCut(probes, failures, normal)
		if evidence -= price * float64(involved); evidence > top {
			best, top, found = fence{normal, limit, 0.1 * float64(min(involved, 3))}, evidence, true
		}
	}
	suspects := suspects(probes, failures)
	for _, i := range suspects {
		for _, side := range []float64{1, -1} {
			normal := make([]float64, n)
			normal[i] = side
			try(normal, 1)
		}
	}
	for _, involved := range []int{2, 3, len(suspects)} {
		if involved < 2 || involved > len(suspects) || price*float64(involved)+top > -likelihood(failures, len(probes)) {
			continue
		}
		normal := logistic(probes, suspects[:involved])
		if length := floats.Norm(normal, 2); length > 0 {
			floats.Scale(1/length, normal)
			try(normal, involved)
		}
	}
	return best, found
}

// suspects returns the few parameters in which the failures differ most from the rest, in place or in spread.
func suspects(probes []probe, failures int) []int {
	n := len(probes[0].at)
	order, oddness := make([]int, n), make([]float64, n)
	all, failed := make([]float64, len(probes)), make([]float64, 0, failures)
	for i := range n {
		failed = failed[:0]
		for k, x := range probes {
			if all[k] = x.at[i]; x.failed {
				failed = append(failed, x.at[i])
			}
		}
		mean, variance := stat.PopMeanVariance(all, nil)
		failedMean, failedVariance := stat.PopMeanVariance(failed, nil)
		order[i] = i
		oddness[i] = ((failedMean-mean)*(failedMean-mean) + max(failedVariance-variance, 0)/2) / (variance + 1e-12)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(oddness[b], oddness[a]) })
	return order[:min(n, 5)]
}

// bestCut finds the limit along normal that best parts the failures from the rest, with the
// log-likelihood that it gains. The limit is at a success, since nothing is known of the gap beyond.
func bestCut(probes []probe, failures int, normal []float64) (limit, evidence float64) {
	type projection struct {
		at     float64
		failed bool
	}
	line := make([]projection, len(probes))
	for i, x := range probes {
		line[i] = projection{floats.Dot(normal, x.at), x.failed}
	}
	slices.SortFunc(line, func(a, b projection) int { return cmp.Compare(b.at, a.at) })
	whole, failed := likelihood(failures, len(line)), 0
	for i, p := range line[:len(line)-1] {
		if p.failed {
			failed++
		}
		beyond, next := i+1, line[i+1]
		if next.at == p.at || failed*len(line) <= failures*beyond {
			continue
		}
		if gain := likelihood(failed, beyond) + likelihood(failures-failed, len(line)-beyond) - whole; gain > evidence {
			limit, evidence = next.at+1e-9, gain
		}
	}
	return limit, evidence
}

// likelihood is the log-likelihood of k failures in n runs at the rate that fits them best.
func likelihood(k, n int) float64 {
	if k == 0 || k == n {
		return 0
	}
	rate := float64(k) / float64(n)
	return float64(k)*math.Log(rate) + float64(n-k)*math.Log(1-rate)
}

// logistic returns the direction in which failures grow likelier, by logistic regression on some of the parameters.
func logistic(probes []probe, involved []int) []float64 {
	const ridge, rounds = 0.02, 8
	n := len(involved)
	weights, features := make([]float64, n+1), make([]float64, n+1)
	features[n] = 1
	for range rounds {
		slope, curvature := floats.ScaleTo(make([]float64, n+1), -ridge, weights), mat.NewDense(n+1, n+1, nil)
		for i := range n + 1 {
			curvature.Set(i, i, ridge)
		}
		for _, x := range probes {
			for k, i := range involved {
				features[k] = x.at[i] - 0.5
			}
			odds := floats.Dot(weights, features)
			if odds < -8 && !x.failed { // far on the safe side, as most are, a run adds nothing
				continue
			}
			chance := 1 / (1 + math.Exp(-odds))
			surprise := -chance
			if x.failed {
				surprise++
			}
			floats.AddScaled(slope, surprise, features)
			for k, feature := range features {
				floats.AddScaled(curvature.RawRowView(k), chance*(1-chance)*feature, features)
			}
		}
		var step mat.VecDense
		if step.SolveVec(curvature, mat.NewVecDense(n+1, slope)) != nil {
			break
		}
		floats.Add(weights, step.RawVector().Data)
	}
	direction := make([]float64, len(probes[0].at))
	for k, i := range involved {
		direction[i] = weights[k]
	}
	return direction
}
