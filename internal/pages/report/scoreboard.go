package report

import (
	"cmp"
	"math"
	"slices"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
)

// A scoreboard is the history's, with the scales that it is drawn on.
type scoreboard struct {
	*history.Scoreboard
	Decimals int     // of points
	reach    float64 // the largest difference from the leader that is drawn, in percent
}

func newScoreboard(ranked *history.Scoreboard) *scoreboard {
	b := &scoreboard{Scoreboard: ranked}
	largest := 0.0
	for _, e := range b.Entries {
		if e.Outdated == 0 {
			largest = max(largest, math.Abs(e.Summary.Mean.Mean))
		}
		if percent := e.ToLeader.Percent(); !e.ToLeader.Mixed {
			b.reach = max(b.reach, -percent.Low, percent.High)
		}
	}
	b.Decimals = decimalsFor(largest, 5)
	return b
}

// LatestFirst returns the scoreboard in that order.
func (b scoreboard) LatestFirst() *scoreboard {
	sorted := *b.Scoreboard
	sorted.Entries = slices.SortedFunc(slices.Values(b.Entries), func(a, b *history.Entry) int { return cmp.Compare(b.ID, a.ID) })
	b.Scoreboard = &sorted
	return &b
}

// Place says where a difference from the leader lies on the scoreboard's axis, from -50 to 50.
func (b *scoreboard) Place(percent float64) float64 {
	if b.reach == 0 {
		return 0
	}
	return math.Round(500*(percent/b.reach)) / 10
}

// plottedRuns returns the runs that the plots have room for: the leader, and the latest of the
// others. Scores from before a change of the tests or the scorer do not belong on the same axis.
func plottedRuns(board *history.Scoreboard) []*history.Run {
	var runs []*history.Run
	for _, e := range board.Entries {
		if e.Rank == 1 || e.Outdated == 0 {
			runs = append(runs, e.Run)
		}
	}
	slices.SortFunc(runs[1:], func(a, b *history.Run) int { return cmp.Compare(b.ID, a.ID) })
	return runs[:min(len(runs), len(chart.Series))]
}
