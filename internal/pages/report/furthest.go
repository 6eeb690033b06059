package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"quench/internal/results/history"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// maxFurthest is how many seeds of a run the page points to.
const maxFurthest = 8

// furthest lists the seeds on which a run is furthest from the best of any run.
type furthest struct {
	*history.Entry
	Role  string
	Seeds []history.Shortfall
}

// furthestSeeds returns those of the latest run, which is the one being worked on, and of the leader.
func furthestSeeds(board *history.Scoreboard) []furthest {
	of := func(e *history.Entry, role string) furthest {
		return furthest{e, role, board.Shortfalls(e.Run, maxFurthest)}
	}
	leader, latest := board.Entries[0], slices.MaxFunc(board.Entries, func(a, b *history.Entry) int { return cmp.Compare(a.ID, b.ID) })
	if latest == leader {
		return []furthest{of(latest, "the latest run, and the leader")}
	}
	return []furthest{of(latest, "the latest run"), of(leader, "the leader")}
}

// A runSeed is one seed of one run.
type runSeed struct {
	Run  store.RunID
	Seed contest.Seed
}

// At says where one of the Seeds is found.
func (f furthest) At(s history.Shortfall) runSeed { return runSeed{f.ID, s.Seed} }

var plainWord = regexp.MustCompile(`^[\pL\d_][\pL\d_.+~/-]*$`)

// Command returns what to type to see the furthest seed.
func (f furthest) Command() string {
	name := f.Name
	if !plainWord.MatchString(name) {
		name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return fmt.Sprintf("quench view --run %s --seed %d -o %[2]d.html", name, f.Seeds[0].Seed)
}
