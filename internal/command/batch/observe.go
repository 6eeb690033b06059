package batch

import (
	"fmt"
	"maps"
	"slices"

	"quench/internal/project"
	"quench/internal/text/figure"
)

// concludeObservation adds an observed run's sums and the advice on them to its outcome.
func concludeObservation(p *project.Project, o *Outcome) {
	if o.Observation = p.History().Observation(o.Run); o.Observation == nil {
		return
	}
	for _, why := range slices.Sorted(maps.Keys(o.Observation.Lacking)) {
		o.Caveats = append(o.Caveats, fmt.Sprintf("nothing was observed on %s: %s", figure.Count(o.Observation.Lacking[why], "seed"), why))
	}
	if o.Observation.Seeds > 0 && len(o.Observation.Annealings)+len(o.Observation.Beams) == 0 {
		o.Caveats = append(o.Caveats, "the solver began no anneal.Run and no beam.Search; a loop of your own can call anneal.Cooling or anneal.BeamTurn")
	}
	o.Advice = p.Advice(o.Run.Run, o.Observation)
}
