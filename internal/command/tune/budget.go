package tune

import (
	"fmt"
	"math"
	"time"

	"quench/internal/project"
	"quench/internal/results/store"
)

// The race takes between these shares of the budget: the more, the smaller the gain is against the noise.
const leastRaceShare, mostRaceShare = 0.05, 0.25

// A clock times a study and its runs.
type clock struct {
	now     func() time.Time
	opened  time.Time
	earlier time.Duration // spent before this command
	ended   int           // runs
	typical time.Duration // of a recent run, scoring included
	last    time.Duration // of the latest
	width   int           // how many runs are in flight when every slot is busy
}

func newClock(spent store.Budget, now func() time.Time) clock {
	return clock{now: now, opened: now(), earlier: spent.Time}
}

// end takes note of a run that has ended.
func (c *clock) end(began time.Time) {
	const memory = 100 // runs
	c.ended++
	c.last = c.now().Sub(began)
	c.typical += (c.last - c.typical) / time.Duration(min(c.ended, memory))
}

// pace returns the time between the ends of two runs, or 0 before any has ended.
func (c *clock) pace() time.Duration {
	return c.typical / time.Duration(max(c.width, 1))
}

// elapsed returns the time that the study has taken, before any interruption too.
func (c *clock) elapsed() time.Duration {
	return c.earlier + c.now().Sub(c.opened)
}

// exhausted reports whether the budget has no room for another run.
func (s *scheduler) exhausted() bool {
	budget := s.study.Budget
	return budget.Runs > 0 && s.study.Spent.Runs >= budget.Runs || budget.Time > 0 && s.clock.elapsed()+min(s.clock.typical, s.clock.last) >= budget.Time
}

// inRace returns how long a run of the race should take, given a recent run's time. They differ during a search at another time limit.
func (s *scheduler) inRace(run time.Duration) time.Duration {
	if s.study.Challenger != nil || s.study.SearchLimit == 0 {
		return run
	}
	// Making and scoring a test take as long at any limit.
	solving := min(run, s.study.SearchLimit)
	return run - solving + time.Duration(float64(solving)*float64(s.study.TimeLimit)/float64(s.study.SearchLimit))
}

// raceRuns returns how many more runs of the race the budget should allow, and how many the whole budget is worth.
func (s *scheduler) raceRuns() (left int, total float64) {
	budget, spent := s.study.Budget, float64(s.study.Spent.Runs)
	if left = math.MaxInt32; budget.Runs > 0 {
		left = budget.Runs - s.study.Spent.Runs
	}
	run := s.inRace(s.clock.typical)
	if pace := run / time.Duration(max(s.clock.width, 1)); budget.Time > 0 && pace > 0 {
		if inTime := int((budget.Time - s.clock.elapsed() - run) / pace); inTime < left {
			left = inTime
			if s.study.SearchLimit != 0 {
				spent = float64(s.clock.elapsed() / pace)
			}
		}
	}
	left = max(left, 0)
	return left, spent + float64(left)
}

// timeToRace reports whether what is left of the budget is needed to prove the search's answer.
// The length of the race is thus settled before it starts, as its statistics require.
func (s *scheduler) timeToRace() bool {
	if s.foundNothing() {
		return false // there is nothing to prove yet
	}
	belief := s.search.Belief
	left, total := s.raceRuns()
	// The search may overestimate its gain, so the race must be able to show a fraction of it.
	// A search of many parameters needs its runs more, and leaves the race fewer.
	pairs, caution := math.Inf(1), min(5.5+64/float64(len(s.study.Space)), 10)
	if belief.Gain > 0 {
		pairs = math.Pow(caution*belief.Noise/belief.Gain, 2)
	}
	pairs = max(pairs, s.pairsForFailures())
	// A whole number of pairs for each slot leaves none of them idle.
	width := float64(max(s.clock.width, 1))
	pairs = min(math.Ceil((pairs+leastRaceShare*total/2)/width)*width, mostRaceShare*total/2)
	return left <= 2*int(max(pairs, min(10, total/5)))
}

func (s *scheduler) progress() project.Progress {
	progress := project.Progress{Runs: s.study.Spent.Runs - len(s.running)}
	budget := s.study.Budget
	if budget.Runs > 0 {
		progress.Share = float64(progress.Runs) / float64(budget.Runs)
		progress.Left = time.Duration(budget.Runs-progress.Runs) * s.clock.pace()
	}
	if left := max(budget.Time-s.clock.elapsed(), 0); budget.Time > 0 && (budget.Runs == 0 || left < progress.Left) {
		progress.Share, progress.Left = 1-float64(left)/float64(budget.Time), left
	}
	progress.Status = "searching"
	if s.study.Challenger != nil {
		progress.Status = "racing on fresh seeds"
	} else if belief := s.search.Belief; belief.Signal {
		progress.Status += fmt.Sprintf(", estimated gain %.2f%%", belief.Percent)
	}
	if s.failures.searchFailures > 0 {
		progress.Status += fmt.Sprintf(", %d failed", s.failures.searchFailures)
	}
	return progress
}
