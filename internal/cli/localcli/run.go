package localcli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/command/tune"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/settings/params"
)

type runFlags struct {
	batch.Options
	machineFlags
	setFrom                          string
	assignments                      []string
	resume, profile, observe, asJSON bool
}

func runCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "run [--seeds 1-20] [--name NAME] [--against NAME]",
		Short: "Run the solver on many seeds, and store the results",
		Long: `Run builds the solver once, with the tuned constants, and runs it on each seed's test file.
Each run is ok, invalid, late or crashed, or has passed its memory-limit or output-limit.
The results are stored under .quench/, for compare, serve and report.
So are the build, and the latest 500 MB of answers and standard error, or as much
as disk_limit in contest.toml says. It exits with 0 once every seed has a verdict, whatever it is.

With --against it says whether the solver is better than it was in an earlier run. The two builds
take turns on each seed, in a random order, and it stops once the verdict is settled; --seeds is the
most that it may use. Equal solvers get a verdict at most 1 time in 20.

With --set or --set-from it tries other values for constants in tuned/space.toml, and changes no file.
Nor does --time-limit, which sets tuned.TimeLimit and the cut-off for this run alone.

With --observe it shows what each annealing and beam search did, and advises on temperatures and moves.

A run that was interrupted goes on with the same command, or with --resume.`,
		Example: `  quench run --seeds 1-20 --name base
  quench run --against base --name idea --note "cool more slowly"
  quench run --against base --set Cooling=linear --set StartTemp=40
  quench run --against base --set-from study-3
  quench run --seeds 1-100 --time-limit 200ms
  quench run --seeds 1-10 --repeat 5
  quench run --seeds 1-5,9 --jobs 1 --json
  quench run --seeds 1-1000 --listen 0.0.0.0:4222
  quench run --seeds @tools/seeds.txt --where 'N >= 8 && N < 10'
  quench run --failed base
  quench run --seeds 1-5 --profile
  quench run --seeds 1-10 --observe
  quench run --resume`,
		Args: func(cmd *cobra.Command, args []string) error {
			if flags.resume && flags.Name == "" && len(args) > 0 {
				flags.Name, args = args[0], args[1:]
			}
			return cli.Args()(cmd, args)
		},
		PreRunE: flags.check,
		RunE:    inProject(project.OpenToRun, flags.run),
	}
	f := cmd.Flags()
	addSeedFlags(cmd, &flags.Seeds, &flags.Where, fmt.Sprintf("1-%d, 1-%d with --against, or all of inputs", batch.DefaultSeeds, batch.DefaultRaceSeeds))
	f.Func("failed", "take the seeds that the stored run `NAME` failed", parseInto(&flags.Failed, notBlank))
	f.StringVar(&flags.Name, "name", "", "the `NAME` to store the run under (default run-N)")
	f.StringVar(&flags.Note, "note", "", "a `TEXT` to label the run with")
	f.StringVar(&flags.Against, "against", "", "race the build of the stored run `NAME` until it is clear which is better")
	f.StringArrayVar(&flags.assignments, "set", nil, "give a constant another value in this run, as `NAME=VALUE`; may be repeated")
	f.StringVar(&flags.setFrom, "set-from", "", "take the constants of `NAME` in this run: study-N or a stored run")
	f.IntVar(&flags.Repeats, "repeat", 1, "run each test `N` times, each with another tuned.Seed, and show what luck costs")
	f.Func("time-limit", "the solver's `TIME` for one test in this run alone, such as 500ms (default the contest's)", parseInto(&flags.TimeLimit, parseTimeLimit))
	f.BoolVar(&flags.resume, "resume", false, "go on with the latest interrupted run, or the one of --name, with the build that it had")
	f.BoolVar(&flags.profile, "profile", false, "print the hottest functions, and keep a file for go tool pprof; such a run counts in no verdict")
	f.BoolVar(&flags.observe, "observe", false, "record the annealings and beam searches, and advise on temperatures; such a run counts in no verdict")
	f.BoolVar(&flags.asJSON, "json", false, "print the results as JSON")
	flags.addCoordinator(cmd)
	return cmd
}

func (f *runFlags) check(cmd *cobra.Command, _ []string) (err error) {
	switch given := cmd.Flags().Changed; {
	case f.resume && (given("seeds") || given("against")):
		return cli.Usagef("--resume goes on as the run began, so it takes neither --seeds nor --against")
	case f.resume && (given("where") || given("failed")):
		return cli.Usagef("--resume goes on with the seeds that the run had; leave out --where and --failed")
	case f.resume && (given("set") || given("set-from")):
		return cli.Usagef("--resume goes on with the constants that the run had; leave out --set and --set-from")
	case f.resume && f.profile:
		return cli.Usagef("--resume goes on with the build that the run had; leave out --profile")
	case f.observe && (f.resume || f.profile || given("against") || given("repeat")):
		return cli.Usagef("an observed run is a build of its own, and slower; --observe takes none of --against, --profile, --repeat and --resume")
	case f.profile && given("against"):
		return cli.Usagef("a profiled run is slower, so it cannot race; give --profile or --against")
	case f.resume && (given("time-limit") || given("repeat")):
		return cli.Usagef("--resume goes on with the time limit and the repeats that the run had; leave out --time-limit and --repeat")
	case f.Repeats < 1:
		return cli.Usagef("--repeat %d would run nothing; give 2 or more", f.Repeats)
	case given("against") && f.Against == "":
		return cli.Usagef("--against needs the name of a stored run; `runs` lists them")
	}
	if f.profile {
		f.Instrument = result.Profiled
	} else if f.observe {
		f.Instrument = result.Observed
	}
	f.Machines, err = f.machines()
	return err
}

func (f *runFlags) run(cmd *cobra.Command, _ []string, p *project.Project, meter *meter) error {
	if cmd.Flags().Changed("set-from") {
		assignments, err := tune.StoredValues(p, f.setFrom, meter)
		if err != nil {
			return err
		}
		if _, err := p.Params.Assign(assignments); err != nil {
			return fmt.Errorf("the values of %s no longer fit: %w", f.setFrom, err)
		}
		f.Note = strings.TrimPrefix(f.Note+"; values of "+f.setFrom, "; ")
	}
	if cmd.Flags().Changed("set") {
		if err := assign(p.Params, f.assignments, meter); err != nil {
			return err
		}
		f.Note = strings.TrimPrefix(f.Note+"; "+strings.Join(f.assignments, " "), "; ")
	}
	start := batch.Run
	if f.resume {
		start = batch.Resume
	}
	outcome, err := start(cmd.Context(), p, f.Options, meter)
	if meter.finish(); err != nil {
		return err
	}
	return printOutcome(cmd, p, outcome, f.asJSON, meter)
}

func printOutcome(cmd *cobra.Command, p *project.Project, outcome *batch.Outcome, asJSON bool, meter *meter) error {
	defer warnOfCaveats(outcome, meter) // last, or a long table would push them off the screen
	if asJSON {
		return printJSON(cmd.OutOrStdout(), newRunJSON(p, outcome))
	}
	defer printObservation(cmd.OutOrStdout(), outcome)
	defer printProfile(cmd.OutOrStdout(), outcome.Profile)
	return printRun(cmd.OutOrStdout(), outcome)
}

func warnOfCaveats(outcome *batch.Outcome, meter *meter) {
	for _, caveat := range outcome.Caveats {
		meter.Notef("warning: %s", caveat)
	}
}

// assign changes constants as --set says, and writes no file.
func assign(set *params.Set, assignments []string, observer project.Observer) error {
	if set == nil {
		return params.ErrNoSpace
	}
	warnings, err := set.Assign(assignments)
	if err != nil {
		return cli.Usagef("--set: %w", err)
	}
	for _, warning := range warnings {
		observer.Notef("warning: --set: %s", warning)
	}
	return nil
}
