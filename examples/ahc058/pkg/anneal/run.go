package anneal

import (
	"math/bits"
	"sync/atomic"
	"time"
)

const (
	// maxStride is the most moves between two readings of the clock, each of which costs some 30 quick moves.
	maxStride = 256
	// finestStep is the progress that two readings should lie apart.
	finestStep = 1.0 / 4096
)

// A Run is the loop of one annealing: it follows a schedule over a budget, and judges moves.
// It reads the clock as seldom as the moves' speed allows, so that quick moves do not pay for it.
// By a real clock it also sets a timer, so that moves which turn slow do not overrun the budget.
// For that, it raises a GOMAXPROCS of 1 to 2.
type Run struct {
	// Moves, if above 0, ends the run after that many, should they come before the budget's end.
	Moves int64

	schedule Schedule
	budget   Budget
	progress float64
	scale    float64 // the temperature, for the units of the table of quantiles
	granted  int64   // moves so far, with those left
	left     int32   // moves before the next reading
	floor    int32   // the clock is read when left falls below this: 0, until the alarm raises it
	stride   int32
	alarm    *time.Timer
}

// Over returns a run that cools along s while the budget lasts.
func (s Schedule) Over(budget Budget) *Run { return &Run{schedule: s, budget: budget} }

// Next reports whether there is time for another move.
func (r *Run) Next() bool {
	if Observed {
		r.observeMove()
	}
	r.left--
	return r.left >= r.loadFloor() || r.checkClock()
}

func (r *Run) loadFloor() int32 {
	if bits.UintSize == 32 {
		return r.floor // an atomic load is a call there, and this one of an aligned word does the same
	}
	return atomic.LoadInt32(&r.floor)
}

func (r *Run) checkClock() bool {
	r.granted -= int64(r.left + 1) // the moves that the alarm has cut off
	progress := r.budget.Progress()
	if r.Moves > 0 {
		progress = max(progress, float64(r.granted)/float64(r.Moves))
	}
	if progress-r.progress < finestStep {
		r.stride = min(2*r.stride+1, maxStride)
	} else {
		r.stride = max(r.stride/2, 1)
	}
	if r.Moves > 0 {
		r.stride = int32(min(int64(r.stride), r.Moves-r.granted))
	}
	r.progress, r.scale, r.left = progress, r.schedule.At(progress)/1024, 0
	if Observed {
		r.observeReading()
	}
	if progress >= 1 {
		if r.alarm != nil {
			r.alarm.Stop()
		}
		return false
	}
	if r.granted == 0 {
		r.setAlarm()
	}
	r.granted, r.left = r.granted+int64(r.stride), r.stride-1
	return true
}

// Allowance draws by how much a move may raise the cost, as Temperature.Allowance does,
// but for real costs and at the run's temperature. It reads the low 10 bits.
func (r *Run) Allowance(b Bits) float64 { return r.scale * float64(exponential[b&1023]) }

// Progress returns how much of the run was over at the last reading, from 0 to 1.
func (r *Run) Progress() float64 { return r.progress }

// Count returns the number of moves so far.
func (r *Run) Count() int64 { return r.granted - int64(r.left) }
