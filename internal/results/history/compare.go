package history

import (
	"cmp"
	"fmt"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// A Comparison says how run B did against run A.
type Comparison struct {
	A, B               store.Run
	ResultsA, ResultsB []result.Result // with each repeat, and those that were left out too
	Counted            []stats.Pair    // the pairs that the figures cover, in the order of their seeds or of their race
	Scale              stats.Scale
	stats.Comparison
	TotalA, TotalB float64            // as the contest adds them up
	DataA, DataB   map[string]float64 // the means of the solvers' own figures
	// Raced is set if one was run against the other. The pairs are then those of
	// the race, and the interval allows for its stopping early.
	Raced    bool
	Unpaired int // seeds that only one of the runs has
	// Changed counts the seeds on which the tests, the scorer or the time limit changed between the runs, and Change says which.
	Changed int
	Change  result.Differences
	// Unrecorded counts the pairs in which only one result records its test and scorer. They still count.
	Unrecorded int
	// Apart counts the seeds left out because the two runs had them on different workers, or at another speed.
	// Confounder is the most basic of those differences, and Cause says it as a clause.
	Apart      int
	Confounder result.Differences
	Cause      string
	// Confounded is set if too few seeds ran alike or one run was starved, and Mixed if too few were unchanged. The
	// figures then cover those seeds too, but the machines or the tools could explain them, so the standing is Unclear.
	Confounded, Mixed bool
	// Copies counts the seeds whose test is that of another. Together they make one pair.
	Copies int
	// Suspects are the scores that may mean a failed answer. Ambiguous is set if the standing
	// would rest on them, and it is then Unclear.
	Suspects  []float64
	Ambiguous bool
}

// Compare pairs two stored runs by seed. A seed counts only if both had it under the same [result.Conditions].
// The user may declare some differences harmless.
func (h History) Compare(a, b store.Run, harmless result.Differences) (*Comparison, error) {
	if err := cmp.Or(a.CheckCounts(), b.CheckCounts()); err != nil {
		return nil, err
	}
	field, err := h.Field()
	if err != nil {
		return nil, err
	}
	c := &Comparison{A: a, B: b, Raced: a.Against == b.ID || b.Against == a.ID}
	// A run that was raced is represented by what its build scored in the race, at the race's time limit.
	resultsOf := func(own *store.Run, other store.Run) ([]result.Result, error) {
		if other.Against != own.ID {
			return h.Judged(h.Store.Results(own.ID))
		}
		own.TimeLimit = other.TimeLimit
		rivals, err := h.Judged(h.Store.Rivals(other.ID))
		field = append(field, stats.ForField(rivals)...)
		return rivals, err
	}
	if c.ResultsA, err = resultsOf(&c.A, b); err != nil {
		return nil, err
	}
	if c.ResultsB, err = resultsOf(&c.B, a); err != nil {
		return nil, err
	}
	if c.pair(harmless); len(c.Counted) == 0 {
		return nil, fmt.Errorf("%s and %s have no seed in common; run both with the same --seeds", a.Name, b.Name)
	}
	if harmless&result.OtherProblem != 0 || c.Mixed { // or each would be measured only against itself
		for i := range field {
			field[i].Test, field[i].Tools, field[i].TimeLimit = "", "", 0
		}
	}
	c.weigh(h.readings(field))
	return c, nil
}

// pair chooses the pairs that count: those that differ only in the solver, unless too few would be left.
func (c *Comparison) pair(harmless result.Differences) {
	seedsA, seedsB := stats.Averaged(c.ResultsA, c.sharedRepeats()), stats.Averaged(c.ResultsB, c.sharedRepeats())
	c.Counted = stats.Pairs(seedsA, seedsB)
	c.Unpaired = len(seedsA) + len(seedsB) - 2*len(c.Counted)
	for _, p := range c.Counted {
		c.Change = cmp.Or(c.Change, (p.Diff() & result.OtherProblem &^ harmless).First())
	}
	leaveOut := func(d result.Differences) (count int, tooMany bool) {
		rest := alikeIn(d&^harmless, c.Counted)
		if count, tooMany = len(c.Counted)-len(rest), len(rest) < min(len(c.Counted), 2); !tooMany {
			c.Counted = rest
		}
		return count, tooMany
	}
	c.Changed, c.Mixed = leaveOut(result.OtherProblem)

	// A passing load falls on either run by chance, and the interval allows for that. So only the means must be alike.
	const eachPair = result.OtherSpeed &^ result.OtherLoad
	for _, p := range c.Counted {
		c.noteConfounder(p.A.Conditions(), p.B.Conditions(), eachPair&^harmless)
	}
	if c.Apart, c.Confounded = leaveOut(eachPair); c.Confounded {
		c.Apart = 0
		return
	}
	var as, bs []result.Result
	for _, p := range c.Counted {
		as, bs = append(as, p.A), append(bs, p.B)
	}
	a, b := result.Conditions{Load: result.MeanLoad(as)}, result.Conditions{Load: result.MeanLoad(bs)}
	if d := a.Diff(b) &^ harmless; d != 0 {
		c.Confounded, c.Confounder, c.Cause = true, d, a.Explain(b, d)
	}
}

// sharedRepeats returns how many repeats both runs have. Only those can fail a seed, or the run with more would fail more often.
func (c *Comparison) sharedRepeats() int {
	return max(min(stats.MostRepeats(c.ResultsA), stats.MostRepeats(c.ResultsB)), 1)
}

// counted returns those of one side's results that the Counted pairs are made of.
func (c *Comparison) counted(results []result.Result) []result.Result {
	seeds := make(map[contest.Seed]bool, len(c.Counted))
	for _, p := range c.Counted {
		seeds[p.A.Seed] = true
	}
	return slices.DeleteFunc(slices.Clone(results), func(r result.Result) bool { return !seeds[r.Seed] })
}

// noteConfounder keeps the most basic of those differences between a and b that matter.
func (c *Comparison) noteConfounder(a, b result.Conditions, matter result.Differences) {
	if d := (a.Diff(b) & matter).First(); d != 0 && (c.Confounder == 0 || d < c.Confounder) {
		c.Confounder, c.Cause = d, a.Explain(b, d)
	}
}

// weigh computes the figures of the pairs that count.
func (c *Comparison) weigh(r readings) {
	if c.Raced {
		c.restoreOrder()
	}
	var as, bs []result.Result
	for i := range c.Counted {
		// A result that does not record its conditions is measured against the same field as its partner.
		a, b := &c.Counted[i].A, &c.Counted[i].B
		if (a.Tools == "") != (b.Tools == "") {
			c.Unrecorded++
		}
		a.Test, a.Tools = cmp.Or(a.Test, b.Test), cmp.Or(a.Tools, b.Tools)
		b.Test, b.Tools = cmp.Or(b.Test, a.Test), cmp.Or(b.Tools, a.Tools)
		as, bs = append(as, *a), append(bs, *b)
	}
	c.Scale = r.asScores
	total := func(means, all []result.Result) float64 {
		if stats.MostRepeats(all) > 0 { // a failure takes only its repeat's share from a total
			means = c.counted(all)
		}
		return c.Scale.Summarise(means).Total
	}
	c.TotalA, c.TotalB = total(as, c.ResultsA), total(bs, c.ResultsB)
	c.DataA, c.DataB = stats.MeanData(as), stats.MeanData(bs)
	c.Comparison = c.test(c.Scale, c.Counted)
	c.Copies = len(c.Counted) - c.Pairs
	if c.doubt(r); c.withheld() {
		c.Standing = stats.Unclear
	}
}

// restoreOrder puts the pairs in the order of the race, which the sequential test depends on.
func (c *Comparison) restoreOrder() {
	race := c.B
	if c.A.Against == c.B.ID {
		race = c.A
	}
	seeds, _ := contest.ParseSeeds(race.Seeds) // without them, the order stays
	place := make(map[contest.Seed]int, len(seeds))
	for i, seed := range seeds {
		place[seed] = i
	}
	slices.SortStableFunc(c.Counted, func(a, b stats.Pair) int { return place[a.A.Seed] - place[b.A.Seed] })
}

// test applies the statistical test that suits how the pairs were gathered.
func (c *Comparison) test(scale stats.Scale, pairs []stats.Pair) stats.Comparison {
	if pairs = stats.Distinct(pairs); c.Raced {
		return scale.Sequential(pairs, stats.RaceConfidence)
	}
	return scale.Compare(pairs)
}

// withheld reports whether something other than the solvers could explain the difference.
func (c *Comparison) withheld() bool {
	return c.Confounded || c.Mixed || c.Ambiguous
}

// Spread describes the differences beyond their mean. It is empty if they may not be the solvers'.
func (c *Comparison) Spread() stats.Spread {
	if c.withheld() {
		return stats.Spread{}
	}
	return c.Scale.Spread(stats.Distinct(c.Counted))
}

// Splits breaks the comparison down by the tests' features and the solvers' own figures.
// There are none if the difference may not be the solvers'.
func (c *Comparison) Splits() []stats.Split {
	if c.withheld() {
		return nil
	}
	return c.Scale.Splits(c.unsuspected())
}

// alikeIn returns the pairs that have none of the differences d.
func alikeIn(d result.Differences, pairs []stats.Pair) []stats.Pair {
	return slices.DeleteFunc(slices.Clone(pairs), func(p stats.Pair) bool { return p.Diff()&d != 0 })
}
