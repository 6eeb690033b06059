package advice

import (
	"fmt"
	"math"
	"slices"

	"quench/internal/observe/record"
	"quench/internal/text/figure"
)

// The thresholds lie between what tuned schedules show and what those that are ten times off do, on the problems of
// this package's tests. An uphill rate is the share of the moves tried that were accepted though they raised the cost.
const (
	meltedRate = 0.17  // above this uphill rate, the search is a random walk
	activeRate = 0.10  // at this one it starts to settle
	warmRate   = 0.06  // above this one it has not settled, whatever the cost does
	liveRate   = 0.004 // above this one it may not have
	frozenRate = 0.02  // above this one it is not frozen, whatever the cost does

	meltedTime = 0.2  // the share of its time that a search may spend melted
	frozenTime = 0.35 // and frozen
	keptShare  = 0.05 // of its gains, a melted search keeps less than this
	frozenGain = 0.02 // of all that it gains while it settles, a frozen search has less than this to come
	livePace   = 0.22 // of its steepest fall, a search that still improves keeps up more than this
	coldGain   = 2.2  // a start is cold if three in four gains are larger than so many times its temperature

	window     = record.Steps / 10 // steps over which a pace is taken
	leastMoves = 10_000
)

// A cooling is the mean course of a phase.
type cooling struct {
	*record.Annealings
	from, to float64 // the geometric means of the schedules' ends
}

func newCooling(a *record.Annealings) cooling {
	return cooling{a, a.From.Mean(a.Count), a.To.Mean(a.Count)}
}

// temperature returns the schedule's at the start of a step.
func (c cooling) temperature(step int) float64 {
	return c.from * math.Pow(c.to/c.from, float64(step)/record.Steps)
}

// A stretch sums some steps.
type stretch struct {
	record.Moves
	seconds     float64
	fall        float64 // of one annealing's cost
	temperature float64 // the mean
}

func (c cooling) stretch(first, end int) (s stretch) {
	passes := 0
	for _, step := range c.Sum[first:end] {
		s.Moves, s.seconds, s.temperature, passes = s.Plus(step.All()), s.seconds+step.Seconds, s.temperature+step.Temperature, passes+step.N
		s.fall -= step.Change / float64(c.Count)
	}
	s.temperature /= float64(passes)
	return s
}

func (s stretch) uphillRate() float64 { return float64(s.Uphill) / float64(s.Tried) }

// stepsAbove returns the number of steps up to the last whose uphill rate is above a threshold.
func (c cooling) stepsAbove(rate float64) int {
	for end := record.Steps; end > 0; end-- {
		if s := c.stretch(end-1, end); s.Uphill >= 10 && s.uphillRate() > rate {
			return end
		}
	}
	return 0
}

// judge returns what is wrong with the schedule, and the ends to try instead.
func (c cooling) judge() (notes []Note, from, to float64) {
	from, to = c.from, c.to
	all, end := c.stretch(0, record.Steps), c.stretch(record.Steps-window, record.Steps)
	if all.Tried < leastMoves || all.Accepted == 0 || end.Tried == 0 || !(end.temperature > 0) {
		return nil, from, to
	}
	note := func(fault Fault, format string, args ...any) {
		notes = append(notes, Note{c.Name, fault, fmt.Sprintf(format, args...)})
	}
	if gain := c.lowGain(); gain >= coldGain {
		note(ColdStart, "the start is too cold to leave a local optimum: three in four gains are over %.0f times its temperature", math.Floor(gain))
		return notes, 2 * gain * from, max(to, gain*from/5)
	}

	active := c.stepsAbove(activeRate)
	settling := c.temperature(active)
	lastLoss := c.to * end.Loss / float64(end.Uphill) / end.temperature // of a typical uphill move at the end
	if active == record.Steps {                                         // it never settled, so the size of its moves is all there is to go by
		settling = lastLoss
	}
	melted := c.stepsAbove(meltedRate)
	hot := c.stretch(min(melted, window), melted) // without the first descent
	if share := c.stretch(0, melted).seconds / all.seconds; share > meltedTime && hot.fall*float64(c.Count) < keptShare*hot.Gain {
		note(HotStart, "the start is too hot: %.0f%% of the time goes to a random walk, above a temperature of %s", 100*share, figure.Short(c.temperature(melted)))
		from = math.Sqrt(settling * c.temperature(melted))
	}
	if melted == record.Steps || c.Last && c.stillImproves(active, end) {
		note(HotEnd, "the end is too hot: the search has not settled, and %.1f%% of its last moves go uphill", 100*end.uphillRate())
		return notes, min(from, settling), lastLoss / 8
	}
	frozen := c.freezes(active)
	if share := c.stretch(frozen, record.Steps).seconds / all.seconds; share > frozenTime && c.temperature(frozen) > 3*c.to {
		note(FrozenEnd, "the end is frozen: the last %.0f%% of the time, below a temperature of %s, gains next to nothing", 100*share, figure.Short(c.temperature(frozen)))
		to = c.temperature(frozen) / 1.3
	}
	return notes, from, to
}

// lowGain returns the lower quartile of the gains that led to a new best, as a multiple of the first temperature.
// Near a local optimum those gains are about as large as the barriers around it.
func (c cooling) lowGain() float64 {
	const leastRecords = 40
	var total int64
	for _, n := range c.Records {
		total += n
	}
	below := float64(total) / 4
	for i, n := range c.Records {
		if total >= leastRecords && below <= float64(n) {
			return record.RecordSize(float64(i) - 0.5 + below/float64(n))
		}
		below -= float64(n)
	}
	return 0
}

// stillImproves reports whether the end is warm, or the cost still falls there at a good part of its steepest pace.
func (c cooling) stillImproves(active int, end stretch) bool {
	if !(end.uphillRate() > liveRate) {
		return false
	}
	var paces []float64
	for step := min(max(active, window), record.Steps-window); step+window <= record.Steps; step++ {
		paces = append(paces, c.stretch(step, step+window).fall)
	}
	return end.uphillRate() > warmRate || end.fall > livePace*slices.Max(paces) && end.fall > 0
}

// freezes returns the first step from which the search gains next to nothing.
func (c cooling) freezes(active int) int {
	first := max(active, window)
	gained, step := c.stretch(first, record.Steps).fall, record.Steps
	for step > max(first, c.stepsAbove(frozenRate)) && c.stretch(step-1, record.Steps).fall <= frozenGain*gained {
		step--
	}
	return step
}
