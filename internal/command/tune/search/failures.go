package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A learnedConstraint is a hyperplane beyond which runs fail: those at points x with Normal·x > Limit.
// A smooth model cannot fit failures, so they are kept out of the surrogate model and classified here.
type learnedConstraint struct {
	Normal []float64 `json:"normal"`
	Limit  float64   `json:"limit"`
	Margin float64   `json:"margin"` // how far the answer stays within it, in widths of the trust region
}

// maxLearned bounds the learned constraints, each of which costs a pass over the runs to find.
const maxLearned = 6

// An outcome is where a run was made, as space.oneHot gives it, and whether it failed.
type outcome struct {
	at     point
	failed bool
}

func (c learnedConstraint) violation(x point) float64 {
	return floats.Dot(c.Normal, x) - c.Limit
}

func satisfies(learned []learnedConstraint, x point) bool {
	return !slices.ContainsFunc(learned, func(c learnedConstraint) bool { return c.violation(x) > 0 })
}

// learnConstraints greedily adds the constraint that best explains the failures that the earlier ones leave.
// It stops when chance would explain as much, so random failures give no constraint.
func learnConstraints(outcomes []outcome) []learnedConstraint {
	var learned []learnedConstraint
	for len(learned) < maxLearned {
		next, found := bestConstraint(outcomes, learned)
		if !found {
			break
		}
		learned = append(learned, next)
	}
	// An early constraint may cut the corner between two that were found later, so each is refitted given the others.
	for range len(learned) - 1 {
		learned = learned[1:]
		if better, found := bestConstraint(outcomes, learned); found {
			learned = append(learned, better)
		}
	}
	return learned
}

// bestConstraint returns the constraint with the best penalised log-likelihood on the outcomes that satisfy others.
// It tries a threshold on each candidate parameter, and oblique hyperplanes over a few of them together.
func bestConstraint(all []outcome, others []learnedConstraint) (best learnedConstraint, found bool) {
	const (
		basePenalty = 2   // for each parameter's threshold; log(2n) more pays for picking the parameter and its side
		minEvidence = 3.0 // the penalised log-likelihood that a constraint must gain: odds of 20 to 1
		// A hyperplane over more parameters is less certain, so its margin grows with them, up to a limit.
		marginEach, maxMargins = 0.1, 3
	)
	var outcomes []outcome
	failures := 0
	for _, x := range all {
		if satisfies(others, x.at) {
			if outcomes = append(outcomes, x); x.failed {
				failures++
			}
		}
	}
	if failures < 2 || failures == len(outcomes) {
		return learnedConstraint{}, false
	}
	n := len(outcomes[0].at)
	penalty, top := basePenalty+math.Log(float64(2*n)), minEvidence
	try := func(normal []float64, involved int) {
		limit, evidence := bestCut(outcomes, failures, normal)
		if evidence -= penalty * float64(involved); evidence > top {
			best, top, found = learnedConstraint{normal, limit, marginEach * float64(min(involved, maxMargins))}, evidence, true
		}
	}
	candidates := screen(outcomes, failures)
	for _, i := range candidates {
		for _, side := range []float64{1, -1} {
			normal := make([]float64, n)
			normal[i] = side
			try(normal, 1)
		}
	}
	for _, involved := range []int{2, 3, len(candidates)} {
		if involved < 2 || involved > len(candidates) || penalty*float64(involved)+top > -logLikelihood(failures, len(outcomes)) {
			continue
		}
		normal := logistic(outcomes, candidates[:involved])
		if length := floats.Norm(normal, 2); length > 0 {
			floats.Scale(1/length, normal)
			try(normal, involved)
		}
	}
	return best, found
}

// screen returns the few parameters in which the failures differ most from all runs, in mean or in variance.
func screen(outcomes []outcome, failures int) []int {
	const (
		maxCandidates = 5     // each costs two sorts of the runs
		minVariance   = 1e-12 // avoids dividing by zero for a parameter that never varied
	)
	n := len(outcomes[0].at)
	order, separation := make([]int, n), make([]float64, n)
	all, failed := make([]float64, len(outcomes)), make([]float64, 0, failures)
	for i := range n {
		failed = failed[:0]
		for k, x := range outcomes {
			if all[k] = x.at[i]; x.failed {
				failed = append(failed, x.at[i])
			}
		}
		mean, variance := stat.PopMeanVariance(all, nil)
		failedMean, failedVariance := stat.PopMeanVariance(failed, nil)
		order[i] = i
		separation[i] = ((failedMean-mean)*(failedMean-mean) + max(failedVariance-variance, 0)/2) / (variance + minVariance)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(separation[b], separation[a]) })
	return order[:min(n, maxCandidates)]
}

// bestCut finds the threshold along normal that best separates the failures from the rest (a decision stump), and the
// log-likelihood that it gains. It is placed at the last point on the feasible side, since nothing is known of the gap beyond.
func bestCut(outcomes []outcome, failures int, normal []float64) (limit, evidence float64) {
	type projection struct {
		at     float64
		failed bool
	}
	line := make([]projection, len(outcomes))
	for i, x := range outcomes {
		line[i] = projection{floats.Dot(normal, x.at), x.failed}
	}
	slices.SortFunc(line, func(a, b projection) int { return cmp.Compare(b.at, a.at) })
	whole, failed := logLikelihood(failures, len(line)), 0
	for i, p := range line[:len(line)-1] {
		if p.failed {
			failed++
		}
		beyond, next := i+1, line[i+1]
		if next.at == p.at || failed*len(line) <= failures*beyond {
			continue
		}
		if gain := logLikelihood(failed, beyond) + logLikelihood(failures-failed, len(line)-beyond) - whole; gain > evidence {
			limit, evidence = next.at+epsilon, gain
		}
	}
	return limit, evidence
}

// logLikelihood is the log-likelihood of k failures in n runs at the rate that fits them best.
func logLikelihood(k, n int) float64 {
	if k == 0 || k == n {
		return 0
	}
	rate := float64(k) / float64(n)
	return float64(k)*math.Log(rate) + float64(n-k)*math.Log(1-rate)
}

// logistic returns the direction in which failures grow likelier, by logistic regression on some of the parameters.
func logistic(outcomes []outcome, involved []int) []float64 {
	const (
		ridge      = 0.02 // keeps the weights finite where the failures are perfectly separable
		rounds     = 8    // of Newton's method; only the direction is needed, and it settles early
		negligible = -8   // log-odds below which a success, as most runs are, adds nothing to the fit
	)
	n := len(involved)
	weights, features := make([]float64, n+1), make([]float64, n+1)
	features[n] = 1
	for range rounds {
		gradient, hessian := floats.ScaleTo(make([]float64, n+1), -ridge, weights), mat.NewDense(n+1, n+1, nil)
		for i := range n + 1 {
			hessian.Set(i, i, ridge)
		}
		for _, x := range outcomes {
			for k, i := range involved {
				features[k] = x.at[i] - 0.5
			}
			logOdds := floats.Dot(weights, features)
			if logOdds < negligible && !x.failed {
				continue
			}
			chance := 1 / (1 + math.Exp(-logOdds))
			residual := -chance
			if x.failed {
				residual++
			}
			floats.AddScaled(gradient, residual, features)
			for k, feature := range features {
				floats.AddScaled(hessian.RawRowView(k), chance*(1-chance)*feature, features)
			}
		}
		var step mat.VecDense
		if step.SolveVec(hessian, mat.NewVecDense(n+1, gradient)) != nil {
			break
		}
		floats.Add(weights, step.RawVector().Data)
	}
	direction := make([]float64, len(outcomes[0].at))
	for k, i := range involved {
		direction[i] = weights[k]
	}
	return direction
}
