package localcli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/tune"
	"quench/internal/project"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

type tuneFlags struct {
	tune.Options
	machineFlags
	seed                      int64
	only, except, assignments []string
	asJSON                    bool
}

func tuneCommand() *cobra.Command {
	var flags tuneFlags
	cmd := &cobra.Command{
		Use:   "tune [--runs N] [--time 30m]",
		Short: "Find better constants, and adopt them if they win on fresh seeds",
		Long: `Tune searches the ranges in tuned/space.toml, starting from the current values, and then races
what it found against those values on fresh seeds. If the new values win, it writes
tuned/best.json and tuned/tuned.go. Otherwise it says so and changes nothing.

The budget covers the search and the race. After an interruption, the same command goes on.
If the solver, the space, the tests or the tools have changed, it starts a new study.
If the latest study proved nothing, the same command with a larger budget goes on with its race.`,
		Example: `  quench tune --runs 2000
  quench tune --time 30m --only 'Elastic*'
  quench tune --time 10m --time-limit 500ms
  quench tune --set Cooling=linear --except 'Beam*'
  quench tune --time 8h --listen 0.0.0.0:4222 --jobs 0`,
		Args:    cli.Args(),
		PreRunE: flags.check,
		RunE:    inProject(project.OpenToRun, flags.tune),
	}
	f := cmd.Flags()
	f.IntVar(&flags.Budget.Runs, "runs", 0, fmt.Sprintf("start the solver at most `N` times (default %d, unless --time is given)", tune.DefaultRuns))
	f.DurationVar(&flags.Budget.Time, "time", 0, "take at most this much `TIME`, such as 30m")
	f.Func("time-limit", "search with this `TIME` for one test, such as 500ms; the race has the contest's", parseInto(&flags.SearchLimit, parseTimeLimit))
	f.Int64Var(&flags.seed, "seed", 0, "the seed `S` of the study's own choices (default random)")
	f.StringSliceVar(&flags.only, "only", nil, "tune only the parameters that match these `PATTERNS`, and hold the rest")
	addSeedFlags(cmd, &flags.Seeds, &flags.Where, "fresh ones, or all of inputs")
	f.StringSliceVar(&flags.except, "except", nil, "hold the parameters that match these `PATTERNS`")
	f.StringArrayVar(&flags.assignments, "set", nil, "hold a constant at another value, as `NAME=VALUE`, or start there if --only names it; may be repeated")
	f.BoolVar(&flags.asJSON, "json", false, "print the outcome as JSON")
	flags.addCoordinator(cmd)
	return cmd
}

func (f *tuneFlags) check(cmd *cobra.Command, _ []string) (err error) {
	switch given := cmd.Flags().Changed; {
	case given("runs") && f.Budget.Runs < 1:
		return cli.Usagef("--runs %d leaves nothing to tune with; give some hundreds or more", f.Budget.Runs)
	case given("time") && f.Budget.Time <= 0:
		return cli.Usagef("--time %v leaves nothing to tune with; give a time such as 30m", f.Budget.Time)
	case given("only") && len(f.only) == 0:
		return cli.Usagef("--only is empty; give a name or a pattern such as 'Start*'")
	case given("except") && len(f.except) == 0:
		return cli.Usagef("--except is empty; give a name or a pattern such as 'Start*'")
	case given("seed"):
		f.Seed = &f.seed
	}
	f.Machines, err = f.machines()
	return err
}

func (f *tuneFlags) tune(cmd *cobra.Command, _ []string, p *project.Project, meter *meter) (err error) {
	if p.Params == nil {
		return params.ErrNoSpace
	}
	if err := f.chooseParameters(*p.Params, meter); err != nil {
		return err
	}
	study, err := tune.Tune(cmd.Context(), p, f.Options, meter)
	if meter.finish(); err != nil {
		return err
	}
	values := study.Start
	if study.Outcome.Adopted {
		values = study.Challenger
	}
	warnOfBounds(meter, f.Space.AtBounds(values), p.Params.Space, values)
	if f.asJSON {
		var found jsonValues
		if study.Challenger != nil {
			found = p.Params.Space.JSON(study.Challenger)
		}
		return printJSON(cmd.OutOrStdout(), studyJSON{jsonVersion, study.ID, study.Seed, study.Spent.Runs, study.Spent.Time.Seconds(),
			p.Params.Space.JSON(study.Start), found, study.Outcome})
	}
	source := cmp.Or(p.Config.Source, params.SourceFile)
	if p.Problem.Seeds() != nil || study.Tests != "" {
		return printStudy(cmd.OutOrStdout(), study, "input", source)
	}
	return printStudy(cmd.OutOrStdout(), study, "fresh seed", source)
}

// chooseParameters settles which of a copy of the project's parameters are searched, and which are set.
func (f *tuneFlags) chooseParameters(set params.Set, observer project.Observer) (err error) {
	current := set.Values
	if err := assign(&set, f.assignments, observer); err != nil {
		return err
	}
	for _, p := range set.Space {
		if p.Default = set.Values[p.Name]; p.Default != current[p.Name] {
			f.Set = append(f.Set, p)
		}
	}
	if f.Space, err = set.Space.Select(f.only); err != nil {
		return cli.Usagef("--only: %w", err)
	}
	patterns := slices.Clone(f.except)
	for _, assignment := range f.assignments {
		if name, _, _ := strings.Cut(assignment, "="); f.only == nil {
			patterns = append(patterns, name)
		}
	}
	if len(patterns) == 0 {
		return nil
	}
	held, err := set.Space.Select(patterns)
	if err != nil {
		return cli.Usagef("--except: %w", err)
	}
	if f.Space = f.Space.Without(held); len(f.Space) == 0 {
		return cli.Usagef("--except and --set leave nothing to tune; hold fewer parameters, or race the values with `run --against`")
	}
	return nil
}

// warnOfBounds names the first few of the parameters near a bound that matter under these values.
func warnOfBounds(observer project.Observer, near, whole params.Space, values params.Values) {
	const most = 12
	active := whole.Active(values)
	near = slices.DeleteFunc(near, func(p params.Param) bool { return !active[p.Name] })
	for _, p := range near[:min(len(near), most)] {
		observer.Notef("warning: %s = %s is at or near a bound of its range, %s to %s; a better value may lie beyond, so consider widening it in %s",
			p.Name, params.Format(values[p.Name]), params.Format(p.Min), params.Format(p.Max), params.SpaceFile)
	}
	if len(near) > most {
		observer.Notef("warning: the same holds for %d more", len(near)-most)
	}
}

// jsonValues are values as best.json holds them.
type jsonValues map[string]json.RawMessage

type studyJSON struct {
	Version  int           `json:"version"`
	Study    store.StudyID `json:"study"`
	Seed     int64         `json:"study_seed"`
	Runs     int           `json:"runs"`
	Seconds  float64       `json:"time_seconds"`
	Previous jsonValues    `json:"previous"`
	Found    jsonValues    `json:"found"`
	*store.Outcome
}

// printStudy tells the outcome of a study. Raced is what each pair of its race ran on.
func printStudy(w io.Writer, study *store.Study, raced, source string) error {
	o := study.Outcome
	if study.Challenger != nil {
		table := newTable(w)
		fmt.Fprintln(table, "parameter\tbefore\tfound")
		for _, p := range study.Varied() {
			fmt.Fprintf(table, "%s\t%s\t%s\n", p.Name, p.Show(study.Start[p.Name]), p.Show(study.Challenger[p.Name]))
		}
		fmt.Fprintln(table)
		table.Flush()
	}
	fmt.Fprintf(w, "study %d took %s and %v\n", study.ID, counted(study.Spent.Runs, "run"), study.Spent.Time.Round(100*time.Millisecond))
	if study.SearchLimit != 0 {
		fmt.Fprintf(w, "the search had a time limit of %v, and the race the contest's %v\n", study.SearchLimit, study.TimeLimit)
	}
	if seeds, _ := contest.ParseSeeds(o.Seeds); len(seeds) < o.Race.Pairs { // few inputs are run again and again
		fmt.Fprintf(w, "race on %s, in %s: %s\n", counted(len(seeds), raced), counted(o.Race.Pairs, "pair"), winsAndLosses(o.Race))
	} else if o.Race.Pairs > 0 {
		fmt.Fprintf(w, "race on %s: %s\n", counted(o.Race.Pairs, raced), winsAndLosses(o.Race))
	}
	label, action := "difference", "nothing is changed"
	if o.Adopted {
		label, action = "gain", "wrote "+params.BestFile+" and "+source
	}
	if o.Race.MeanA != 0 {
		fmt.Fprintf(w, "%s %s\n", label, withInterval(o.Percent, signedPercent))
	} else if o.Gain.N > 0 {
		fmt.Fprintf(w, "%s %s a seed\n", label, withInterval(o.Gain, signedFigure))
	}
	printSpread(w, o.Spread, stats.NewScale(study.Goal, study.Scoring).Goal().Sign())
	_, err := fmt.Fprintf(w, "%s: %s\n", o.Reason, action)
	if o.Undecided {
		_, err = fmt.Fprintf(w, "the same command with a larger budget races on; `run --set-from %[1]s` tries the values, and `adopt %[1]s` takes them unproven\n", study.ID.Name())
	}
	return err
}
