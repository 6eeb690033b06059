package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A trial is a reinsertion that has been drawn, but not yet made.
type trial struct {
	i    nodeID
	into edge
}

// A trialSpace is the working space of relocate.
type trialSpace struct {
	allowance, slack [grid.Size]int32  // by node; the slack adds what it saves to take the node out
	loose            [grid.Size]nodeID // those whose slack is not negative
	trials           [grid.Size]trial
}

// relocate tries to move nodes to other edges: the loose ones to the edges of their partners, and any into its partners' gaps.
//
// Nearly all such moves are out of reach, and which ones is unpredictable. So loops without branches
// draw them, and list those that a lower bound does not rule out. Only these are costed.
func (t *Tree) relocate() {
	var loose, found uint16
	for i := nodeID(t.size); i != none; i-- {
		n := &t.nodes[i]
		allowance := t.temp.Allowance(t.rand.Next())
		slack := allowance + t.saving(n) - blocked*cost((n.degree+1)/4) // a fork cannot move
		t.allowance[i], t.slack[i], t.loose[loose] = int32(allowance), int32(slack), i
		loose += grid.NonNegative(int32(slack))
	}
	for k := t.rand.Round(t.set.Moves); k > 0; k-- {
		for _, i := range t.loose[:loose] {
			r := t.rand.Next()
			t.trials[found] = trial{i, t.edgeAt(t.partner(i, r), r>>16)}
			found += t.promising(t.trials[found])
		}
	}
	for k := t.rand.Round(t.set.Fills); k > 0; k-- {
		for _, gap := range t.gapped {
			t.trials[found] = trial{t.partner(gap.a, t.rand.Next()), gap}
			found += t.promising(t.trials[found])
		}
	}
	for _, try := range t.trials[:found] {
		if t.tryReinsert(try.i, try.into, cost(t.allowance[try.i])) {
			t.allowance[try.i] = 0
		}
	}
}

// promising is 1 if a trial may be affordable, and 0 if not. It takes the new cell to be two steps
// nearer home than the edge's first end, and to fill a missing cell if the edge has one.
func (t *Tree) promising(try trial) uint16 {
	anneal.Trying("reinsert")
	n, a, b := &t.nodes[try.i], &t.nodes[try.into.a], &t.nodes[try.into.b]
	walk := min(int32(stepCost[n.power]), a.penalty) * int32(max(grid.Steps(a.at, n.home)-2, 0))
	filled := a.penalty * int32(min(grid.Gap(a.at, b.at), 1))
	return grid.NonNegative(t.slack[try.i] + filled - walk - int32(t.contact(n, a)+t.contact(n, b)-t.contact(a, b)))
}

// tryReinsert tries to move any node into an edge that may be gone by now.
func (t *Tree) tryReinsert(i nodeID, into edge, allowance cost) bool {
	n := &t.nodes[i]
	return n.degree <= 2 && t.has(into) && t.reinsert(i, into, allowance, t.rand.Next())
}
