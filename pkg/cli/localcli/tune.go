package localcli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"quench/pkg/cli"
	"quench/pkg/params"
	"quench/pkg/project"
	"quench/pkg/store"
	"quench/pkg/tune"
)

type tuneFlags struct {
	machineFlags
	budget store.Budget
	seed   int64
	only   []string
	asJSON bool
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
If the solver or the space has changed, it starts a new study.`,
		Example: `  quench tune --runs 2000
  quench tune --time 30m --only 'Elastic*'
  quench tune --time 8h --listen 0.0.0.0:4222 --jobs 0`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error { return flags.tune(cmd) },
	}
	f := cmd.Flags()
	f.IntVar(&flags.budget.Runs, "runs", 0, fmt.Sprintf("start the solver at most `N` times (default %d, unless --time is given)", tune.DefaultRuns))
	f.DurationVar(&flags.budget.Time, "time", 0, "take at most this much `TIME`, such as 30m")
	f.Int64Var(&flags.seed, "seed", 0, "the seed `S` of the study's own choices (default random)")
	f.StringSliceVar(&flags.only, "only", nil, "tune only the parameters that match these `PATTERNS`, and hold the rest")
	f.BoolVar(&flags.asJSON, "json", false, "print the outcome as JSON")
	flags.addCoordinator(cmd)
	return cmd
}

func (f *tuneFlags) options(cmd *cobra.Command) (opt tune.Options, err error) {
	switch given := cmd.Flags().Changed; {
	case given("runs") && f.budget.Runs < 1:
		return opt, cli.Usagef("--runs %d leaves nothing to tune with; give some hundreds or more", f.budget.Runs)
	case given("time") && f.budget.Time <= 0:
		return opt, cli.Usagef("--time %v leaves nothing to tune with; give a time such as 30m", f.budget.Time)
	case given("only") && len(f.only) == 0:
		return opt, cli.Usagef("--only is empty; give a name or a pattern such as 'Start*'")
	case given("seed"):
		opt.Seed = &f.seed
	}
	opt.Budget = f.budget
	opt.Machines, err = f.machines()
	return opt, err
}

func (f *tuneFlags) tune(cmd *cobra.Command) error {
	opt, err := f.options(cmd)
	if err != nil {
		return err
	}
	meter := newMeter(cmd)
	p, err := project.Open(".", meter)
	if err != nil {
		return err
	}
	defer p.Close()
	if p.Params == nil {
		return params.ErrNoSpace
	}
	if opt.Space, err = p.Params.Space.Select(f.only); err != nil {
		return cli.Usagef("--only: %w", err)
	}
	study, err := tune.Tune(cmd.Context(), p, opt, meter)
	if meter.finish(); err != nil {
		return err
	}
	values := study.Start
	if study.Outcome.Adopted {
		values = study.Challenger
	}
	for _, param := range tune.AtBounds(study.Space, values) {
		meter.Notef("warning: %s = %s is at or near a bound of its range, %s to %s; a better value may lie beyond, so consider widening it in %s",
			param.Name, params.Format(values[param.Name]), params.Format(param.Min), params.Format(param.Max), params.SpaceFile)
	}
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), studyJSON{jsonVersion, study.ID, study.Seed, study.Spent.Runs, study.Spent.Time.Seconds(),
			study.Start, study.Challenger, study.Outcome})
	}
	return printStudy(cmd.OutOrStdout(), study)
}

type studyJSON struct {
	Version  int           `json:"version"`
	Study    store.StudyID `json:"study"`
	Seed     int64         `json:"study_seed"`
	Runs     int           `json:"runs"`
	Seconds  float64       `json:"time_seconds"`
	Previous params.Values `json:"previous"`
	Found    params.Values `json:"found"`
	*store.Outcome
}

func printStudy(w io.Writer, study *store.Study) error {
	o := study.Outcome
	if study.Challenger != nil {
		table := newTable(w)
		fmt.Fprintln(table, "parameter\tbefore\tfound")
		for _, p := range study.Space {
			fmt.Fprintf(table, "%s\t%s\t%s\n", p.Name, params.Format(study.Start[p.Name]), params.Format(study.Challenger[p.Name]))
		}
		fmt.Fprintln(table)
		table.Flush()
	}
	fmt.Fprintf(w, "study %d took %s and %v\n", study.ID, counted(study.Spent.Runs, "run"), study.Spent.Time.Round(100*time.Millisecond))
	if o.Race.Pairs > 0 {
		fmt.Fprintf(w, "race on %s: %s\n", counted(o.Race.Pairs, "fresh seed"), winsAndLosses(o.Race))
	}
	label, action := "difference", "nothing is changed"
	if o.Adopted {
		label, action = "gain", "wrote "+params.BestFile+" and "+params.SourceFile
	}
	if o.Race.MeanA != 0 {
		fmt.Fprintf(w, "%s %s\n", label, withInterval(o.Percent, signedPercent))
	} else if o.Gain.N > 0 {
		fmt.Fprintf(w, "%s %s a seed\n", label, withInterval(o.Gain, signedFigure))
	}
	_, err := fmt.Fprintf(w, "%s: %s\n", o.Reason, action)
	return err
}
