package grid

import "quench/pkg/scluster"

// Neighbours is how many others a Town lists for each individual.
const Neighbours = 16

// Power is an individual's strength. Zero is an empty cell's.
type Power uint8

// A Town is one case, with the tables that the phases look it up in. It is large: reuse it.
type Town struct {
	N, K  int
	Home  [Size]Cell
	Power [Size]Power
	// Near lists those whose homes are nearest to an individual's own, nearest first.
	// Where there are too few, it repeats them.
	Near [Size][Neighbours]ID

	resident [Size]ID
}

// Load makes t the given case.
func (t *Town) Load(c scluster.Case) {
	for _, home := range t.Home[:t.K+1] {
		t.resident[home] = 0
	}
	t.N, t.K = c.N, c.K()
	for i, who := range c.People {
		t.Home[i+1], t.Power[i+1] = At(who.Home), Power(who.Power)
		t.resident[At(who.Home)] = ID(i + 1)
	}
	for i := 1; i <= t.K; i++ {
		t.findNeighbours(ID(i))
	}
}

func (t *Town) findNeighbours(i ID) {
	near, found := &t.Near[i], 0
	for _, offset := range Spiral[1:] {
		if other := t.resident[t.Home[i]+offset]; other != 0 {
			near[found] = other
			if found++; found == min(Neighbours, t.K-1) {
				break
			}
		}
	}
	for j := found; j < Neighbours; j++ {
		near[j] = near[j-found]
	}
}

// Holds reports whether the cell in that row and column, counted from 1, is on the grid.
func (t *Town) Holds(row, col int) bool { return min(row, col) >= 1 && max(row, col) <= t.N }
