// Package rand overrides the runtime's generator, which serves the functions that take no seed.
package rand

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

type whole interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// N is [math/rand/v2.N], whose source calls a generic method from Go 1.27 on.
func N[Int whole](n Int) Int {
	if n < 1 {
		panic("invalid argument to N")
	}
	for bound := uint64(n); ; {
		// The last, short run of bound numbers would favour the small results.
		if x := runtime_rand(); x-x%bound <= -bound {
			return Int(x % bound)
		}
	}
}
