package elastic

import (
	"math"

	"quench/pkg/solver/internal/grid"
)

// penalties holds the adaptive penalty for a missing cell.
//
// One global penalty will not do: the gaps would gather where cells are hardest to fill and stay there, while
// the rest of the tree, with no gaps, could not move. So, like a Lagrange multiplier, each node's penalty
// rises with its gap until that is filled. The local differences diffuse along the edges.
type penalties struct {
	penalty float64
	drift   float32 // what the next update must take off each local factor to keep their mean at zero
	gapped  []edge  // those with a gap at the last update, once from each end
}

const (
	minPenalty    = 10
	maxPenalty    = 500_000 // above what any walk costs
	maxCountedGap = 4       // cells of gap at one node that count
)

// updatePenalties raises the penalty at each gap, and diffuses it. It lists the gaps, and returns their sum.
func (t *Tree) updatePenalties() int {
	t.gapped = t.gapped[:0]
	penalty, rate, diffusion := float32(t.penalty), float32(t.set.LocalRate), float32(t.set.Diffusion)
	floor := int(t.penalty / 8) // or gaps would be free somewhere, and never close
	total, counted, locals := 0, 0, float32(0)
	for i := nodeID(t.size); i != none; i-- {
		n := &t.nodes[i]
		a, b, c, d := &t.nodes[n.link[0]], &t.nodes[n.link[1]], &t.nodes[n.link[2]], &t.nodes[n.link[3]]
		gap := grid.Gap(n.at, a.at) + grid.Gap(n.at, b.at) + grid.Gap(n.at, c.at) + grid.Gap(n.at, d.at)
		inflow := a.local + b.local + c.local + d.local - float32(n.degree)*n.local
		n.local += diffusion*inflow + rate*float32(min(gap, maxCountedGap)) - t.drift
		n.penalty = int32(min(max(int(penalty*(1+n.local)), floor), maxPenalty))
		total, counted, locals = total+gap, counted+min(gap, maxCountedGap), locals+n.local
		if gap > 0 {
			for _, j := range n.link {
				if grid.Gap(n.at, t.nodes[j].at) > 0 {
					t.gapped = append(t.gapped, edge{i, j})
				}
			}
		}
	}
	t.drift = (locals + rate*float32(counted)) / float32(t.size)
	return total / 2
}

// adaptPenalty is the feedback control of the global penalty. It raises that while the excess gap, which those who
// wait cannot fill, is above the schedule's target, and lowers it otherwise. The pace is the progress since the last call.
func (t *Tree) adaptPenalty(excess, progress, pace float64) {
	want := float64(t.inst.K) * (t.set.LastGaps + t.set.Gaps*math.Pow(1-progress, t.set.GapShape))
	deviation := (excess - want) / (math.Abs(excess) + want + t.set.Damping*float64(len(t.waiting())) + 0.5)
	// With the root, a short run still moves the penalty far enough, and a long one does not make it swing.
	t.scalePenalty(math.Exp(t.set.Feedback * math.Sqrt(math.Min(pace, 0.05)) * deviation))
}

func (t *Tree) scalePenalty(factor float64) {
	t.penalty = math.Min(math.Max(t.penalty*factor, minPenalty), maxPenalty)
}
