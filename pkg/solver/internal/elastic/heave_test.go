package elastic

import (
	"math"
	"slices"
	"testing"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

func heaved(t *Tree, offset grid.Cell, noise anneal.Heat) {
	t.hang(t.anySeat(t.rand.Next()))
	t.heave(offset, noise)
	t.settle()
}

// bestHeave returns the least total that any set of seats reaches by one offset, by trying every set.
func bestHeave(t *Tree, offset grid.Cell) cost {
	start, least := slices.Clone(t.members()), cost(math.MaxInt32)
	defer copy(t.members(), start)
	for set := range 1 << t.size {
		legal := true
		for i, n := range start {
			if set>>i&1 == 1 {
				n.at += offset
				vacates := func(j seat) bool { return set>>(j-1)&1 == 1 && start[j-1].at == n.at }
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

func TestHeaveWithoutNoiseMovesTheBestSet(t *testing.T) {
	together := 0
	for _, tree := range []*Tree{
		halfGrown(60, 9, maxPrice), halfGrown(30, 11, 900), halfGrown(12, 10, 150), halfGrown(4, 12, 60), halfGrown(2, 2, 10),
	} {
		for range 100 {
			offset := grid.Around[tree.rand.Next()%8]
			heaved(tree, grid.Around[tree.rand.Next()%8], anneal.Heat(tree.price/4+200))
			before, want := tree.Layout(), bestHeave(tree, offset)
			heaved(tree, offset, 0)
			if checkTree(t, tree); total(tree) != want {
				t.Fatalf("K=%d: a heave by %d leaves %d, want %d", tree.town.K, int16(offset), total(tree), want)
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

func TestHeaveKeepsEveryoneApartAtAnyNoise(t *testing.T) {
	eachTree(t, func(tree *Tree) {
		for i := range 200 {
			heaved(tree, grid.Around[tree.rand.Next()%8], 1<<(i%20))
			checkTree(t, tree)
		}
	})
}
