package few

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
)

func unlimited() anneal.Budget { return anneal.CountedClock(1).Until(time.Hour) }

// below reports whether any cluster costs less than limit. It tries every placement in which everyone is
// near enough to the first to be connected, and whose walks alone do not already cost too much.
func below(c scluster.Case, placed scluster.Answer, limit float64) bool {
	if len(placed) == c.K() {
		return c.Cost(placed).Total() < limit && c.Check(placed) == nil
	}
	walks := 0.0
	for i, who := range c.People {
		steps := 0
		if i < len(placed) {
			steps = who.Home.Steps(placed[i])
		} else if len(placed) > 0 {
			steps = max(who.Home.Steps(placed[0])-2*(c.K()-1), 0)
		}
		walks += scluster.MoveWeight * float64(steps) / float64(who.Power)
	}
	if walks >= limit {
		return false
	}
	from, to := scluster.Point{}, scluster.Point{Row: c.N - 1, Col: c.N - 1}
	for _, p := range placed {
		from = scluster.Point{Row: max(from.Row, p.Row-c.K()+1), Col: max(from.Col, p.Col-c.K()+1)}
		to = scluster.Point{Row: min(to.Row, p.Row+c.K()-1), Col: min(to.Col, p.Col+c.K()-1)}
	}
	for row := from.Row; row <= to.Row; row++ {
		for col := from.Col; col <= to.Col; col++ {
			if p := (scluster.Point{Row: row, Col: col}); !slices.Contains(placed, p) && below(c, append(placed, p), limit) {
				return true
			}
		}
	}
	return false
}

func checkBest(t *testing.T, c scluster.Case) {
	t.Helper()
	answer := Best(c, unlimited())
	if err := c.Check(answer); err != nil {
		t.Fatalf("%+v: %v", c, err)
	}
	if cost := c.Cost(answer).Total(); below(c, nil, cost-1e-6) {
		t.Errorf("%+v: a cluster costs less than %v", c, cost)
	}
}

func TestMatchesExhaustiveSearch(t *testing.T) {
	// The exhaustive search is slow where both K and N are large.
	largestN := map[int]int{2: scluster.MaxN, 3: scluster.MaxN, 4: 16, 5: 6, 6: 4}
	for k := 2; k <= Max; k++ {
		for n := int(math.Ceil(math.Sqrt(float64(k)))); n <= largestN[k]; n++ {
			checkBest(t, scluster.Scatter(n, k, int64(n)))
		}
	}
}

func TestTiesAndEdges(t *testing.T) {
	corners := []scluster.Point{{Row: 0, Col: 0}, {Row: 8, Col: 8}, {Row: 0, Col: 8}, {Row: 8, Col: 0}}
	for _, powers := range [][]scluster.Power{{1, 1}, {25, 25, 25}, {1, 25, 25, 25}, {25, 1, 1, 25}, {7, 7, 7, 7}} {
		c := scluster.Case{N: 9}
		for i, power := range powers {
			c.People = append(c.People, scluster.Individual{Home: corners[i], Power: power})
		}
		checkBest(t, c)
	}
}

func TestGivesUpWhenTheBudgetEnds(t *testing.T) {
	if answer := Best(scluster.Scatter(60, Max, 1), anneal.CountedClock(1).Until(3)); answer != nil {
		t.Errorf("got %v, want no answer", answer)
	}
}

func BenchmarkBest(b *testing.B) {
	for k := 5; k <= Max; k++ {
		b.Run(fmt.Sprint("K=", k), func(b *testing.B) {
			for seed := int64(0); b.Loop(); seed++ {
				Best(scluster.Scatter(3+int(seed*7%58), k, seed), unlimited())
			}
		})
	}
}
