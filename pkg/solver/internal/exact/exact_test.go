package exact

import (
	"math"
	"slices"
	"testing"
	"time"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

var settings = Settings{
	Temperature: anneal.Schedule{From: 200, To: 30}, Quench: 0.01, CutEvery: 1, StartShare: 0.3, StartPartitions: 8,
	Reheat: anneal.Schedule{From: 100, To: 20}, Cycles: 2, Decay: 1.5, Focus: anneal.Chance(0.6), FocusAt: 0.5, Partitions: 8,
	Slides: 2, SlideThreshold: 60 * Unit, CutSkip: anneal.Chance(0.4), CutDepth: 2,
	Swaps: 1, Hops: 2, HopHome: anneal.Chance(0.5), ContactHope: 4 * Unit, Chains: 1,
	Drags: 2, Straight: anneal.Chance(0.7),
	Beside: anneal.Chance(0.3), Partners: anneal.Chance(0.5),
	Depth: 4, Radius: 3, Range: 200 * Unit, ContactGain: 18 * Unit, Noise: 2,
}

// loaded returns a case, and a board on which it has been annealed a little from a comb.
func loaded(n, k int, set Settings) (scluster.Case, *Board) {
	c, inst, b := scluster.Scatter(n, k, int64(k)), new(grid.Instance), new(Board)
	inst.Load(c)
	layout := grid.Layout{0}
	for _, teeth := range []bool{true, false} {
		for cell := 0; cell < n*n && len(layout) <= k; cell++ {
			if p := (scluster.Point{Row: cell / n, Col: cell % n}); teeth == (p.Row%3 == 0 || p.Col == 0) {
				layout = append(layout, grid.At(p))
			}
		}
	}
	b.Anneal(inst, set, []grid.Layout{layout}, anneal.CountedClock(1).Until(100))
	return c, b
}

// eachBoard covers trees, loops, solid blocks, a full grid and the largest grid.
func eachBoard(test func(scluster.Case, *Board)) {
	for _, size := range [][2]int{{2, 2}, {3, 9}, {4, 5}, {7, 35}, {12, 60}, {16, 50}, {60, 70}} {
		test(loaded(size[0], size[1], settings))
	}
}

// checkBoard fails unless the board holds a valid cluster, and all that it keeps is as if loaded afresh.
func checkBoard(t *testing.T, c scluster.Case, b *Board) {
	t.Helper()
	checkCost(t, c, b)
	fresh := new(Board)
	fresh.load(b.inst, b.set, b.Layout())
	if fresh.cost != b.cost || fresh.squares != b.squares {
		t.Fatalf("N=%d K=%d: the board differs from one loaded afresh", c.N, c.K())
	}
}

// checkCost fails unless the cluster is valid and its cost is the problem's.
func checkCost(t *testing.T, c scluster.Case, b *Board) {
	t.Helper()
	answer, steps := b.Layout().Answer(), 0
	if err := c.Check(answer); err != nil {
		t.Fatalf("N=%d K=%d: %v", c.N, c.K(), err)
	}
	for i, p := range answer {
		steps += p.Steps(c.People[i].Home)
	}
	// Each step's cost is rounded to a unit.
	if want := c.Cost(answer).Total(); math.Abs(b.Cost()-want) > 1e-6+0.5*float64(steps)/Unit {
		t.Fatalf("N=%d K=%d: the cost is kept as %v, and is %v", c.N, c.K(), b.Cost(), want)
	}
}

// tryMove makes a move many times on each board, and counts the tries by how many individuals they moved.
func tryMove(t *testing.T, tries int, move func(b *Board, who grid.ID, allowance units, r anneal.Bits)) map[int]int {
	moved := map[int]int{}
	eachBoard(func(c scluster.Case, b *Board) {
		b.temp = 100 * Unit
		for try := range tries {
			if try%200 == 0 { // seldom, so that stale marks are tested too
				b.markCutVertices()
			}
			r, before, old := b.rand.Next(), b.cost, b.Layout()
			allowance := b.temp.Allowance(r)
			move(b, grid.ID(1+(r>>16).Below(c.K())), allowance, r>>32)

			movers := 0
			for who, cell := range old {
				if b.at[who] != cell {
					movers++
				}
			}
			moved[movers]++
			checkCost(t, c, b)
			if b.cost-before > int64(allowance) {
				t.Fatalf("a move cost %d of an allowance of %d", b.cost-before, allowance)
			}
		}
		checkBoard(t, c, b)
	})
	return moved
}

func TestEveryChainKeepsTheClusterAndItsCost(t *testing.T) {
	moved := tryMove(t, 4000, func(b *Board, who grid.ID, allowance units, _ anneal.Bits) { b.eject(b.at[who], allowance) })
	for movers := 1; movers <= 4; movers++ {
		if moved[movers] < 10 {
			t.Errorf("only %d chains moved %d individuals", moved[movers], movers)
		}
	}
}

func TestEverySlideKeepsTheClusterAndItsCost(t *testing.T) {
	if moved := tryMove(t, 2000, (*Board).slide); moved[1] < 100 {
		t.Errorf("only %d slides were made", moved[1])
	}
}

func TestEverySwapKeepsTheClusterAndItsCost(t *testing.T) {
	moved := tryMove(t, 2000, func(b *Board, who grid.ID, allowance units, r anneal.Bits) {
		b.swap(b.at[who], b.at[b.inst.Near[who][r%4]], allowance)
	})
	if moved[2] < 100 {
		t.Errorf("only %d swaps were made", moved[2])
	}
}

func TestEveryHopKeepsTheClusterAndItsCost(t *testing.T) {
	moved := tryMove(t, 2000, func(b *Board, who grid.ID, allowance units, r anneal.Bits) {
		b.hop(who, b.at[who]+grid.ByDistance[r.Below(2*nearCells)], allowance)
	})
	if moved[1] < 100 {
		t.Errorf("only %d hops were made", moved[1])
	}
}

func TestSeveralStartsEndNoWorseThanTheFirstAlone(t *testing.T) {
	set := settings
	set.Cycles = 0
	gains := 0
	eachBoard(func(c scluster.Case, b *Board) {
		starts, seed := []grid.Layout{b.Layout(), b.Layout(), b.Layout()}, b.rand
		cost := func(starts []grid.Layout) int64 {
			b.rand = seed
			b.Anneal(b.inst, set, starts, anneal.CountedClock(1).Until(100))
			checkBoard(t, c, b)
			return b.cost
		}
		if one, three := cost(starts[:1]), cost(starts); three > one {
			t.Errorf("N=%d K=%d: three starts cost %d, and the first %d", c.N, c.K(), three, one)
		} else if three < one {
			gains++
		}
	})
	if gains < 3 {
		t.Errorf("more starts gained on only %d boards", gains)
	}
}

func TestAStalledCoolingIsFinishedWithinTheLimit(t *testing.T) {
	_, b := loaded(12, 60, settings)
	for limit, want := range map[time.Duration]bool{1000: true, 10: false} {
		readings := []time.Duration{0, 0, 0, 100} // the stall comes after one round
		clock := anneal.Clock(func() time.Duration {
			now := readings[0]
			readings = readings[min(1, len(readings)-1):]
			return now
		})
		b.cool(settings.Temperature, 0, clock.Until(5), clock.Until(limit))
		if cooled := float64(b.temp) < Unit*settings.Temperature.At(0.8); cooled != want {
			t.Errorf("with a limit of %d, the last round's temperature was %d", limit, b.temp)
		}
	}
}

// connected reports whether the cells form one cluster, the slow way.
func connected(n int, cells grid.Layout) bool {
	return scluster.Case{N: n, People: make([]scluster.Individual, len(cells)-1)}.Check(cells.Answer()) == nil
}

func TestCutVerticesMatchAFloodFill(t *testing.T) {
	cuts, bypasses := 0, 0
	eachBoard(func(c scluster.Case, b *Board) {
		for range 10 {
			b.cycle(anneal.CountedClock(1).Until(9))
			b.markCutVertices()
			layout := b.Layout()
			for i, cell := range layout[1:] {
				rest := slices.Delete(slices.Clone(layout), i+1, i+2)
				free, m := connected(c.N, rest), b.marks[cell]
				if b.canVacate(cell) != free || m.order > 1 && m.cut == free {
					t.Fatalf("N=%d K=%d: %d is free: %v, but canVacate says %v and its mark is %+v", c.N, c.K(), i+1, free, !free, m)
				}
				if m.cut {
					cuts++
					bypasses += checkBypasses(t, b, cell, rest)
				}
			}
		}
	})
	if min(cuts, bypasses) < 100 {
		t.Errorf("only %d cut vertices and %d bypasses were checked", cuts, bypasses)
	}
}

// checkBypasses fails if a cell near a cut vertex would join the rest, and bypasses rules it out.
func checkBypasses(t *testing.T, b *Board, cut grid.Cell, rest grid.Layout) (found int) {
	t.Helper()
	for _, offset := range grid.Within(3)[1:] {
		c := cut + offset
		if b.squares[c].biasedWalk == onGrid && b.squares[c].power == 0 && connected(b.inst.N, append(rest, c)) {
			if found++; !b.bypasses(c, cut, b.marks[cut]) {
				t.Fatalf("cell %d bypasses %d, but is ruled out", c, cut)
			}
		}
	}
	return found
}

func BenchmarkSweep(b *testing.B) {
	_, board := loaded(50, 500, settings)
	board.temp = 30 * Unit
	b.ReportAllocs()
	for b.Loop() {
		board.sweep(board.activeSet(0), 0.5)
	}
	b.ReportMetric(float64(b.N*board.inst.K)/b.Elapsed().Seconds(), "turns/s")
}
