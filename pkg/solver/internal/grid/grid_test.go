package grid

import (
	"slices"
	"testing"

	"quench/pkg/scluster"
)

func TestDistancesMatchArithmetic(t *testing.T) {
	const last = scluster.MaxN - 1
	for _, p := range []scluster.Point{{}, {Col: last}, {Row: last}, {Row: last, Col: last}, {Row: 20, Col: 31}} {
		for cell := range scluster.MaxN * scluster.MaxN {
			q := scluster.Point{Row: cell / scluster.MaxN, Col: cell % scluster.MaxN}
			gap := max(Abs(p.Row-q.Row), Abs(p.Col-q.Col), 1) - 1
			if Steps(At(p), At(q)) != p.Steps(q) || Gap(At(p), At(q)) != gap {
				t.Fatalf("%v to %v: %d steps and a gap of %d", p, q, Steps(At(p), At(q)), Gap(At(p), At(q)))
			}
			if Gap(At(q), Nowhere) != 0 || Gap(Nowhere, At(q)) != 0 {
				t.Fatalf("%v has a gap to Nowhere", q)
			}
		}
	}
}

func TestWithinListsEachOffsetOnce(t *testing.T) {
	for radius := range 6 {
		var want []Cell
		for rows := -radius; rows <= radius; rows++ {
			for cols := Abs(rows) - radius; cols <= radius-Abs(rows); cols++ {
				want = append(want, Offset(rows, cols))
			}
		}
		slices.Sort(want)
		if got := slices.Sorted(slices.Values(Within(radius))); !slices.Equal(got, want) {
			t.Errorf("Within(%d) = %v, want %v", radius, got, want)
		}
	}
}

func TestNearListsTheNearest(t *testing.T) {
	inst := new(Instance)
	for _, k := range []int{300, 2, 9, 40} {
		c := scluster.Scatter(60, k, 1)
		inst.Load(c)
		for i, who := range c.People {
			var want []int
			for _, other := range c.People {
				want = append(want, who.Home.Steps(other.Home))
			}
			slices.Sort(want)
			for j, other := range inst.Near[i+1] {
				if got := Steps(At(who.Home), inst.Home[other]); got != want[1+j%(k-1)] {
					t.Fatalf("K=%d: neighbour %d of %d is %d steps away, want %d", k, j, i+1, got, want[1+j%(k-1)])
				}
			}
		}
	}
}
