// Package search finds the lowest point of a noisy function of up to some fifty parameters.
//
// It draws settings from a region, fits a model to their scores, moves the region to the model's
// lowest point, and reshapes it. CMA-ES does the same with ranks in place of a model, and forgets each
// generation. Noise then shrinks its region until the runs say nothing more. Here every nearby run
// counts in every fit, and the region stays wide enough to feel the walls of the valley, so the answer
// is far more exact than any one run. Nor are there generations: runs may come back in any order, or never.
//
// An update goes through these steps:
//
//   - fence.go fences off the places where runs fail;
//   - data.go picks the nearby runs, and makes different test files comparable;
//   - model.go fits a polynomial with a level for each block, from the terms of term.go,
//     while prior.go learns which of them matter;
//   - couple.go adds terms for parameters that act together, noise.go discounts noisy runs, and the model is fitted again;
//   - misfit.go finds how wide a region the model can explain;
//   - bowl.go makes it convex, and finds its lowest point within reach;
//   - belief.go draws from it the answer, its gain, and what mattered;
//   - region.go reshapes the region.
//
// The constants were chosen on the simulated solvers of package landscape. None is delicate.
package search
