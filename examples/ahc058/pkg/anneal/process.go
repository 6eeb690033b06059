package anneal

import (
	"strings"
	"time"
)

// ProcessClock returns a clock that started with the process, as the judge's did.
// Reading the input and filling tables are on it, whenever it is first asked for.
func ProcessClock() Clock {
	// A time prints its monotonic reading last, as in "m=+0.25", and that counts from the start
	// of package time. A variable here would start later, after other packages' tables.
	start := time.Now()
	text := start.String()
	age, _ := time.ParseDuration(text[strings.LastIndex(text, "=")+1:] + "s")
	return origin(start.Add(-age)).since
}

// Within returns the budget of a program that must have ended limit after it started.
// It leaves 30 ms and a twentieth of the limit, but at most half, for printing and for a busy judge.
// For another margin, use ProcessClock().Until.
func Within(limit time.Duration) Budget {
	return ProcessClock().Until(limit - min(30*time.Millisecond+limit/20, limit/2))
}
