package batch

import (
	"errors"
	"fmt"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/probe"
	"quench/internal/text/figure"
)

// A Profile says where a profiled run's processor time went, over all its seeds.
type Profile struct {
	Functions []probe.Function // the hottest first
	Total     time.Duration
	File      string // for `go tool pprof`
}

// sumProfiles adds the reports of results to the run's profile. Those from before an interruption are in the store.
func (rec *recorder) sumProfiles(results []result.Result, stored bool) {
	if rec.run.Instrument != result.Profiled {
		return
	}
	for _, r := range results {
		if stored {
			output, _ := rec.db.RepeatOutput(rec.run.ID, r.Key(), false) // one that is not kept is counted below
			r.Probe = output.Probe
		}
		if err := rec.profile.Add(r.Probe); err != nil {
			rec.observer.Notef("warning: seed %d: %v", r.Seed, err)
		} else if len(r.Probe) > 0 {
			rec.profiled++
		}
	}
}

// concludeProfile keeps a profiled run's profile, and adds it to its outcome.
func (rec *recorder) concludeProfile(o *Outcome) error {
	if rec.run.Instrument != result.Profiled {
		return nil
	}
	rec.profile.TrimModule(rec.builds[0])
	functions, total := rec.profile.Functions()
	if total == 0 {
		o.Caveats = append(o.Caveats, "the profile is empty: the solver is sampled once in 10 ms of processor time, so give it more work or more seeds")
		return nil
	}
	if total < time.Second {
		o.Caveats = append(o.Caveats, "the profile is rough, since it has fewer than 100 samples; more seeds give more")
	}
	if lacking := len(o.All) - rec.profiled; lacking > 0 {
		o.Caveats = append(o.Caveats, fmt.Sprintf("the profile lacks %s, as the solver panicked or was killed too soon, or its report is no longer kept", figure.Count(lacking, "run")))
	}
	data, err := rec.profile.Encode()
	if err != nil {
		return err
	}
	file, err := rec.db.KeepProfile(rec.run.ID, data)
	o.Profile = &Profile{functions, total, file}
	return err
}

// checkRace refuses a race in which either build has an instrument.
func checkRace(db *store.Store, r store.Run) error {
	if r.Against == 0 {
		return nil
	}
	if r.Instrument != "" {
		return errors.New("a run that is " + string(r.Instrument) + " is slower, so it cannot race; leave out --against")
	}
	rival, err := db.RunByID(r.Against)
	if err != nil {
		return err
	}
	return rival.CheckCounts()
}
