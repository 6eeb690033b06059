package tune

import (
	"fmt"

	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// leastFiles is the fewest test files that can spare enough for a race, and leave two to search on.
const leastFiles = stats.FewestPairs + 2

// A supply says on which seeds a study runs. Its lists are empty if a generator makes as many as it needs.
type supply struct {
	search, race []contest.Seed
}

// divide holds back a third of a finite set of test files for the race. Every study holds back the
// same ones, so that none is raced on files that chose its start values.
func divide(files []contest.Seed) supply {
	n := len(files)
	if n < leastFiles {
		return supply{files, files}
	}
	var s supply
	held := max(n/3, stats.FewestPairs)
	for i, seed := range files { // evenly, in case they are sorted by size
		if (i+1)*held/n > i*held/n {
			s.race = append(s.race, seed)
		} else {
			s.search = append(s.search, seed)
		}
	}
	return s
}

func (s supply) endless() bool { return len(s.race) == 0 }

// shared reports whether the race must run on the search's own files.
func (s supply) shared() bool { return !s.endless() && s.race[0] == s.search[0] }

// String tells the user how a finite set is used.
func (s supply) String() string {
	if s.shared() {
		return fmt.Sprintf("warning: the inputs are too few to hold any back for the race, which takes %d or more; "+
			"it runs on those of the search, so a gain may not carry over to other tests", leastFiles)
	}
	return fmt.Sprintf("searching on %d of the %d inputs, and holding %d back for the race", len(s.search), len(s.search)+len(s.race), len(s.race))
}
