package batch

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// prepareRace returns the plan of a run against another, and that one's build.
func prepareRace(ctx context.Context, p *project.Project, l *ledger, seeds []contest.Seed) (*race, build.Program, error) {
	other, err := p.Store.RunByID(l.run.Against)
	if err != nil {
		return nil, build.Program{}, err
	}
	rival, err := p.Restore(ctx, other)
	if err != nil {
		return nil, build.Program{}, err
	}
	keepBuild(p, rival.Program, l.observer) // as one that is still in use
	if other.Program == l.run.Program {
		l.observer.Notef("warning: the solver has not changed since %s, so any difference is luck", other.Name)
	}
	if other.TimeLimit != l.run.TimeLimit {
		l.observer.Notef("warning: %s was built for a time limit of %v, and now has %v", other.Name, other.TimeLimit, l.run.TimeLimit)
	}
	if len(seeds) < stats.FewestRacePairs {
		l.observer.Notef("warning: a verdict on scores takes at least %d seeds, and this race has %d; --seeds takes a range, such as 1-%d",
			stats.FewestRacePairs, len(seeds), DefaultRaceSeeds)
	}
	field, err := fieldOf(p)
	if err != nil {
		return nil, build.Program{}, err
	}
	// The field already has this run's results from earlier sittings, and not yet the others.
	stored := stats.NewScale(p.Problem.Goal, p.Config.Scoring, field)
	scale := func() stats.Scale { return stored.With(l.results[l.earlier:], l.rivals) }
	return newRace(l, seeds, scale), rival.Program, nil
}

// A race runs the solver and its rival on seed after seed, until it is clear which is better.
// It judges only the seeds before the first that is still open, since how soon a run ends says something of its score.
type race struct {
	*ledger
	scale   func() stats.Scale
	seeds   []contest.Seed // in rising order
	waiting []contest.Seed // likewise
	heats   []*heat        // that are open
	flying  map[int]*heat  // by job
	jobs    int

	ended    map[contest.Seed]stats.Pair // but not yet among pairs
	pairs    []stats.Pair                // of the first seeds
	standing stats.Comparison
}

// A heat is both builds' runs of one seed, on one worker.
type heat struct {
	seed          contest.Seed
	worker        string
	started, done int
	pair          stats.Pair // A is the rival's
}

func newRace(l *ledger, seeds []contest.Seed, scale func() stats.Scale) *race {
	seeds = slices.Sorted(slices.Values(seeds))
	r := &race{ledger: l, scale: scale, seeds: seeds, waiting: l.missing(seeds), flying: make(map[int]*heat), ended: make(map[contest.Seed]stats.Pair)}
	for _, pair := range stats.Pairs(l.rivals, l.results) {
		r.ended[pair.A.Seed] = pair
	}
	r.look()
	return r
}

func (r *race) Next(worker string, workers []string) (dispatch.Job, bool) {
	for _, h := range slices.Clone(r.heats) {
		if !slices.Contains(workers, h.worker) && h.started == h.done {
			r.abandon(h)
		}
	}
	i := slices.IndexFunc(r.heats, func(h *heat) bool { return h.worker == worker && h.started < 2 })
	if i < 0 {
		if !r.wantsHeat() {
			return dispatch.Job{}, false
		}
		i, r.heats, r.waiting = len(r.heats), append(r.heats, &heat{seed: r.waiting[0], worker: worker}), r.waiting[1:]
	}
	h := r.heats[i]
	r.begin()
	r.jobs++
	job := dispatch.Job{ID: r.jobs, Seed: h.seed}
	// Going first may be an advantage, or the reverse, so they take turns at it.
	if place, _ := slices.BinarySearch(r.seeds, h.seed); place%2 == h.started {
		job.Build = dispatch.Rival
	}
	h.started++
	r.flying[job.ID] = h
	return job, true
}

// Forecast cannot tell the next seed, which depends on the runs that are still going.
func (*race) Forecast(string, []string) (contest.Seed, bool) { return 0, false }

// wantsHeat reports whether another seed should start: one that leaves a gap does, even after the verdict.
func (r *race) wantsHeat() bool {
	if len(r.waiting) == 0 {
		return false
	}
	for seed := range r.ended {
		if seed > r.waiting[0] {
			return true
		}
	}
	return r.standing.Standing == stats.Unclear
}

func (r *race) Done(job dispatch.Job, result result.Result) error {
	h := r.flying[job.ID]
	delete(r.flying, job.ID)
	if !slices.Contains(r.heats, h) {
		return nil // its other run was lost
	}
	if job.Build == dispatch.Rival {
		h.pair.A = withoutOutput(result)
	} else {
		h.pair.B = result
	}
	if h.done++; h.done < 2 {
		return nil
	}
	r.remove(h)
	r.add(h.pair.B)
	r.rivals = append(r.rivals, h.pair.A)
	r.ended[h.seed] = stats.Pair{A: h.pair.A, B: withoutOutput(h.pair.B)}
	r.look()
	r.observer.Progress(r.progress())
	return nil
}

// look judges the seeds that have ended. A look takes time in proportion to them, so a long race looks less often.
func (r *race) look() {
	for _, seed := range r.seeds[len(r.pairs):] {
		pair, ok := r.ended[seed]
		if !ok {
			break
		}
		r.pairs = append(r.pairs, pair)
		delete(r.ended, seed)
	}
	if last := r.standing; last.Standing != stats.Unclear || len(r.pairs) > last.Pairs+last.Pairs/100 {
		r.standing = r.scale().Sequential(r.pairs, stats.RaceConfidence)
	}
}

func (r *race) progress() project.Progress {
	progress := r.ledger.progress()
	progress.Left = 0 // it may end at any moment
	c := r.standing
	status := fmt.Sprintf("%+.2f%%, won %d, lost %d, %s", c.Percent().Mean, c.Wins, c.Losses, progress.Status)
	progress.Status = strings.TrimSuffix(status, ", ")
	return progress
}

func (r *race) Lost(job dispatch.Job) {
	r.abandon(r.flying[job.ID])
	delete(r.flying, job.ID)
}

// abandon has both runs of a heat made again, since they count only if one worker made them.
func (r *race) abandon(h *heat) {
	if slices.Contains(r.heats, h) {
		r.remove(h)
		i, _ := slices.BinarySearch(r.waiting, h.seed)
		r.waiting = slices.Insert(r.waiting, i, h.seed)
	}
}

func (r *race) remove(h *heat) {
	r.heats = slices.DeleteFunc(r.heats, func(other *heat) bool { return other == h })
}

func (r *race) Commit() error {
	return r.commit(r.Finished())
}

func (r *race) Finished() bool {
	return len(r.heats) == 0 && !r.wantsHeat()
}
