package elastic

import (
	"slices"
	"testing"
	"time"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

var settings = Settings{
	Temperature: anneal.Schedule{From: 150, To: 30}, Contact: 5,
	InitialShare: 0.5, GrownAt: 0.7, GrowthShape: 1,
	Penalty: 200, Feedback: 1, Damping: 0.2, Closing: 1e-4, Gaps: 0.2, GapShape: 2.5, LocalRate: 0.02, Diffusion: 0.2,
	SpanEvery: 2, Reach: 8, SpanNoise: 0.6,
	Shifts: 3, ShiftNoise: 0.3, Swaps: 3, Moves: 2, Fills: 4,
}

func ticks(n time.Duration) anneal.Budget { return anneal.CountedClock(1).Until(1 + n) }

// halfGrown returns a tree in mid-run, with gaps, branches and some who wait. It has one penalty
// everywhere, without which there is no total that the moves' changes could be checked against.
func halfGrown(n, k int, penalty int32) *Tree {
	inst, t := new(grid.Instance), new(Tree)
	inst.Load(scluster.Scatter(n, k, int64(k)))
	t.Reset(inst, settings)
	t.Anneal(ticks(20), 0, 0.4)
	t.penalty = float64(penalty)
	for i := range t.members() {
		t.members()[i].penalty, t.members()[i].local = penalty, 0
	}
	return t
}

func eachTree(t *testing.T, test func(*Tree)) {
	for _, tree := range []*Tree{
		halfGrown(60, 6, maxPenalty), halfGrown(60, 60, 900), halfGrown(20, 50, 150), halfGrown(7, 40, 60), halfGrown(2, 2, 10),
	} {
		test(tree)
		checkTree(t, tree)
	}
}

func point(c grid.Cell) scluster.Point { return scluster.Point{Row: c.Row(), Col: c.Col()} }

// total works out the tree's whole cost the slow way.
func total(t *Tree) (sum cost) {
	for i, n := range t.members() {
		p := point(n.at)
		sum += cost(stepCost[t.inst.Power[n.who]]) * cost(p.Steps(point(t.inst.Home[n.who])))
		for _, j := range n.link[:n.degree] {
			if m := t.nodes[j]; int(j) > i {
				gap := max(grid.Abs(p.Row-m.at.Row()), grid.Abs(p.Col-m.at.Col())) - 1
				sum += cost(t.penalty)*cost(gap) + cost(settings.Contact)*cost(grid.Abs(int(n.power)-int(m.power)))
			}
		}
	}
	return sum
}

// checkTree fails unless the links form one tree over individuals on distinct cells of the grid.
func checkTree(t *testing.T, tree *Tree) {
	t.Helper()
	cells, links := map[grid.Cell]bool{}, 0
	for todo := []nodeID{1}; len(todo) > 0; todo = todo[1:] {
		i, n := todo[0], tree.nodes[todo[0]]
		if cells[n.at] {
			continue
		}
		if !tree.inst.Contains(n.at.Row(), n.at.Col()) || tree.taken[n.at] != 1 || tree.nodeOf[n.who] != i {
			t.Fatalf("node %d is off the grid or out of the tables: %+v", i, n)
		}
		for slot, j := range n.link {
			if used := slot < int(n.degree); used != (j != none) || used && !tree.has(edge{j, i}) {
				t.Fatalf("node %d has a bad link: %+v", i, n)
			}
		}
		cells[n.at], links, todo = true, links+int(n.degree), append(todo, n.link[:n.degree]...)
	}
	if len(cells) != tree.size || links != 2*(tree.size-1) {
		t.Fatalf("%d nodes reach %d cells by %d links", tree.size, len(cells), links)
	}
}

func TestFreeAroundMatchesTheCells(t *testing.T) {
	eachTree(t, func(tree *Tree) {
		for _, n := range tree.members() {
			for d, offset := range grid.Around {
				if got := tree.freeAround(n.at)>>d&1 == 1; got != (tree.taken[n.at+offset] == 0) {
					t.Fatalf("direction %d of cell %d is free: %v", d, n.at, got)
				}
			}
		}
	})
}

// threshold checks that a move is made with an allowance of its true change, and not with one less.
// It reports whether the move can be made at all.
func threshold(t *testing.T, tree *Tree, move func(allowance cost)) bool {
	t.Helper()
	start, before := tree.Save(), total(tree)
	moves := func(allowance cost) bool {
		tree.Restore(start)
		move(allowance)
		return !slices.Equal(tree.Save().nodes, start.nodes)
	}
	if !moves(1e8) {
		return false
	}
	if change := total(tree) - before; moves(change-1) || !moves(change) {
		t.Fatalf("a move that changes the cost by %d is costed otherwise", change)
	}
	checkTree(t, tree)
	return true
}

func TestSwapAndReinsertKnowTheirChange(t *testing.T) {
	swaps, reinsertions := 0, 0
	eachTree(t, func(tree *Tree) {
		for range 300 {
			r := tree.rand.Next()
			i, j := tree.anyNode(r), tree.anyNode(r>>16)
			if threshold(t, tree, func(allowance cost) { tree.swap(i, j, allowance) }) {
				swaps++
			}
			n, into := &tree.nodes[i], tree.edgeAt(j, r>>32)
			if n.degree <= 2 && threshold(t, tree, func(allowance cost) { tree.reinsert(i, into, allowance, r>>48) }) {
				reinsertions++
			}
		}
	})
	if min(swaps, reinsertions) < 300 {
		t.Errorf("only %d swaps and %d reinsertions were checked", swaps, reinsertions)
	}
}

func TestListNearFindsEachPairOnce(t *testing.T) {
	eachTree(t, func(tree *Tree) {
		tree.locate()
		for _, reach := range []int{1, 2, 9, 31, 32, 90} {
			for i := nodeID(tree.size); i != none; i-- {
				var want []candidate
				for j := nodeID(1); int(j) <= tree.size; j++ {
					if a, b := tree.nodes[i].at, tree.nodes[j].at; a < b && grid.Gap(a, b) < reach {
						want = append(want, candidate{i, j, 0})
					}
				}
				got := tree.listNear(nil, i, reach)
				if slices.SortFunc(got, func(a, b candidate) int { return int(a.b) - int(b.b) }); !slices.Equal(got, want) {
					t.Fatalf("N=%d, within %d of node %d: got %v, want %v", tree.inst.N, reach, i, got, want)
				}
			}
		}
	})
}

func TestRespanWithoutNoiseFindsTheLeastGap(t *testing.T) {
	for _, k := range []int{5, 20, 50} {
		tree := halfGrown(20, k, 5000) // at which penalty no contact makes up for a gap
		tree.respan(20, 0)
		checkTree(t, tree)
		// Prim's algorithm.
		members, want := slices.Clone(tree.members()), 0
		for joined := 1; joined < len(members); joined++ {
			least, next := 99, 0
			for _, a := range members[:joined] {
				for j := joined; j < len(members); j++ {
					if gap := grid.Gap(a.at, members[j].at); gap < least {
						least, next = gap, j
					}
				}
			}
			members[joined], members[next] = members[next], members[joined]
			want += least
		}
		if got := tree.updatePenalties(); got != want {
			t.Errorf("K=%d: the gaps sum to %d, want %d", k, got, want)
		}
	}
}

func TestCloseMakesAClusterFromAnyState(t *testing.T) {
	eachTree(t, func(tree *Tree) {
		if tree.size < tree.inst.K && tree.Close(ticks(0)) {
			t.Fatal("Close succeeds without time")
		}
		if !tree.Close(ticks(500)) {
			t.Fatalf("K=%d: a gap of %d is left", tree.inst.K, tree.updatePenalties())
		}
		if err := scluster.Scatter(tree.inst.N, tree.inst.K, 0).Check(tree.Layout().Answer()); err != nil {
			t.Error(err)
		}
	})
}

func BenchmarkMoves(b *testing.B) {
	tree := halfGrown(50, 250, 250)
	for _, move := range []struct {
		name string
		each int
		make func()
	}{
		{"shift", tree.size, func() { shifted(tree, grid.Dir(tree.rand.Next()%8), tree.temp/3) }},
		{"swap", tree.size, tree.swaps},
		{"relocate", tree.size, tree.relocate},
		{"respan", 1, func() { tree.respan(6, tree.temp) }},
	} {
		b.Run(move.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				move.make()
			}
			b.ReportMetric(float64(b.N*move.each)/b.Elapsed().Seconds(), "moves/s")
		})
	}
}
