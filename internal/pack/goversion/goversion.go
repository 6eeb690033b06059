// Package goversion numbers the releases of Go, and names those that changed the language.
package goversion

import (
	"fmt"
	"go/build"
	"go/version"
	"strconv"
	"strings"

	"quench/internal/settings/contest"
)

// A Go is the N of Go 1.N.
type Go int

// The releases that brought each feature.
const (
	Aliases            Go = 9 // the oldest release that a packed file can be written for
	NumberLiterals     Go = 13
	SignedShifts       Go = 13
	IntrinsicPairs     Go = 13 // the results of bits.Mul64 can go straight into interfaces
	Wraps              Go = 13 // the %w of fmt.Errorf
	NewerVerbs         Go = 13 // %O, %#b, and %x for floats
	LibraryUnwraps     Go = 14 // the usual errors of the standard library have Unwrap and Is
	OverlappingMethods Go = 14 // interfaces that one embeds may have methods in common
	IotaInFunctions    Go = 14
	SpreadPrint        Go = 14 // println, copy and delete take a call's many results
	Unicode12          Go = 14
	ArrayPointers      Go = 17 // a slice converts to a pointer to an array
	ExactFractions     Go = 17 // the compiler holds constants as fractions, not as floats of 512 bits
	Generics           Go = 18
	ValuesRecover      Go = 18 // a method that is deferred as a method value is known to recover; in 1.12 it cannot
	ArrayConversions   Go = 20
	UnifiedIR          Go = 20 // the compiler has today's front end, which mended generics and inlining
	ManyWraps          Go = 20
	MinMaxClear        Go = 21
	Slices             Go = 21 // the package
	Inference          Go = 21 // type arguments are inferred as they are today
	PanicNilError      Go = 21 // recover returns an error after panic(nil)
	DebugDirectives    Go = 21 // //go:debug
	RangeOverInt       Go = 22
	LoopVariables      Go = 22 // each iteration has variables of its own
	ExactInitOrder     Go = 22 // the compiler orders variables just as the specification says
	Iterators          Go = 23
	AliasCycles        Go = 23 // any type may refer to itself through an alias
	GenericAliases     Go = 24
	SeedIsNoOp         Go = 24 // math/rand.Seed does nothing
	SortTies           Go = 24 // unstable sorts leave ties in the order that they do today
	NewValue           Go = 26 // new takes a value
	ShortFloats        Go = 26 // println writes 1.5, not +1.500000e+000
	SelfConstraints    Go = 26 // the constraints of a type may refer to it
)

// Parse reads "1.21", "1.21.3", "go1.21rc2" and the like.
func Parse(s string) (Go, error) {
	lang := version.Lang("go" + strings.TrimPrefix(s, "go"))
	minor, ok := strings.CutPrefix(lang, "go1.")
	n, err := strconv.Atoi(minor)
	if !ok || err != nil {
		return 0, fmt.Errorf("%q is not a Go version; write one such as 1.22", s)
	}
	return Go(n), nil
}

// Newest is the last release that a judge can be said to have.
const Newest Go = contest.NewestGo

// Own returns the release that built quench, which is the last whose language it can read.
func Own() Go { return Go(len(build.Default.ReleaseTags)) }

// Rebuild words the advice for when the user's Go is too new for this build of quench.
func Rebuild(user Go) string {
	return fmt.Sprintf("this quench was built with Go %s; rebuild it with Go %s (`go install ./cmd/quench` in its newest source), or set GOTOOLCHAIN=go%[1]s.0", Own(), user)
}

func (g Go) String() string { return "1." + strconv.Itoa(int(g)) }

// Lang returns the release as go/types takes it.
func (g Go) Lang() string { return "go" + g.String() }

// Unicode returns the version of Unicode by which the release tells letters, or for a release after
// Go 1.26, one that it knows at least.
func (g Go) Unicode() string {
	switch {
	case g >= 21:
		return "15.0.0"
	case g >= 16:
		return "13.0.0"
	case g >= Unicode12:
		return "12.0.0"
	case g >= 13:
		return "11.0.0"
	case g >= 10:
		return "10.0.0"
	}
	return "9.0.0"
}

// Needs words the refusal of something that a judge with Go g lacks.
func (g Go) Needs(what string, since Go) string {
	return fmt.Sprintf("%s needs Go %s, and the judge has %s; do without it or raise --go", what, since, g)
}
