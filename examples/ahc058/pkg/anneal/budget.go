package anneal

import (
	"reflect"
	"time"
)

// A Clock tells how long a program has been running.
type Clock func() time.Duration

// WallClock returns a clock that starts now.
func WallClock() Clock { return origin(time.Now()).since }

// An origin is the moment at which a real clock showed zero.
type origin time.Time

func (o origin) since() time.Duration { return time.Since(time.Time(o)) }

// isReal reports whether c is a WallClock or a ProcessClock, all of which share one piece of code.
func (c Clock) isReal() bool {
	return reflect.ValueOf(c).Pointer() == reflect.ValueOf(origin{}.since).Pointer()
}

// CountedClock returns a clock that gains one tick each time it is read, which makes a run repeatable.
func CountedClock(tick time.Duration) Clock {
	var now time.Duration
	return func() time.Duration {
		now += tick
		return now
	}
}

// A Budget is a stretch of a clock's time.
type Budget struct {
	clock      Clock
	start, end time.Duration
}

// Until returns the budget from now until the clock shows end.
func (c Clock) Until(end time.Duration) Budget { return Budget{c, c(), end} }

// Share returns a budget that starts now and takes the given part, from 0 to 1, of what is left.
// Whatever an earlier share left unused, or overran, is so spread over the later ones.
func (b Budget) Share(part float64) Budget {
	now := b.clock()
	return Budget{b.clock, now, now + time.Duration(part*float64(b.end-now))}
}

// Progress returns how much of the budget is spent, from 0 to 1.
func (b Budget) Progress() float64 {
	now := b.clock()
	if now >= b.end {
		return 1
	}
	return float64(now-b.start) / float64(b.end-b.start)
}

// Left returns the time that remains, which is negative once the budget is overrun.
func (b Budget) Left() time.Duration { return b.end - b.clock() }

// Spent reports whether the time is up.
func (b Budget) Spent() bool { return b.Left() <= 0 }
