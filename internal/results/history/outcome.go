package history

import (
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
)

// An Outcome is one run, seen in full.
type Outcome struct {
	*Run
	Scale  stats.Scale
	Race   *Comparison     // nil unless the run was against another
	Rivals []result.Result // that one's in the race, each at the index of its seed in Results
	// LeftOut counts the stored results on the run's seeds that its points leave out, by how they differ.
	LeftOut map[result.Differences]int
}

// Outcome reads one run, without reading the others in full. It does not tell whether the run is Outdated.
func (h History) Outcome(stored store.Run) (*Outcome, error) {
	run, err := h.read(stored)
	if err != nil {
		return nil, err
	}
	field, err := h.Field()
	if err != nil {
		return nil, err
	}
	o := &Outcome{Run: run, Scale: h.Scale(field), LeftOut: make(map[result.Differences]int)}
	if !o.Scale.Relative() && len(run.Usage.Failed) > 0 { // what a failure counts as depends on the other runs
		others, err := h.wholeField()
		if err != nil {
			return nil, err
		}
		o.Scale = h.Scale(others)
	}
	if run.Instrument != "" { // it is no part of the field
		o.Scale = o.Scale.With(stats.ForField(o.All))
	}
	o.Summary = o.Scale.Summarise(o.All)
	for _, p := range stats.Pairs(field, o.Results) {
		if d := p.Diff() & result.OtherProblem; d != 0 {
			o.LeftOut[d.First()]++
		}
	}
	if stored.Against == 0 {
		return o, nil
	}
	rival, err := h.Store.RunByID(stored.Against)
	if err != nil {
		return nil, err
	}
	if o.Race, err = h.Compare(rival, stored, 0); err != nil {
		return nil, err
	}
	o.Rival, o.Rivals = rival.Name, stats.Averaged(o.Race.ResultsA, stats.EveryRepeat)
	return o, nil
}
