package contest

import "context"

// A Problem makes test files and scores answers. Its methods may be called concurrently.
type Problem interface {
	// Generate returns the test file of a seed.
	Generate(ctx context.Context, seed Seed) ([]byte, error)
	// Score rates the answer out to the test file in. A wrong answer is an *InvalidError;
	// any other error means that the answer could not be judged.
	Score(ctx context.Context, in, out []byte) (Score, error)
}

// A Score is the rating of a valid answer.
type Score struct {
	Total float64
	Cases []Case // the parts of Total, if the file holds several cases and the problem tells them apart
}

// A Case is the part of a score that one case of a test file earned.
type Case struct {
	Score float64 `json:"score"`
	// Features describe the case's input, such as its density, so that results can be split by them.
	Features map[string]float64 `json:"features,omitempty"`
}

// An InvalidError says why an answer is wrong.
type InvalidError struct {
	Reason string
	// Confirm is set if the tool has yet to give any score, and so may itself be at fault. It judges the answer
	// anew, by all that the tool has done by then. Call it before the verdict is stored.
	Confirm func(context.Context) (Score, error)
}

func (e *InvalidError) Error() string { return e.Reason }

// A TestError says what is wrong with a test file.
type TestError struct {
	Reason string
}

func (e *TestError) Error() string { return "the test file is faulty: " + e.Reason }

// A Goal says which way scores are better.
type Goal string

// The goals.
const (
	Min Goal = "min"
	Max Goal = "max"
)

// Sign is 1 if higher scores are better and -1 if lower ones are.
func (g Goal) Sign() float64 {
	if g == Max {
		return 1
	}
	return -1
}

// A Scoring says how a contest adds up the scores of its test files.
type Scoring string

// The scorings.
const (
	Sum      Scoring = "sum"      // the scores themselves
	Relative Scoring = "relative" // each score as a share of the best on its seed
	Rank     Scoring = "rank"     // points by rank among the stored runs on each seed
)
