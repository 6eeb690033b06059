package batch

import (
	"context"
	"fmt"
	"strings"

	"quench/internal/command/race"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// rivalOf returns the run that a race of the given name is against. A race may take its rival's own name, and holds
// it from its first result on. Until it has finished, the same command still means the run that had the name before.
func rivalOf(db *store.Store, name, against string) (store.RunID, error) {
	r, err := db.Run(against)
	if err != nil || name != against || !r.Partial || r.Against == 0 {
		return r.ID, err
	}
	earlier, err := db.RunByID(r.Against)
	if strings.HasPrefix(earlier.Name, name+"~") {
		return earlier.ID, err
	}
	return r.ID, err
}

// prepareRace returns the plan of a run against another, and that one's build.
func prepareRace(ctx context.Context, p *project.Project, rec *recorder, solver build.Program, seeds []contest.Seed) (*racePlan, build.Program, error) {
	other, err := p.Store.RunByID(rec.run.Against)
	if err != nil {
		return nil, build.Program{}, err
	}
	rival, err := p.Restore(ctx, other)
	if err != nil {
		return nil, build.Program{}, err
	}
	rec.builds = append(rec.builds, rival.Program) // its run may be forgotten before the race is stored
	// What --time-limit and --repeat ask for is compiled in, so the kept build may not do.
	limit := other.TimeLimit
	if (rec.run.OwnLimit || other.OwnLimit) && limit != rec.run.TimeLimit || rec.run.Repeats > 0 && other.Repeats == 0 {
		if rival, err = p.Rebuild(ctx, other, rec.run); err != nil {
			return nil, build.Program{}, fmt.Errorf("%s must be built again for this race's time limit or repeats, but %w", other.Name, err)
		}
		limit = rec.run.TimeLimit
		rec.observer.Notef("%s is built again from its sources, so that both sides have the same time limit and repeats", other.Name)
	}
	if rival.Hash == rec.run.Program {
		rec.observer.Notef("warning: the solver has not changed since %s, so any difference is luck", other.Name)
	}
	// Both run now, so only what was compiled into them can differ.
	then := result.Conditions{TimeLimit: limit, Build: rival.Settings}
	now := result.Conditions{TimeLimit: rec.run.TimeLimit, Build: solver.Settings}
	if d := then.Diff(now); d != 0 {
		remedy := "go back to its source, and run that again"
		if d == result.OtherTimeLimit {
			remedy += fmt.Sprint(", or race with --time-limit ", other.TimeLimit)
		}
		return nil, build.Program{}, fmt.Errorf("the solver cannot race %s, since %s; %s", other.Name, then.Explain(now, d), remedy)
	}
	if len(seeds) < stats.FewestRacePairs {
		remedy := fmt.Sprint("--seeds takes a range, such as 1-", DefaultRaceSeeds)
		if inputs := p.Problem.Seeds(); inputs != nil && len(inputs) < stats.FewestRacePairs {
			remedy = fmt.Sprintf("`compare` on two plain runs can give one from %d", stats.FewestPairs)
		}
		rec.observer.Notef("warning: a verdict on scores takes at least %d seeds, and this race has %d; %s", stats.FewestRacePairs, len(seeds), remedy)
	}
	field, err := p.History().Field()
	if err != nil {
		return nil, build.Program{}, err
	}
	// The field already has this run's results from before an interruption, and not yet the others.
	stored := p.History().Scale(field)
	scale := func() stats.Scale {
		return stored.With(stats.ForField(rec.results[rec.earlier:]), stats.ForField(rec.rivals))
	}
	return newRacePlan(rec, seeds, scale), rival.Program, nil
}

// A racePlan is the dispatch.Plan of a run against another. That run's build is the defender,
// and the race stops once the sequential test says which is better.
type racePlan struct {
	*recorder
	race     *race.Race
	scale    func() stats.Scale
	standing stats.Comparison   // at the last look
	running  map[int]race.Entry // by job
	jobs     int
}

func newRacePlan(rec *recorder, seeds []contest.Seed, scale func() stats.Scale) *racePlan {
	order := race.Keyed(rec.keys(seeds))
	p := &racePlan{recorder: rec, race: race.New(order, stats.Pairs(rec.rivals, rec.results)), scale: scale, running: make(map[int]race.Entry)}
	p.race.Look(p.decided)
	return p
}

func (p *racePlan) decided(pairs []stats.Pair) bool {
	scale := p.scale()
	weigh := func(pairs []stats.Pair) stats.Comparison {
		var as, bs []result.Result
		for _, pair := range pairs {
			as, bs = append(as, pair.A), append(bs, pair.B)
		}
		means := stats.Pairs(stats.Averaged(as, stats.EveryRepeat), stats.Averaged(bs, stats.EveryRepeat))
		return scale.Sequential(stats.Distinct(means), stats.RaceConfidence)
	}
	p.standing = weigh(pairs)
	// The sequential test holds only for pairs that stay as they are, so a seed that lacks some repeats must not tip it.
	whole := len(pairs) - len(pairs)%max(p.run.Repeats, 1)
	return p.standing.Settled() && (whole == len(pairs) || weigh(pairs[:whole]).Settled())
}

func (p *racePlan) Next(worker string, workers []string) (dispatch.Job, bool) {
	entry, ok := p.race.Next(worker, workers, race.Unlimited)
	if !ok {
		return dispatch.Job{}, false
	}
	p.begin()
	p.jobs++
	p.running[p.jobs] = entry
	job := p.job(entry.Key)
	job.ID = p.jobs
	if entry.Side == race.Defender {
		job.Build = dispatch.Rival
	}
	return job, true
}

// Forecast cannot tell the next seed, which depends on the runs that are still going.
func (*racePlan) Forecast(string, []string) (contest.Seed, bool) { return 0, false }

func (p *racePlan) Done(job dispatch.Job, res result.Result) error {
	pair, complete := p.race.Done(p.running[job.ID], res)
	delete(p.running, job.ID)
	if !complete {
		return nil
	}
	p.add(pair.B)
	p.rivals = append(p.rivals, pair.A)
	p.race.Look(p.decided)
	p.observer.Progress(p.progress())
	return nil
}

func (p *racePlan) progress() project.Progress {
	progress := p.recorder.progress()
	progress.Left = 0 // it may end at any moment
	c := p.standing
	status := fmt.Sprintf("%+.2f%%, won %d, lost %d, %s", c.Percent().Mean, c.Wins, c.Losses, progress.Status)
	progress.Status = strings.TrimSuffix(status, ", ")
	return progress
}

func (p *racePlan) Lost(job dispatch.Job) {
	p.race.Lost(p.running[job.ID])
	delete(p.running, job.ID)
}

func (p *racePlan) Commit() error {
	return p.commit(p.Finished())
}

func (p *racePlan) Finished() bool {
	return p.race.Finished()
}
