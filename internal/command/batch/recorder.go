package batch

import (
	"fmt"
	"io"
	"time"

	"quench/internal/files/snapshot"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/probe"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A recorder holds a run's results, stores them, and tells how far it has come.
type recorder struct {
	run      store.Run // its ID is 0 until it is stored
	db       *store.Store
	observer project.Observer
	claim    io.Closer // keeps other commands from going on with the run, or forgetting it

	total           int             // results: one for each seed and repeat
	results, rivals []result.Result // in a race, each result has its rival at the same index
	stored          int             // how many of the results
	failed          int

	builds  []build.Program // the solver's, and in a race the rival's
	sources snapshot.Files  // of the solver; nil if they are not known
	keeper  *keeper         // nil until this command's first result

	began   time.Time // when this command's first job did
	earlier int       // results from before an interruption

	profile  probe.Profile // of a profiled run
	profiled int           // how many results it covers
}

// keys lists the results that the run needs on these seeds, each seed's repeats in a row.
func (rec *recorder) keys(seeds []contest.Seed) (keys []result.Key) {
	for _, seed := range seeds {
		for repeat := min(rec.run.Repeats, 1); repeat <= rec.run.Repeats; repeat++ {
			keys = append(keys, result.Key{Seed: seed, Repeat: repeat})
		}
	}
	return keys
}

// unit is what messages call one of the run's results.
func (rec *recorder) unit() string {
	if rec.run.Repeats > 0 {
		return "repeat"
	}
	return "seed"
}

// job returns the job that gives one of the run's results.
func (rec *recorder) job(key result.Key) dispatch.Job {
	job := dispatch.Job{Seed: key.Seed, Repeat: key.Repeat, Limit: rec.run.TimeLimit, Recorded: true, Probed: rec.run.Instrument != ""}
	if key.Repeat > 0 {
		job.Constants = params.Values{params.SeedName: float64(params.FixedSeed + key.Repeat - 1)}
	}
	return job
}

// begin is called as each job starts.
func (rec *recorder) begin() {
	if rec.began.IsZero() {
		rec.began = time.Now()
		rec.observer.Progress(rec.progress())
	}
}

func (rec *recorder) add(r result.Result) {
	rec.results = append(rec.results, r)
	if r.Verdict != result.OK {
		rec.failed++
	}
}

func (rec *recorder) progress() project.Progress {
	done := len(rec.results)
	progress := project.Progress{Runs: done + len(rec.rivals), Share: float64(done) / float64(rec.total)}
	if done > rec.earlier {
		progress.Left = time.Since(rec.began) / time.Duration(done-rec.earlier) * time.Duration(rec.total-done)
	}
	if rec.failed > 0 {
		progress.Status = fmt.Sprintf("%d failed", rec.failed)
	}
	return progress
}

// commit stores the run only with its first result, so that a run that fails at once takes no name from an earlier run.
func (rec *recorder) commit(finished bool) error {
	if rec.stored == len(rec.results) && (rec.stored == 0 || rec.run.Partial == !finished) {
		return nil
	}
	if rec.run.ID == 0 {
		if err := rec.db.Exclusively(rec.register); err != nil {
			return err
		}
	}
	fresh, rivals := rec.results[rec.stored:], rec.rivals[min(rec.stored, len(rec.rivals)):]
	if rec.keeper == nil {
		rec.keeper = newKeeper(rec)
	}
	rec.sumProfiles(fresh, false)
	rec.keeper.keep(fresh, rivals)
	r := rec.run
	r.Partial = !finished
	if err := rec.db.Record(&r, fresh, rivals); err != nil {
		return err
	}
	for i := range fresh {
		fresh[i] = fresh[i].WithoutOutput()
	}
	for i := range rivals {
		rivals[i] = rivals[i].WithoutOutput()
	}
	rec.run, rec.stored = r, len(rec.results)
	return nil
}

// register stores the run and claims it, before another command can take it for one that was cut short.
func (rec *recorder) register() error {
	r := rec.run
	displaced, err := rec.db.AddRun(&r)
	if err != nil {
		return err
	}
	if rec.run = r; displaced != "" {
		rec.observer.Notef("the earlier run named %s is now %s", r.Name, displaced)
	}
	_, err = rec.tryClaim(r.ID)
	return err
}

func (rec *recorder) tryClaim(id store.RunID) (bool, error) {
	claim, free, err := rec.db.ClaimRun(id)
	if free {
		rec.claim = claim
	}
	return free, err
}

func (rec *recorder) close() {
	if rec.claim != nil {
		rec.claim.Close()
	}
}
