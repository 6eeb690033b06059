package exact

import (
	"math"
	"slices"
	"testing"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// eachPair gives the test a board that has just been reheated and cooled, with its former cluster as the other.
func eachPair(test func(c scluster.Case, b *Board)) {
	for _, size := range [][2]int{{3, 9}, {7, 35}, {12, 40}, {12, 60}, {14, 45}, {16, 50}, {18, 70}, {20, 120}, {24, 65}, {30, 90}} {
		c, b := loaded(size[0], size[1], settings)
		for range 20 {
			copy(b.other[:], b.Layout())
			budget := anneal.CountedClock(1).Until(20)
			b.cool(settings.Reheat, settings.Focus, budget, budget)
			test(c, b)
		}
	}
}

// linked says the slow way whether two individuals have a linkage.
func linked(b *Board, t linkage, x, y grid.ID) bool {
	inOne := func(c grid.Cell) bool {
		return slices.Contains(b.at[1:b.inst.K+1], c) != slices.Contains(b.other[1:b.inst.K+1], c)
	}
	for _, p := range []grid.Cell{b.at[x], b.other[x]} {
		for _, q := range []grid.Cell{b.at[y], b.other[y]} {
			if p == q || grid.Gap(p, q) == 0 && (t >= byTouch || t == byShape && inOne(p) && inOne(q)) {
				return true
			}
			for _, between := range b.Layout()[1:] {
				if t == byNeighbour && grid.Gap(p, between) == 0 && grid.Gap(q, between) == 0 {
					return true
				}
			}
		}
	}
	return false
}

func TestGroupsAreConnectedComponents(t *testing.T) {
	eachPair(func(c scluster.Case, b *Board) {
		b.link()
		for linkage := byCell; linkage <= byNeighbour; linkage++ {
			var got, want [][]grid.ID
			for _, g := range b.partition(linkage, always) {
				got = append(got, slices.Sorted(slices.Values(g.members)))
			}
			for left := b.differing(); len(left) > 0; {
				joined := []grid.ID{left[0]}
				left = left[1:]
				for i := 0; i < len(joined); i++ {
					left = slices.DeleteFunc(left, func(who grid.ID) bool {
						joins := linked(b, linkage, joined[i], who)
						if joins {
							joined = append(joined, who)
						}
						return joins
					})
				}
				want = append(want, slices.Sorted(slices.Values(joined)))
			}
			slices.SortFunc(got, slices.Compare)
			slices.SortFunc(want, slices.Compare)
			if !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("N=%d K=%d, linkage %d: groups %v, want %v", c.N, c.K(), linkage, got, want)
			}
		}
		b.cross(settings.Partitions)
	})
}

// bestMix tries every way to take each group from one cluster or the other, and returns the least cost.
func bestMix(c scluster.Case, b *Board, groups []group) float64 {
	least := math.Inf(1)
	for choice := range 1 << len(groups) {
		mix := b.Layout()
		for i, g := range groups {
			for _, who := range g.members {
				if choice>>i&1 == 1 {
					mix[who] = b.other[who]
				}
			}
		}
		if a := mix.Answer(); c.Check(a) == nil {
			least = min(least, c.Cost(a).Total())
		}
	}
	return least
}

func TestCrossingGainsNearlyAllThatAnyMixWould(t *testing.T) {
	const rounding = 1 // of the steps' costs, at most
	var gained, possible float64
	eachPair(func(c scluster.Case, b *Board) {
		better := min(c.Cost(b.Layout().Answer()).Total(), c.Cost(grid.Layout(b.other[:c.K()+1]).Answer()).Total())
		best := math.NaN()
		b.link()
		if groups := b.partition(byTouch, always); len(groups) <= 8 {
			best = bestMix(c, b, groups)
		}
		b.cross(settings.Partitions)
		checkBoard(t, c, b)
		got := c.Cost(b.Layout().Answer()).Total()
		if got > better+rounding {
			t.Fatalf("N=%d K=%d: the cross costs %v, and the better parent %v", c.N, c.K(), got, better)
		}
		if !math.IsNaN(best) {
			gained, possible = gained+better-got, possible+better-best
		}
	})
	if possible < 1000 || gained < 0.9*possible {
		t.Errorf("crossing gained %.0f of the %.0f that the best mixes gain", gained, possible)
	}
}
