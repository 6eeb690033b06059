package result

import (
	"fmt"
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
	Machine   Digest
	Build     string
	Load      Load
}

// Conditions returns those that r records.
func (r Result) Conditions() Conditions {
	return Conditions{
		Test: r.Test, Tools: r.Tools, TimeLimit: r.TimeLimit, Worker: r.Worker, Machine: r.Machine, Build: r.Build,
		Load: Load{Jobs: r.Jobs, CPU: r.CPU, Served: r.Served, Late: r.Verdict == Late},
	}
}

// Problem returns only the conditions that [OtherProblem] is about.
func (c Conditions) Problem() Conditions {
	return Conditions{Test: c.Test, Tools: c.Tools, TimeLimit: c.TimeLimit}
}

// Differences are a set of conditions that differ. The empty set is 0.
type Differences uint

// The differences, the most basic first.
const (
	OtherTest Differences = 1 << iota
	OtherTools
	OtherTimeLimit
	OtherWorker
	OtherBuild
	OtherJobs
	OtherLoad // one was starved of processor time

	// OtherProblem are those that change what the solver is asked to do.
	OtherProblem = OtherTest | OtherTools | OtherTimeLimit
	// OtherSpeed are those that change how much it gets done in the time.
	OtherSpeed = OtherWorker | OtherBuild | OtherJobs | OtherLoad
)

var differenceNames = [...]string{"the tests", "the scorer", "the time limit", "the worker", "the build's settings", "--jobs", "the machine's load"}

// Diff says how two sets of conditions differ. Scores may be weighed against each other if it returns 0.
func (c Conditions) Diff(other Conditions) Differences {
	return differ(OtherTest, c.Test, other.Test) |
		differ(OtherTools, c.Tools, other.Tools) |
		differ(OtherTimeLimit, c.TimeLimit, other.TimeLimit) |
		differ(OtherWorker, c.Worker, other.Worker) |
		differ(OtherWorker, c.Machine, other.Machine) |
		differ(OtherBuild, c.Build, other.Build) |
		c.Load.diff(other.Load)
}

// Explain words the most basic of the differences d between c and other, as a clause about two runs.
func (c Conditions) Explain(other Conditions, d Differences) string {
	switch d = d.First(); {
	case d == OtherTimeLimit:
		return fmt.Sprintf("the time limit changed between them, from %v to %v", c.TimeLimit, other.TimeLimit)
	case d == OtherWorker && c.Worker == other.Worker:
		return "they ran on different machines of one name"
	case d == OtherWorker:
		return "they ran on different workers"
	case d == OtherBuild:
		return fmt.Sprintf("they were built with different settings, %q and %q", c.Build, other.Build)
	case d == OtherJobs:
		return fmt.Sprintf("they shared the machine differently, with --jobs %d and --jobs %d", c.Load.Jobs, other.Load.Jobs)
	case d == OtherLoad:
		return fmt.Sprintf("one was starved of processor time: they got %.0f%% and %.0f%% of what they asked for", 100*c.Load.Served, 100*other.Load.Served)
	}
	return fmt.Sprintf("%s changed between them", d)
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
