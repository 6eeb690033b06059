package solver

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"testing"
	"time"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/few"
)

// ticks returns a budget that ends once its clock has been read n times.
// A tick stands for about the time that the solver works between two readings.
func ticks(n int) anneal.Budget {
	const tick = 10 * time.Microsecond
	return anneal.CountedClock(tick).Until(time.Duration(n) * tick)
}

// solved returns the total cost of the solver's answers, which must be valid.
func solved(t *testing.T, s *Solver, budget anneal.Budget, cases ...scluster.Case) float64 {
	t.Helper()
	total := 0.0
	for i, a := range s.Solve(cases, budget) {
		if err := cases[i].Check(a); err != nil {
			t.Fatalf("case %d: %v", i+1, err)
		}
		total += cases[i].Cost(a).Total()
	}
	return total
}

func TestFindsTheSamplesOptimum(t *testing.T) {
	data, err := os.ReadFile("../../testdata/sample.in")
	if err != nil {
		t.Fatal(err)
	}
	cases, err := scluster.ParseCases(data)
	if err != nil {
		t.Fatal(err)
	}
	if got := solved(t, new(Solver), ticks(2000), cases...); math.Abs(got-1050) > 1e-6 {
		t.Errorf("cost = %v, want 1050", got)
	}
}

// Package few is tested against an exhaustive search, and stands in for one here.
func optimum(c scluster.Case) float64 { return c.Cost(few.Best(c, ticks(math.MaxInt32))).Total() }

func TestFewIndividualsGetTheOptimumOnGridsOfEverySize(t *testing.T) {
	var cases []scluster.Case
	want := 0.0
	for n := scluster.MinN; n <= scluster.MaxN; n++ {
		c := scluster.Scatter(n, min(scluster.MinK+n%(few.Max-1), n*n), int64(n))
		cases, want = append(cases, c), want+optimum(c)
	}
	if got := solved(t, new(Solver), ticks(475_000), cases...); math.Abs(got-want) > 1e-6 {
		t.Errorf("cost %v, want %v", got, want)
	}
}

func TestAnnealingComesCloseToTheOptimum(t *testing.T) {
	s := new(Solver)
	var got, want float64
	for n := 3; n <= scluster.MaxN; n += 3 {
		c := scluster.Scatter(n, few.Max, int64(n))
		answer := s.search(c, ticks(4000), ticks(4000))
		if err := c.Check(answer); err != nil {
			t.Fatalf("N=%d: %v", n, err)
		}
		got, want = got+c.Cost(answer).Total(), want+optimum(c)
	}
	if got > 1.003*want {
		t.Errorf("cost %v, where %v is the least", got, want)
	}
}

// drawn returns the case with someone on each cell that the picture holds.
// Everyone has the given power or, if that is 0, the powers vary.
func drawn(n int, power scluster.Power, holds func(row, col int) bool) scluster.Case {
	c := scluster.Case{N: n}
	for cell := range n * n {
		if who := (scluster.Individual{Home: scluster.Point{Row: cell / n, Col: cell % n}, Power: power}); holds(cell/n, cell%n) {
			if power == 0 {
				who.Power = scluster.Power(1 + cell*cell/7%scluster.MaxPower)
			}
			c.People = append(c.People, who)
		}
	}
	return c
}

func corners() map[string]scluster.Case {
	cases := map[string]scluster.Case{
		"K=2000": scluster.Scatter(60, 2000, 1),
		"K=700":  scluster.Scatter(60, 700, 1),
		"K=2":    scluster.Scatter(60, 2, 1),
		"N=2":    scluster.Scatter(2, 2, 1),
		"full":   scluster.Scatter(44, 44*44, 1),
	}
	for _, power := range []scluster.Power{0, 1, 25} {
		for name, holds := range map[string]func(row, col int) bool{
			"opposite corners": func(r, c int) bool { return r+c == 0 || r+c == 118 },
			"far blocks":       func(r, c int) bool { return max(r, c) < 12 || min(r, c) >= 48 },
			"large blocks":     func(r, c int) bool { return max(r, c) < 25 || min(r, c) >= 35 },
			"lattice":          func(r, c int) bool { return r%3 == 0 && c%3 == 0 },
			"ring":             func(r, c int) bool { return min(r, c) == 0 || max(r, c) == 59 },
			"dotted line":      func(r, c int) bool { return r == 59 && c%2 == 1 },
		} {
			cases[fmt.Sprint(name, ", power ", power)] = drawn(60, power, holds)
		}
	}
	return cases
}

func TestCornersAreValidWheneverTimeRunsOut(t *testing.T) {
	s := new(Solver)
	for name, c := range corners() {
		t.Run(name, func(t *testing.T) {
			for _, n := range []int{0, 3, 5, 8, 13, 21, 34, 89} {
				solved(t, s, ticks(n), c, c)
			}
			if got, poor := solved(t, s, ticks(600), c), c.Cost(fallbackAnswer(c)).Total(); got >= poor && c.N > 2 {
				t.Errorf("cost %v is no better than the fallback answer's %v", got, poor)
			}
		})
	}
}

func TestACountedClockRepeatsARun(t *testing.T) {
	cases := scluster.Generate(1)[:6]
	if a, b := new(Solver).Solve(cases, ticks(1000)), new(Solver).Solve(cases, ticks(1000)); !reflect.DeepEqual(a, b) {
		t.Error("two runs differ")
	}
}
