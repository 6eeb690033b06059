// Package time overrides methods that read the private fields of a [time.Time], and for those
// that are shorter than the licence of a copy.
package time

import "time"

// DurationMilliseconds is [time.Duration.Milliseconds].
func DurationMilliseconds(d time.Duration) int64 { return int64(d / time.Millisecond) }

// DurationMicroseconds is [time.Duration.Microseconds].
func DurationMicroseconds(d time.Duration) int64 { return int64(d / time.Microsecond) }

// TimeUnixMilli is [time.Time.UnixMilli].
func TimeUnixMilli(t time.Time) int64 { return t.Unix()*1000 + int64(t.Nanosecond()/1000000) }

// TimeUnixMicro is [time.Time.UnixMicro].
func TimeUnixMicro(t time.Time) int64 { return t.Unix()*1000000 + int64(t.Nanosecond()/1000) }

// TimeCompare is [time.Time.Compare].
func TimeCompare(t, u time.Time) int {
	if t.Before(u) {
		return -1
	} else if t.After(u) {
		return 1
	}
	return 0
}
