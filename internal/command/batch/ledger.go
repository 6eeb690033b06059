package batch

import (
	"fmt"
	"io"
	"time"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
)

// A ledger holds a run's results, stores them, and tells how far it has come.
type ledger struct {
	run      store.Run // its ID is 0 until it is stored
	db       *store.Store
	observer project.Observer
	claim    io.Closer // keeps other commands from going on with the run, or forgetting it

	total           int             // seeds
	results, rivals []result.Result // in a race, each result has its rival at the same index
	stored          int             // how many of the results
	failed          int
	unkept          bool // some answers could not be kept, and the user knows

	began   time.Time // when this sitting's first job did
	earlier int       // results from other sittings
}

// begin is called as each job starts.
func (l *ledger) begin() {
	if l.began.IsZero() {
		l.began = time.Now()
		l.observer.Progress(l.progress())
	}
}

func (l *ledger) add(r result.Result) {
	l.results = append(l.results, r)
	if r.Verdict != result.OK {
		l.failed++
	}
}

func (l *ledger) progress() project.Progress {
	done := len(l.results)
	progress := project.Progress{Runs: done + len(l.rivals), Share: float64(done) / float64(l.total)}
	if done > l.earlier {
		progress.Left = time.Since(l.began) / time.Duration(done-l.earlier) * time.Duration(l.total-done)
	}
	if l.failed > 0 {
		progress.Status = fmt.Sprintf("%d failed", l.failed)
	}
	return progress
}

// commit stores the run only with its first result, so that a false start takes no name from an earlier run.
func (l *ledger) commit(finished bool) error {
	if l.stored == len(l.results) && (l.stored == 0 || l.run.Partial == !finished) {
		return nil
	}
	if l.run.ID == 0 {
		if err := l.db.Exclusively(l.enter); err != nil {
			return err
		}
	}
	fresh := l.results[l.stored:]
	if err := l.db.Keep(l.run.ID, fresh); err != nil && !l.unkept && l.db.Room > 0 {
		l.unkept = true
		l.observer.Notef("warning: not all answers and logs of %s are kept: %v", l.run.Name, err)
	}
	r := l.run
	r.Partial = !finished
	if err := l.db.Record(&r, fresh, l.rivals[min(l.stored, len(l.rivals)):]); err != nil {
		return err
	}
	for i := range fresh {
		fresh[i] = withoutOutput(fresh[i])
	}
	l.run, l.stored = r, len(l.results)
	return nil
}

// enter stores the run and claims it, before another command can take it for one that was cut short.
func (l *ledger) enter() error {
	r := l.run
	displaced, err := l.db.AddRun(&r)
	if err != nil {
		return err
	}
	if l.run = r; displaced != "" {
		l.observer.Notef("the earlier run named %s is now %s", r.Name, displaced)
	}
	_, err = l.tryClaim(r.ID)
	return err
}

func (l *ledger) tryClaim(id store.RunID) (bool, error) {
	claim, free, err := l.db.ClaimRun(id)
	if free {
		l.claim = claim
	}
	return free, err
}

func (l *ledger) close() {
	if l.claim != nil {
		l.claim.Close()
	}
}

// withoutOutput lets go of what a thousand results could fill the memory with.
func withoutOutput(r result.Result) result.Result {
	r.Answer, r.Log, r.Picture = nil, nil, nil
	return r
}
