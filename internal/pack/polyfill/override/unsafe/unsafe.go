// Package unsafe overrides functions that are built into newer compilers.
package unsafe

import "unsafe"

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Add is [unsafe.Add].
func Add[N integer](p unsafe.Pointer, n N) unsafe.Pointer {
	return unsafe.Pointer(uintptr(p) + uintptr(n))
}

// Slice is [unsafe.Slice].
func Slice[T any, N integer](p *T, n N) []T {
	if int(n) < 0 || p == nil && n != 0 {
		panic("unsafe.Slice: len out of range")
	}
	header := struct {
		data     *T
		len, cap int
	}{p, int(n), int(n)}
	return *(*[]T)(unsafe.Pointer(&header))
}

// SliceData is [unsafe.SliceData].
func SliceData[T any](s []T) *T { return *(**T)(unsafe.Pointer(&s)) }

// String is [unsafe.String].
func String[N integer](p *byte, n N) string {
	bytes := Slice(p, n)
	return *(*string)(unsafe.Pointer(&bytes))
}

// StringData is [unsafe.StringData].
func StringData(s string) *byte { return *(**byte)(unsafe.Pointer(&s)) }
