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
	Swaps: 1, ContactHope: 4 * Unit, Chains: 1,
	Drags: 2, Straight: anneal.Chance(0.7),
	Centres: anneal.NewChoice(1, 1, 1),
	Depth:   4, Radius: 5, Range: 200 * Unit, ContactGain: 18 * Unit, Noise: 2,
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
	same := fresh.cost == b.cost && fresh.power == b.power && fresh.walked == b.walked && fresh.tally == b.tally
	if !same || fresh.ring != b.ring || fresh.bitmap != b.bitmap {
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
			allowance := b.allowance(r)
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
	moved := tryMove(t, 2000, func(b *Board, who grid.ID, allowance units, r anneal.Bits) {
		from := b.at[who]
		if to := from + outlines[b.ring[from]].slides[r%8]; to != from && b.walked[to] != offGrid {
			b.slide(who, to, allowance)
		}
	})
	if moved[1] < 100 {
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

func TestSweepsKeepTheClusterAndItsCost(t *testing.T) {
	eachBoard(func(c scluster.Case, b *Board) {
		for sweep := range 200 {
			b.temp = Unit << (sweep % 12)
			b.sweep(b.activeSet(0), 1)
			checkCost(t, c, b)
		}
		checkBoard(t, c, b)
	})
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
			layout := b.Layout()
			for i, cell := range layout[1:] {
				rest := slices.Delete(slices.Clone(layout), i+1, i+2)
				b.markCutVertices() // canVacate changes the marks
				free, m := connected(c.N, rest), b.marks[cell]
				if b.canVacate(cell) != free || m.cut() == free {
					t.Fatalf("N=%d K=%d: %d is free: %v, but canVacate says %v and its mark is %+v", c.N, c.K(), i+1, free, !free, m)
				}
				if m.cut() {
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
// Where the cluster has a loop, the marks may miss a bypass, so nothing is checked.
func checkBypasses(t *testing.T, b *Board, cut grid.Cell, rest grid.Layout) (found int) {
	t.Helper()
	if holes(b) > 0 {
		return 0
	}
	power := b.power[cut]
	b.lift(cut)
	defer b.drop(cut, power)
	for _, offset := range grid.Within(3)[1:] {
		c := cut + offset
		if b.inst.Contains(c.Row(), c.Col()) && b.power[c] == 0 && connected(b.inst.N, append(rest, c)) {
			if found++; !b.bypasses(c, b.marks[cut]) {
				t.Fatalf("cell %d bypasses %d, but is ruled out", c, cut)
			}
		}
	}
	return found
}

// holes counts the holes of the cluster by Euler's formula, over the blocks of 2×2 cells.
func holes(b *Board) int {
	four := 0
	for row := range b.inst.N + 1 {
		for col := range b.inst.N + 1 {
			c := grid.Offset(row, col)
			switch down, up := b.present(c)+b.present(c+grid.Row+1), b.present(c+1)+b.present(c+grid.Row); {
			case down+up == 1:
				four++
			case down+up == 3:
				four--
			case down+up == 2 && down != 1:
				four -= 2
			}
		}
	}
	return 1 - four/4
}

func TestWindowsMatchTheRings(t *testing.T) {
	bridges := 0
	eachBoard(func(c scluster.Case, b *Board) {
		for cell := range c.N * c.N {
			centre := grid.At(scluster.Point{Row: cell / c.N, Col: cell % c.N})
			w := b.about(centre)
			for bit, offset := range inWindow {
				holds := func(w window) bool { return w>>bit&1 == 1 }
				ring, empty := b.ring[centre+offset], b.power[centre+offset] == 0
				inner := min(bit%8, bit/8) > 0 && max(bit%8, bit/8) < 7
				if holds(w) == empty || inner && holds(w.frontier()) != (empty && ring != 0) ||
					inner && holds(w.bridges()) != (empty && outlines[ring].sides > 1) || holds(w.frontier()) && ring == 0 {
					t.Fatalf("N=%d K=%d: bit %d is wrong about cell %d", c.N, c.K(), bit, centre)
				}
				if holds(w.bridges()) {
					bridges++
				}
			}
		}
	})
	if bridges < 1000 {
		t.Errorf("only %d bridges were checked", bridges)
	}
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
