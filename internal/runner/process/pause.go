package process

import (
	"os"
	"time"
)

const (
	tickTime = 50 * time.Millisecond
	// A stall is a gap between ticks that is too long to be due to load. A short one spoils a run that was late.
	// A long one spoils any run, since a solver that watches the clock has lost that much of its search.
	shortStall, longStall = 300 * time.Millisecond, 2 * time.Second
	// maxRepeats bounds the repeats of a run, since pauses never end under a tool that throttles by stopping, such as cpulimit.
	maxRepeats = 5
)

// A pause records whether this process was suspended while a program ran.
type pause struct {
	continued bool          // it was stopped, as by Ctrl-Z, and went on
	stall     time.Duration // the longest time for which it did not run, as in a closed laptop
}

// watchForPause watches until the function that it returns is called.
func watchForPause() func() pause {
	continued := make(chan os.Signal, 1)
	unsubscribe := notifyContinued(continued)
	ended, longest := make(chan struct{}), make(chan time.Duration)
	last := time.Now()
	go func() {
		tick := time.NewTicker(tickTime)
		defer tick.Stop()
		var stall time.Duration
		for going := true; going; {
			select {
			case <-tick.C:
			case <-ended:
				going = false
			}
			now := time.Now()
			// The monotonic clock may stand still while the machine sleeps; the wall clock does not.
			stall, last = max(stall, now.Sub(last), now.Round(0).Sub(last.Round(0))), now
		}
		longest <- stall
	}()
	return func() pause {
		close(ended)
		stall := <-longest
		if stall > 2*tickTime {
			time.Sleep(tickTime) // the signal may still be on its way
		}
		unsubscribe()
		return pause{len(continued) > 0, stall}
	}
}

// spoils reports whether the times of a run mean nothing after this pause.
func (p pause) spoils(late bool) bool {
	return p.continued || p.stall > longStall || late && p.stall > shortStall
}

// Undisturbed calls try, and calls it again if this process was paused meanwhile, since its times then mean nothing.
func Undisturbed[E interface{ Overran() bool }](try func() (E, error)) (E, error) {
	for repeats := 0; ; repeats++ {
		paused := watchForPause()
		exit, err := try()
		if !paused().spoils(exit.Overran()) || err != nil || repeats == maxRepeats {
			return exit, err
		}
	}
}
