package report

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"quench/internal/results/result"
	"quench/internal/results/stats"
)

// maxLaggards is how many seeds of a run the page points to.
const maxLaggards = 8

// A lagging is the seeds on which a run is furthest from the best of any run.
type lagging struct {
	Name, Role string
	Seeds      []laggard // the furthest first
}

type laggard struct {
	result.Result
	OfBest float64 // in percent
	Best   float64
	Holder string // the run that has the best; empty if none has a score
}

// laggings returns those of the latest run, which is the one being worked on, and of the leader.
func laggings(entries []*entry, ofBest stats.Scale) []lagging {
	latest := slices.MaxFunc(entries, func(a, b *entry) int { return cmp.Compare(a.ID, b.ID) })
	if latest == entries[0] {
		return []lagging{newLagging(latest, "the latest run, and the leader", entries, ofBest)}
	}
	return []lagging{newLagging(latest, "the latest run", entries, ofBest), newLagging(entries[0], "the leader", entries, ofBest)}
}

func newLagging(e *entry, role string, entries []*entry, ofBest stats.Scale) lagging {
	var seeds []laggard
	for _, r := range e.results {
		if share := ofBest.Points(r); share < 100 {
			seeds = append(seeds, laggard{Result: r, OfBest: share})
		}
	}
	// Where the best is 0 every share is too, and only the scores tell how far off they are.
	gap := func(l laggard) float64 {
		if l.Verdict != result.OK {
			return math.Inf(1)
		}
		return math.Abs(l.Score - ofBest.Best(l.Result))
	}
	slices.SortStableFunc(seeds, func(a, b laggard) int {
		if a.OfBest != b.OfBest {
			return cmp.Compare(a.OfBest, b.OfBest)
		}
		return cmp.Compare(gap(b), gap(a))
	})
	seeds = seeds[:min(len(seeds), maxLaggards)]
	for i := range seeds {
		l := &seeds[i]
		for _, other := range entries {
			for _, pair := range sharedSeeds(other, &entry{results: []result.Result{l.Result}}) {
				if pair.A.Verdict == result.OK && l.Holder == "" && pair.A.Score == ofBest.Best(l.Result) {
					l.Best, l.Holder = pair.A.Score, other.Name
				}
			}
		}
	}
	return lagging{e.Name, role, seeds}
}

var plainWord = regexp.MustCompile(`^[\pL\d_][\pL\d_.+~/-]*$`)

// Command returns what to type to see the furthest seed.
func (l lagging) Command() string {
	name := l.Name
	if !plainWord.MatchString(name) {
		name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return fmt.Sprintf("quench view --run %s --seed %d -o %[2]d.html", name, l.Seeds[0].Seed)
}
