package anneal

import (
	"cmp"
	"slices"
	"testing"
	"time"
)

func TestHalveAgainstASort(t *testing.T) {
	type candidate struct{ id, cost int }
	random := Rand(1)
	for n := 1; n <= 40; n++ {
		pool, gains := make([]candidate, n), make([]int, n)
		for i := range pool {
			pool[i], gains[i] = candidate{i, random.Intn(10)}, random.Intn(5)
		}
		want := slices.Clone(pool)
		for i := range want {
			want[i].cost -= gains[i]
		}
		slices.SortStableFunc(want, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
		want = want[:(n+3)/4]

		var now time.Duration
		budget := Clock(func() time.Duration { return now }).Until(time.Duration(n) * time.Second)
		got := Halve(pool, 0.25, budget, func(c *candidate, share Budget) {
			if share.Left().Round(time.Millisecond) != time.Second {
				t.Errorf("candidate %d of %d got %v of a second each", c.id, n, share.Left())
			}
			now += share.Left()
			c.cost -= gains[c.id]
		}, func(c *candidate) float64 { return float64(c.cost) })
		if !slices.Equal(got, want) {
			t.Errorf("of %d candidates, %v survive, want %v", n, got, want)
		}
	}
}

func TestHalveDropsThoseThatItHasNoTimeFor(t *testing.T) {
	var now time.Duration
	budget := Clock(func() time.Duration { return now }).Until(time.Second)
	got := Halve([]float64{5, 4, 3, 2}, 1, budget,
		func(*float64, Budget) { now += 600 * time.Millisecond },
		func(c *float64) float64 { return *c })
	if want := []float64{4, 5}; !slices.Equal(got, want) {
		t.Errorf("%v survive, want %v", got, want)
	}
}

func BenchmarkHalve(b *testing.B) {
	pool, random, budget := make([]float64, 64), Rand(1), Within(time.Hour)
	for b.Loop() {
		Halve(pool, 0.5, budget, func(c *float64, _ Budget) { *c = random.Float64() }, func(c *float64) float64 { return *c })
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(pool)), "ns/candidate")
}
