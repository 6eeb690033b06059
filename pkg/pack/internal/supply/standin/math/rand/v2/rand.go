// Package rand stands in for the runtime's generator, which serves the functions that take no seed.
package rand

//lint:file-ignore U1000 Go's source calls it

import (
	"sync/atomic"
	"time"
)

var counter = uint64(time.Now().UnixNano())

// runtime_rand is SplitMix64, whose state is a counter, so that goroutines can share it without a lock.
func runtime_rand() uint64 {
	x := atomic.AddUint64(&counter, 0x9e3779b97f4a7c15)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
