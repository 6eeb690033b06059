package exact

import (
	"slices"
	"testing"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// slowDrag moves someone by a step, and then anyone who shares a cell or has lost touch, over and over.
func slowDrag(old grid.Layout, who grid.ID, step grid.Cell) (moved grid.Layout, movers int) {
	moved = slices.Clone(old)
	moved[who] += step
	movers = 1
	for range old { // each round but the idle ones moves someone
		for i := 1; i < len(old); i++ {
			for j := 1; j < len(old); j++ {
				parted := grid.Gap(old[i], old[j]) == 0 && grid.Gap(moved[i], moved[j]) > 0
				if moved[i] != old[i] && moved[j] == old[j] && (parted || moved[i] == moved[j]) {
					moved[j] += step
					movers++
				}
			}
		}
	}
	return moved, movers
}

func TestADragMovesTheFewestWhoKeepEveryoneInTouch(t *testing.T) {
	const plenty = 1 << 28
	longest, blocked := 0, 0
	eachBoard(func(c scluster.Case, b *Board) {
		for range 150 {
			r, old := b.rand.Next(), b.Layout()
			who, d := grid.ID(1+r.Below(c.K())), grid.Dir(r>>16)%8
			want, movers := slowDrag(old, who, grid.Around[d])
			switch {
			case slices.ContainsFunc(want[1:], func(c grid.Cell) bool { return b.walked[c] == offGrid }):
				want = old
				blocked++
			case movers == 1:
				want = old
			default:
				longest = max(longest, movers)
			}
			if b.drag(who, d, plenty); !slices.Equal(b.Layout(), want) {
				t.Fatalf("N=%d K=%d: dragging %d of %v in direction %d gave %v, want %v", c.N, c.K(), who, old, d, b.Layout(), want)
			}
		}
		checkBoard(t, c, b)
	})
	if longest < 10 || blocked < 10 {
		t.Errorf("the longest group had %d individuals, and %d met the grid's edge", longest, blocked)
	}
}

func TestEveryDragKeepsTheClusterAndItsCost(t *testing.T) {
	moved := tryMove(t, 4000, func(b *Board, who grid.ID, allowance units, r anneal.Bits) { b.drag(who, grid.Dir(r%8), allowance) })
	for movers := 2; movers <= 4; movers++ {
		if moved[movers] < 10 {
			t.Errorf("only %d drags moved %d individuals", moved[movers], movers)
		}
	}
}
