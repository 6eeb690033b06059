package process

import (
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// tooShortToStarve is a few of the scheduler's time slices. Before that, one wait would outweigh all else.
const tooShortToStarve = 10 * time.Millisecond

// threadTimes are how long a thread has run, and how long it has waited for a processor. Sleep is neither.
type threadTimes struct {
	ran, waited time.Duration
}

// sampleThreads notes the times of the program's thread that has run longest. Linux forgets them when the thread ends.
func (t *tree) sampleThreads() {
	paths, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", t.pid))
	for _, path := range paths {
		var thread threadTimes
		text, _ := os.ReadFile(path)
		fmt.Sscan(string(text), &thread.ran, &thread.waited) // they stay 0 if it has just ended
		if busiest := t.busiest.Load(); thread.ran > 0 && (busiest == nil || thread.ran > busiest.ran) {
			t.busiest.Store(&thread)
		}
	}
}

// served returns [Exit.Served].
func (t *tree) served() float64 {
	thread := t.busiest.Load()
	if thread == nil {
		return 0
	}
	return float64(thread.ran) / float64(thread.ran+thread.waited)
}
