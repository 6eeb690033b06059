package elastic

import (
	"math"
	"slices"
	"testing"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

func shifted(t *Tree, d grid.Dir, noise anneal.Temperature) {
	t.rootAt(t.anyNode(t.rand.Next()))
	t.shift(d, noise)
	t.storeCells()
}

// bestShift returns the least total that any set of nodes reaches by one offset, by trying every set.
func bestShift(t *Tree, offset grid.Cell) cost {
	start, least := slices.Clone(t.members()), cost(math.MaxInt32)
	defer copy(t.members(), start)
	for set := range 1 << t.size {
		legal := true
		for i, n := range start {
			if set>>i&1 == 1 {
				n.at += offset
				vacates := func(j nodeID) bool { return set>>(j-1)&1 == 1 && start[j-1].at == n.at }
				legal = legal && (t.taken[n.at] == 0 || slices.ContainsFunc(n.link[:n.degree], vacates))
			}
			t.members()[i] = n
		}
		if legal {
			least = min(least, total(t))
		}
	}
	return least
}

func TestShiftWithoutNoiseMovesTheBestSet(t *testing.T) {
	together := 0
	for _, tree := range []*Tree{
		halfGrown(60, 9, maxPenalty), halfGrown(30, 11, 900), halfGrown(12, 10, 150), halfGrown(4, 12, 60), halfGrown(2, 2, 10),
	} {
		for range 100 {
			d := grid.Dir(tree.rand.Next() % 8)
			offset := grid.Around[d]
			shifted(tree, grid.Dir(tree.rand.Next()%8), anneal.Temperature(tree.penalty/4+200))
			before, want := tree.Layout(), bestShift(tree, offset)
			shifted(tree, d, 0)
			if checkTree(t, tree); total(tree) != want {
				t.Fatalf("K=%d: a shift by %d leaves %d, want %d", tree.inst.K, int16(offset), total(tree), want)
			}
			for _, n := range tree.members() {
				if n.at != before[n.who] && slices.Contains(before, n.at) {
					together++
				}
			}
		}
	}
	if together < 50 {
		t.Errorf("only %d steps were on to a cell that another left", together)
	}
}

func TestShiftKeepsEveryoneApartAtAnyNoise(t *testing.T) {
	eachTree(t, func(tree *Tree) {
		for i := range 200 {
			shifted(tree, grid.Dir(tree.rand.Next()%8), 1<<(i%20))
			checkTree(t, tree)
		}
	})
}
