package serve

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"quench/internal/pages/report"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

const noRuns empty = "There are no runs yet. `quench run --seeds 1-20` makes one, and it will show here."

// A runsScreen is what runs.html shows.
type runsScreen struct {
	report.Overview
	Goal      contest.Goal
	Scoring   contest.Scoring
	TimeLimit time.Duration
	ByRank    bool
	Unranked  []store.Run   // those that are not on the scoreboard
	Studies   []store.Study // the latest first
}

func (r *request) runs() (any, error) {
	board, err := r.scoreboard()
	if err != nil {
		return nil, err
	}
	s := runsScreen{
		Overview: report.NewOverview(board, r.Problem), Goal: r.Problem.Goal, Scoring: r.Config.Scoring, TimeLimit: r.Config.TimeLimit,
		ByRank:   r.Query.Get("order") == "rank",
		Unranked: slices.DeleteFunc(slices.Clone(r.stored), func(run store.Run) bool { return entryOf(board, run.ID) != nil }),
	}
	s.Studies, err = r.Store.Studies()
	slices.Reverse(s.Studies)
	return s, err
}

// planned returns how many seeds an unfinished run set out to run. It is 0 for any other, or if the run does not say.
func planned(run store.Run) int {
	if !run.Partial {
		return 0
	}
	seeds, _ := contest.ParseSeeds(run.Seeds)
	return len(seeds)
}

// A studyScreen is what study.html shows.
type studyScreen struct {
	Shown   report.Study
	Studies []store.Study // the latest first
}

func (r *request) study() (any, error) {
	studies, err := r.Store.Studies()
	if len(studies) == 0 {
		return nil, cmp.Or[error](err, empty("There are no studies yet. `quench tune` starts one, and it will show here."))
	}
	slices.Reverse(studies)
	if !r.Query.Has("id") {
		return nil, redirect(r.With("id", studies[0].ID))
	}
	i := slices.IndexFunc(studies, func(s store.Study) bool { return fmt.Sprint(s.ID) == r.Query.Get("id") })
	if i < 0 {
		return nil, missing{fmt.Errorf("there is no study number %q", r.Query.Get("id"))}
	}
	study, err := r.History().Study(studies[i])
	if err != nil {
		return nil, err
	}
	return studyScreen{report.NewStudy(study), studies}, nil
}
