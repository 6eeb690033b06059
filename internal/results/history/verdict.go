package history

import (
	"fmt"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/text/figure"
)

// Verdict words the standing, with the reason if there is none.
func (c *Comparison) Verdict() string {
	text := fmt.Sprintf("%s is %s than %s", c.B.Name, c.Standing, c.A.Name)
	lead := c.Scale.Goal().Sign() * c.Difference.Mean
	switch differing := c.Wins + c.Losses; {
	case c.Mixed:
		return fmt.Sprintf("no clear difference: %s changed between the runs; run both again, or if that is harmless, add --any-tools", c.Change)
	case c.Confounded && c.Raced:
		return fmt.Sprintf("no clear difference: %s, so their speeds may differ; race again with fewer --jobs or less else running", c.Cause)
	case c.Confounded:
		return fmt.Sprintf("no clear difference: %s, so their speeds may differ; race them with `run --against`, or if that is harmless, add --any-worker", c.Cause)
	case c.Ambiguous:
		return "no verdict: " + result.SuspectWarning(c.Suspects)
	case c.Standing == stats.Unclear && c.Copies > 0 && (c.Pairs < stats.FewestPairs || c.Raced && c.TooShort()):
		return fmt.Sprintf("too few tests for a verdict: the %d seeds have only %s; see that generate uses {seed}, or that the inputs differ", len(c.Counted), figure.Count(c.Pairs, "distinct test"))
	case c.Raced && c.TooShort():
		return fmt.Sprintf("too few seeds for a verdict: a race needs %d on which both have a score, and this one had %d", stats.FewestRacePairs, c.Difference.N)
	case c.Standing == stats.Unclear && c.Difference.Clear(0.95) && lead > 0:
		return fmt.Sprintf("no clear difference: %s scores better, but its failures may cost more than that", c.B.Name)
	case c.Standing == stats.Unclear && c.Difference.Clear(0.95):
		return fmt.Sprintf("no clear difference: %s scores worse, but the failures of %s may cost more than that", c.B.Name, c.A.Name)
	case c.Standing == stats.Unclear && differing > 0 && differing < stats.FewestPairs:
		return "no clear difference: too few seeds tell them apart"
	case c.Standing == stats.Unclear:
		return string(stats.Unclear)
	case c.Standing == stats.Better && c.FailedB > c.FailedA:
		return text + ", though it fails more often"
	case c.Standing == stats.Worse && c.FailedB < c.FailedA:
		return text + ", though it fails less often"
	}
	return text
}

// Caveats says, in a clause each, what the figures leave out or rest on.
func (c *Comparison) Caveats() (caveats []string) {
	add := func(format string, args ...any) { caveats = append(caveats, fmt.Sprintf(format, args...)) }
	if c.Raced {
		add("they took turns in a race, and the interval allows for its stopping early")
	}
	if (c.A.OwnLimit || c.B.OwnLimit) && !c.Mixed && len(c.Counted) > 0 && c.Counted[0].Diff()&result.OtherTimeLimit == 0 {
		add("both had a time limit of %v, and the verdict holds for that one", max(c.Counted[0].A.TimeLimit, c.Counted[0].B.TimeLimit))
	}
	if c.Scale.Relative() && c.MeanA == 0 && c.MeanB == 0 && c.Difference.N > 0 {
		add("beside these seeds' bests no score earns any points, so the wins and the verdict go by the scores")
	}
	if stats.MostRepeats(c.ResultsA) > 0 || stats.MostRepeats(c.ResultsB) > 0 {
		add("a seed's repeats count as one result, with their mean score")
	}
	for i, results := range [][]result.Result{c.ResultsA, c.ResultsB} {
		shared := c.sharedRepeats()
		unshared := slices.DeleteFunc(c.counted(results), func(r result.Result) bool { return r.Verdict == result.OK || r.Repeat <= shared })
		if len(unshared) > 0 {
			add("left out: %s of %s in repeats that the other run lacks; give both the same --repeat", figure.Count(len(unshared), "failure"), []string{c.A.Name, c.B.Name}[i])
		}
	}
	if c.Copies > 0 {
		add("%s had the same test as another; copies count as one seed, with their mean scores", figure.Count(c.Copies, "seed"))
	}
	if c.Unpaired > 0 {
		add("left out: %s that only one of them ran", figure.Count(c.Unpaired, "seed"))
	}
	if c.Changed > 0 && !c.Mixed {
		add("left out: %s on which %s changed between them; --any-tools counts them", figure.Count(c.Changed, "seed"), c.Change)
	}
	for _, name := range c.Imported() {
		add("%s was imported: you vouch for its conditions, so its tests, scorer and machine are taken to be the same", name)
	}
	if c.Unrecorded > 0 && c.Imported() == nil {
		add("the older run is from before quench recorded tests and tools, so those are taken to be the same")
	}
	if c.Apart > 0 {
		add("left out: %s on which %s; --any-worker counts them", figure.Count(c.Apart, "seed"), c.Cause)
	}
	return caveats
}

// Imported names those of the two runs whose scores were imported.
func (c *Comparison) Imported() (names []string) {
	for _, r := range []store.Run{c.A, c.B} {
		if r.Imported != "" {
			names = append(names, r.Name)
		}
	}
	return names
}
