// Package search minimises a noisy function of numbers, choices and switches, by a trust-region
// method with a Bayesian surrogate model.
//
// It draws settings from the trust region, fits the model to their scores, and moves the region to the
// model's minimum. Every nearby run counts in every fit, so the answer is far more accurate than any one
// run. The search is local. It has no generations: runs may come back in any order, or never. The same
// calls with the same random numbers give the same results.
//
// # The surrogate model
//
// A group g is one case of one seed on one machine. Number i is at an offset zᵢ from the mean of the runs,
// in widths of the trust region, and uₖ is 1 if the run has option k and 0 if not. With lower scores better,
//
//	asinh(score/s) = α(g)                                intercept of the group
//	               + Σᵢ  (aᵢ·zᵢ + bᵢ·zᵢ² + cᵢ·zᵢ·|zᵢ|)   main effect of each number
//	               + Σᵢ  dᵢ·zᵢ·r(g)                      slope that varies with the group's weight
//	               + Σₖ  eₖ·uₖ                           effect of each option
//	               + Σᵢⱼ fᵢⱼ·zᵢ·zⱼ                       interactions: two numbers,
//	               + Σᵢₖ (pᵢₖ·zᵢ + qᵢₖ·zᵢ²)·uₖ           a number and an option,
//	               + Σₖₗ hₖₗ·uₖ·uₗ                       and two options
//	               + ε                                   noise, under a Huber loss
//
// The left side is called the cost, and s is a few times a group's spread. In a large space, costs that are skewed
// towards bad runs go through a shifted logarithm too. r(g) says how much more the group counts in the contest
// than in the fit, and is 0 for the contest as a whole. z² and u are centred on their means.
// Only the parameters that matter most get interactions. In a small space, each value of an int that
// takes few values has a random effect as well, and so has each combination of those values.
//
// # Methods
//
// [Search.Propose] draws pairs by antithetic sampling (propose.go). [Search.Update] has these steps:
//
//   - failures.go learns linear constraints that separate the runs that fail from the rest;
//   - data.go picks the nearby runs, turns scores into costs, and gives groups inverse-variance weights;
//   - skew.go takes the logarithm of costs that are skewed towards bad runs, in a large space;
//   - pool.go adds up similar cases, where there are too many to fit one by one;
//   - backfit.go fits the effects of surrogate.go by backfitting;
//   - prior.go estimates their priors from the same data, by empirical Bayes;
//   - convex.go shrinks the asymmetries and interactions until the model is convex;
//   - levels.go fits the random effects of ints to what is left;
//   - minimise.go finds the model's minimum by coordinate descent, with an augmented Lagrangian for the constraints;
//   - integers.go finds the best whole values near that minimum;
//   - options.go moves the trust region there, and compares each option with the best;
//   - belief.go derives the answer, its gain, and each parameter's importance;
//   - trustregion.go resizes the trust region.
//
// The constants are heuristic. Each comment says what one is for; "make bench-tune" and
// "make bench-real" measure the effect of a change.
package search
