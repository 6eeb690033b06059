package result

import (
	"strings"
	"time"
)

// Conditions are what a score depends on, besides the solver and the seed. They describe one
// result, or all those of a run or a study. A field that was not recorded is zero, and matches any value.
type Conditions struct {
	Test      Digest // of one result's test, or of what makes all the tests of a run or a study
	Tools     Digest // of what scores the answers
	TimeLimit time.Duration
	Worker    string
}

// Conditions returns those that r records. Its time limit is recorded with its run or study.
func (r Result) Conditions() Conditions {
	return Conditions{Test: r.Test, Tools: r.Tools, Worker: r.Worker}
}

// Differences are a set of conditions that differ. The empty set is 0.
type Differences uint

// The differences, the most basic first.
const (
	OtherTest Differences = 1 << iota
	OtherTools
	OtherTimeLimit
	OtherWorker

	// OtherProblem are those after which even the same solver, given the same effort, scores differently.
	OtherProblem = OtherTest | OtherTools
)

var differenceNames = [...]string{"the tests", "the scorer", "the time limit", "the worker"}

// Diff says how two sets of conditions differ. Scores may be weighed against each other if it returns 0.
func (c Conditions) Diff(other Conditions) Differences {
	return differ(OtherTest, c.Test, other.Test) |
		differ(OtherTools, c.Tools, other.Tools) |
		differ(OtherTimeLimit, c.TimeLimit, other.TimeLimit) |
		differ(OtherWorker, c.Worker, other.Worker)
}

func differ[T comparable](d Differences, a, b T) Differences {
	var unrecorded T
	if a == b || a == unrecorded || b == unrecorded {
		return 0
	}
	return d
}

// First returns the most basic of the differences, or 0 if there is none.
func (d Differences) First() Differences {
	return d & -d
}

// String names the differences as the subject of a sentence, such as "the tests and the scorer".
func (d Differences) String() string {
	var names []string
	for i, name := range differenceNames {
		if d&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}
