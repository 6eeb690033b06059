// Package endtoend tests run, compare, tune and worker as real processes, on loopback only.
// It has no code but its tests and benchmarks.
package endtoend
