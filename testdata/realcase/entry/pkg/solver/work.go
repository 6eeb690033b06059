package solver

import "time"

// work is the nanoseconds that the search would have taken on a steady machine. An entry's work.patch charges it in each
// inner loop, at prices from a regression of processor time on the loops' counts. A clock that counted only its own
// readings would let a constant buy score by doing more between two of them.
var work int

// Clock tells the work done so far, so a run is the same whatever the machine's load.
func Clock() time.Duration {
	work += 10
	return time.Duration(work)
}
