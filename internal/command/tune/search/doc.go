// Package search finds the lowest point of a noisy function of numbers, choices and switches.
//
// It draws settings from a region, fits a model to their scores, and moves the region to the model's
// lowest point. Every nearby run counts in every fit, and the region stays wide enough to feel the walls
// of each valley, so the answer is far more exact than any one run. There are no generations: runs may
// come back in any order, or never.
//
// An update goes through these steps:
//
//   - fence.go fences off the places where runs fail;
//   - data.go picks the nearby runs, and makes test files and their cases comparable;
//   - pool.go adds like cases up, where there are too many to fit one by one;
//   - fit.go fits the effects of model.go one at a time, while prior.go learns what such effects are like;
//   - move.go takes the region to the lowest point that descend.go finds, and lets each option challenge the best;
//   - belief.go draws the answer, its gain, and what mattered;
//   - region.go resizes the region.
package search
