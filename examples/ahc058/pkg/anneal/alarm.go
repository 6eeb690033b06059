package anneal

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// setAlarm has a timer cut short the moves that are granted when the budget ends, however slow they have become.
// A clock that is not real gets none, so a run by it stays repeatable.
func (r *Run) setAlarm() {
	if !r.budget.clock.isReal() {
		return
	}
	// The timer needs a thread beside the loop's. Go would preempt the loop only after 10 ms, and before 1.14
	// not at all, but the operating system does so at once, even on one core.
	if runtime.GOMAXPROCS(0) == 1 {
		runtime.GOMAXPROCS(2)
	}
	r.alarm = time.AfterFunc(r.budget.Left(), func() { atomic.StoreInt32(&r.floor, math.MaxInt32) })
}
