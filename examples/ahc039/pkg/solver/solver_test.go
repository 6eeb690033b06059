package solver

import (
	"testing"
	"time"

	"contest/pkg/anneal"
	"contest/pkg/fishing"
)

// readings returns a budget that ends after so many looks at its clock, which makes a search repeatable.
func readings(n int) anneal.Budget { return anneal.CountedClock(1).Until(time.Duration(n)) }

func TestCensusAgainstCounting(t *testing.T) {
	sea, random := fishing.Generate(1, 600), anneal.Rand(1)
	c := newCensus(sea)
	for range 2000 {
		x, y := random.Intn(fishing.Side+1), random.Intn(fishing.Side+1)
		want := 0
		for worth, kind := range map[int][]fishing.Point{1: sea.Mackerel, -1: sea.Sardines} {
			for _, p := range kind {
				if p[0] < x && p[1] < y {
					want += worth
				}
			}
		}
		if got := c.count(int32(x), int32(y)); got != want {
			t.Fatalf("count(%d, %d) = %d, want %d", x, y, got, want)
		}
	}
}

// Every move keeps the polygon simple, and its totals equal to those of the scorer.
func TestMovesAgainstScorer(t *testing.T) {
	for seed := range int64(4) {
		sea := fishing.Generate(seed, 1000)
		s := newSearch(sea, anneal.Rand(seed))
		for range 150 {
			s.anneal("", anneal.Schedule{From: 10, To: 1}, readings(200))
			net := s.lines.net()
			if err := net.ValidateShape(); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if s.catch != net.Catch(sea) || s.length != net.Length() || s.corners != len(net) {
				t.Fatalf("seed %d: totals %+v, want a catch of %d, a length of %d and %d corners",
					seed, s.totals, net.Catch(sea), net.Length(), len(net))
			}
		}
		if s.catch < 300 {
			t.Errorf("seed %d: the search caught only %d of 1000", seed, s.catch)
		}
	}
}

func TestAnswerIsValidWhateverTheTime(t *testing.T) {
	sea := fishing.Generate(1, 5000)
	for _, n := range []int{0, 100, 10_000} {
		if err := Solve(sea, readings(n), 1).Validate(); err != nil {
			t.Errorf("after %d readings of the clock: %v", n, err)
		}
	}
}
