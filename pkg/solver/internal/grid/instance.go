package grid

import "quench/pkg/scluster"

// Neighbours is the length of each individual's neighbour list.
const Neighbours = 16

// Power is an individual's strength. Zero is an empty cell's.
type Power uint8

// An Instance is one case, with the lookup tables that the phases share. It is large: reuse it.
type Instance struct {
	N, K  int
	Home  [Size]Cell
	Power [Size]Power
	// Near lists those whose homes are nearest to an individual's own, nearest first.
	// Where there are too few, it repeats them.
	Near [Size][Neighbours]ID

	idAt [Size]ID
}

// Load makes inst the given case.
func (inst *Instance) Load(c scluster.Case) {
	for _, home := range inst.Home[:inst.K+1] {
		inst.idAt[home] = 0
	}
	inst.N, inst.K = c.N, c.K()
	for i, who := range c.People {
		inst.Home[i+1], inst.Power[i+1] = At(who.Home), Power(who.Power)
		inst.idAt[At(who.Home)] = ID(i + 1)
	}
	for i := 1; i <= inst.K; i++ {
		inst.findNeighbours(ID(i))
	}
}

func (inst *Instance) findNeighbours(i ID) {
	near, found := &inst.Near[i], 0
	for _, offset := range ByDistance[1:] {
		if other := inst.idAt[inst.Home[i]+offset]; other != 0 {
			near[found] = other
			if found++; found == min(Neighbours, inst.K-1) {
				break
			}
		}
	}
	for j := found; j < Neighbours; j++ {
		near[j] = near[j-found]
	}
}

// Contains reports whether the cell in that row and column, counted from 1, is on the grid.
func (inst *Instance) Contains(row, col int) bool {
	return min(row, col) >= 1 && max(row, col) <= inst.N
}
