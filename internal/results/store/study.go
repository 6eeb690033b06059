package store

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A StudyID numbers the studies of a store from one.
type StudyID int64

// Name returns what commands call the study.
func (id StudyID) Name() string {
	return fmt.Sprintf("study-%d", id)
}

// A Study is one search for better constants, and the race that validates what it found.
type Study struct {
	ID      StudyID
	Created time.Time
	Commit  string // as in Run
	Setup
	Seed       int64
	Budget     Budget
	Spent      Budget        // runs that were lost in flight count too
	Challenger params.Values // what the search found; nil until the race starts
	Outcome    *Outcome      // nil until the study ends
	RacedOn    bool          // it ended without a verdict, and its race went on with a larger budget
}

// A Setup is what the scores of a study depend on. A study can go on only while that stays the same.
type Setup struct {
	Program string        `json:"program"` // the hash of the tuning build
	Tools   string        `json:"tools"`   // the digests of the tests and the tools, as in Run.Problem
	Space   params.Space  `json:"space"`   // the parameters that are searched
	Start   params.Values `json:"start"`   // of every parameter, searched or held
	// Set are the parameters that the user gave other values than their Start, as their Defaults.
	// The search begins at those values, or holds them if they are not in its Space.
	Set       params.Space    `json:"set,omitempty"`
	Goal      contest.Goal    `json:"goal"`
	Scoring   contest.Scoring `json:"scoring"`
	TimeLimit time.Duration   `json:"time_limit"`
	Tests     string          `json:"tests,omitempty"` // the seeds, as --seeds takes them, if the user chose them
	// SearchLimit is the time limit of the search, if that is not the contest's, which the race always has.
	SearchLimit time.Duration `json:"search_limit,omitempty"`
}

// Varied returns the parameters in which the challenger may differ from the Start.
func (s Setup) Varied() params.Space {
	return slices.Concat(s.Space, s.Set.Without(s.Space))
}

// Origin returns the value of every parameter where the search begins.
func (s Setup) Origin() params.Values {
	values := make(params.Values, len(s.Start))
	maps.Copy(values, s.Start)
	maps.Copy(values, s.Set.Defaults())
	return values
}

// A Budget is an amount of solver runs and of wall-clock time. As a limit, 0 is none.
type Budget struct {
	Runs int
	Time time.Duration
}

// An Outcome is the result of a study's race.
type Outcome struct {
	Race stats.Comparison `json:"race"` // A is the start and B the challenger
	// Gain is the challenger's lead in points a seed, and Percent that as a percentage. Above zero is better.
	Gain    stats.Estimate `json:"gain"`
	Percent stats.Estimate `json:"percent"`
	Seeds   string         `json:"seeds"` // of the race, as --seeds takes them
	Adopted bool           `json:"adopted"`
	Reason  string         `json:"reason"` // why the challenger was adopted or not, as a clause
	// Undecided is set if the race may go on: a longer one could still prove the challenger.
	Undecided bool `json:"undecided,omitempty"`
	stats.Spread
}

// A Role is what a trial was for.
type Role string

// The roles.
const (
	Search     Role = "search"
	Defender   Role = "defender"   // the start values in the race
	Challenger Role = "challenger" // the search's answer in the race
)

// A Trial is one run of a study. Its answer and log are not kept.
type Trial struct {
	Number int // in the order of starting, from zero
	Role   Role
	Values params.Values // of the parameters that are searched
	result.Result
}

// A Step is what the search believed after some of its runs.
type Step struct {
	Runs   int           `json:"runs"`   // the trials that had ended
	Values params.Values `json:"values"` // its best guess, for the parameters that are searched
	Gain   float64       `json:"gain"`   // its own estimate of that guess's lead over the start, in percent
	// Importance is each parameter's share of how much the score varies around the guess.
	// The shares add up to 1, or are all 0 if nothing seems to matter.
	Importance map[string]float64 `json:"importance"`
	// Choices says, for each choice or switch, by how many percent each option seems worse than the best one.
	Choices map[string][]float64 `json:"choices,omitempty"`
	State   json.RawMessage      `json:"state,omitempty"` // what the search needs to go on
}

func (st *Study) columns() []any {
	return []any{&st.ID, asDate{&st.Created}, &st.Commit, asJSON{&st.Setup}, &st.Seed,
		&st.Budget.Runs, &st.Budget.Time, &st.Spent.Runs, &st.Spent.Time, asJSON{&st.Challenger}, asJSON{&st.Outcome}, &st.RacedOn}
}

func (t *Trial) columns() []any {
	return append([]any{&t.Number, &t.Role, asJSON{&t.Values}}, resultColumns(&t.Result)...)
}

// AddStudy stores st and sets its ID.
func (s *Store) AddStudy(st *Study) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		if err := tx.QueryRow("SELECT coalesce(max(id), 0) + 1 FROM studies").Scan(&st.ID); err != nil {
			return err
		}
		return insert(tx, "studies", st.columns())
	}))
}

// Claim reserves a study for this process until the claim is closed or the process ends.
// It reports false if another has it.
func (s *Store) Claim(id StudyID) (io.Closer, bool, error) {
	return s.claim(fmt.Sprintf("study-%d.lock", id))
}

// Advance stores how far a study has come together with its new trials and steps: all of it, or none.
func (s *Store) Advance(st *Study, trials []Trial, steps []Step) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		for _, t := range trials {
			if err := insert(tx, "trials", slices.Concat([]any{st.ID}, t.columns())); err != nil {
				return err
			}
		}
		for _, step := range steps {
			if _, err := tx.Exec("INSERT OR REPLACE INTO steps VALUES (?, ?, ?)", st.ID, step.Runs, asJSON{&step}); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`UPDATE studies SET budget_runs = ?, budget_time = ?, spent_runs = ?, spent_time = ?,
			challenger = ?, outcome = ?, raced_on = ? WHERE id = ?`, st.Budget.Runs, st.Budget.Time, st.Spent.Runs, st.Spent.Time,
			asJSON{&st.Challenger}, asJSON{&st.Outcome}, st.RacedOn, st.ID)
		return err
	}))
}

// Studies returns the studies, oldest first.
func (s *Store) Studies() ([]Study, error) {
	return list(s, (*Study).columns, "SELECT * FROM studies ORDER BY id")
}

// Trials returns a study's trials in the order in which they started.
func (s *Store) Trials(id StudyID) ([]Trial, error) {
	return list(s, (*Trial).columns, "SELECT number, role, constants, "+resultColumnNames+" FROM trials WHERE study = ? ORDER BY number", id)
}

// Steps returns the path of a study's search, in order.
func (s *Store) Steps(id StudyID) ([]Step, error) {
	columns := func(step *Step) []any { return []any{asJSON{step}} }
	return list(s, columns, "SELECT step FROM steps WHERE study = ? ORDER BY runs", id)
}
