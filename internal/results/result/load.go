package result

import (
	"cmp"
	"time"
)

// A Load is how a solver shared its machine, in one result or in the mean of many.
type Load struct {
	Jobs   int
	CPU    time.Duration
	Served float64 // as in Result
	Late   bool    // in any of the results
}

const (
	// busy is the processor time below which a solver is too quick to score by the clock, so that no load can matter.
	busy = 10 * time.Millisecond
	// leastAsked is more than one wait for a processor, which a solver that only starts and ends may have too.
	leastAsked = 25 * time.Millisecond
	// A solver is starved if it was served less than this share of what the other was.
	starvedBelow = 0.9
	// It has lost by that if it also had less than this share of the other's processor time.
	shortBelow = 0.95
)

// MeanLoad returns the load of some results together. It leaves out Jobs, which has no mean.
func MeanLoad(results []Result) Load {
	var mean Load
	var asked time.Duration
	measured := false
	for _, r := range results {
		load := r.Conditions().Load
		mean.CPU += load.CPU / time.Duration(len(results))
		asked += load.asked() / time.Duration(len(results))
		mean.Late, measured = mean.Late || load.Late, measured || load.Served > 0
	}
	if measured && asked > 0 {
		mean.Served = float64(mean.CPU) / float64(asked)
	}
	return mean
}

// asked returns the processor time that the solver would have had if it had never waited.
func (l Load) asked() time.Duration {
	return time.Duration(float64(l.CPU) / cmp.Or(l.Served, 1))
}

func (l Load) diff(other Load) Differences {
	if max(l.CPU, other.CPU) < busy {
		return 0
	}
	d := differ(OtherJobs, l.Jobs, other.Jobs)
	if l.starved(other) || other.starved(l) {
		d |= OtherLoad
	}
	return d
}

// starved reports whether l waited for a processor more than other did, and lost by it.
// A solver that does a fixed amount of work loses nothing by waiting, unless that makes it late.
func (l Load) starved(other Load) bool {
	lost := l.Late || float64(l.CPU) < shortBelow*float64(other.CPU)
	return lost && l.asked() >= leastAsked && l.Served > 0 && l.Served < starvedBelow*other.Served
}
