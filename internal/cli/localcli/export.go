package localcli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/files/outfile"
	"quench/internal/project"
	"quench/internal/settings/contest"
)

// replayFlags are the flags that pick one seed of a stored run.
type replayFlags struct {
	run  string
	seed int64
}

func (f *replayFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.run, "run", "", "the `NAME` of a stored run (default the latest)")
	cmd.Flags().Int64Var(&f.seed, "seed", 0, "the seed `S` of that run")
}

// use opens the project and calls work with the seed.
func (f *replayFlags) use(cmd *cobra.Command, work func(*project.Project, *batch.Replay) error) error {
	if !cmd.Flags().Changed("seed") {
		return cli.Usagef("missing --seed S")
	}
	p, err := project.Open(".", newMeter(cmd))
	if err != nil {
		return err
	}
	defer p.Close()
	replay, err := batch.NewReplay(p, f.run, contest.Seed(f.seed))
	if err != nil {
		return err
	}
	return work(p, replay)
}

func exportCommand() *cobra.Command {
	var flags replayFlags
	var dir string
	cmd := &cobra.Command{
		Use:   "export --run NAME --seed S -o DIR",
		Short: "Write out one seed's test, answer and log, for debugging",
		Long: `Export writes the test of a stored run's seed S to DIR/S.in, the solver's answer to DIR/S.out,
and its standard error to DIR/S.log. If one of them cannot be had, it writes the others and fails.`,
		Example: `  quench export --run idea --seed 7 -o debug`,
		Args:    cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if dir == "" || dir == standardStream {
				return cli.Usagef("missing -o DIR, the folder for the three files")
			}
			base := filepath.Join(dir, fmt.Sprint(flags.seed))
			for _, ext := range []string{".in", ".out", ".log"} {
				if err := outfile.Check(base+ext, outfile.Data); err != nil {
					return cli.Usagef("%w", err)
				}
			}
			return flags.use(cmd, func(p *project.Project, replay *batch.Replay) error {
				if p.Config.Inputs != "" && sameFile(dir, p.Config.Path(p.Config.Inputs)) {
					return cli.Usagef("%s holds the contest's inputs, and the files would pass for tests; name another folder", dir)
				}
				return export(cmd, replay, base)
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVarP(&dir, "output", "o", "", "the folder `DIR` to write in")
	return cmd
}

func export(cmd *cobra.Command, replay *batch.Replay, base string) error {
	test, testErr := replay.Test(cmd.Context())
	if testErr == nil {
		testErr = writeOutput(cmd, base+".in", test)
	} else if errors.Is(testErr, batch.ErrNoTest) {
		fmt.Fprintln(cmd.ErrOrStderr(), testErr)
		testErr = nil
	}
	output, err := replay.Output()
	if err == nil {
		err = errors.Join(writeOutput(cmd, base+".out", output.Answer), writeOutput(cmd, base+".log", output.Log))
	}
	return errors.Join(testErr, err)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
