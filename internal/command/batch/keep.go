package batch

import (
	"strings"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// A keeper keeps a stored run's files, and tells what is not kept. That fails no run, which is of use without them.
type keeper struct {
	files    *store.Keeper
	name     string
	observer project.Observer

	toldOfAnswers, toldOfLogs bool
}

// newKeeper keeps the sources and the builds that the recorder's run refers to. The run must be stored already.
func newKeeper(rec *recorder) *keeper {
	for _, program := range rec.builds {
		if err := rec.db.KeepBuild(program.Path); err != nil {
			rec.observer.Notef("warning: the build is not kept, so no run can be against this one: %v", err)
		}
	}
	if err := rec.db.KeepSources(rec.run.ID, rec.sources); err != nil {
		rec.observer.Notef("warning: this run's sources are not kept, so it cannot be packed later: %v", err)
	}
	return &keeper{files: rec.db.Keeper(rec.run.ID, rec.total), name: rec.run.Name, observer: rec.observer, toldOfAnswers: rec.db.Room == 0}
}

func (k *keeper) keep(results, rivals []result.Result) {
	evicted, err := k.files.Keep(results, rivals...)
	if evicted.Answers != nil {
		k.observer.Notef("to stay within the disk_limit of %s, the answers of %s are removed", contest.File, strings.Join(evicted.Answers, ", "))
	}
	if evicted.OwnLogs && !k.toldOfLogs {
		k.toldOfLogs = true
		k.observer.Notef("warning: not all logs of %s are kept, since answers come first within the disk_limit of %s", k.name, contest.File)
	}
	if err != nil && !k.toldOfAnswers {
		k.toldOfAnswers = true
		k.observer.Notef("warning: not all answers and logs of %s are kept: %v", k.name, err)
	}
}
