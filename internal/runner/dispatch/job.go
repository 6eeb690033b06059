package dispatch

import (
	"time"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Job is one run of the solver. It is all that a Worker is told, on this machine or another.
type Job struct {
	ID        int          // the plan's own
	Seed      contest.Seed // a tester may be given it; the solver never is, as it will not be at the judge
	Repeat    int          // which the result takes over
	Build     Build
	Constants params.Values // for the parameters that the build left as variables
	Test      []byte        // the input; a plan leaves it out, and Run generates it
	Limit     time.Duration // of wall-clock time; if a plan leaves it 0, Run sets the contest's
	Quota     contest.Quota // a plan leaves it out, and Run sets the pool's

	Recorded bool // its dialogue with a tester is wanted
	Probed   bool // the build has an instrument, whose report is wanted
}

// A Build names one of the programs that every Worker has.
type Build int

// The builds.
const (
	Current Build = iota // the solver as it is now
	Rival                // the earlier build that it races, or the one on which a study searches at a short time limit
)
