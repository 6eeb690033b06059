package localcli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/problem"
	"quench/internal/settings/contest"
)

func genCommand() *cobra.Command {
	var seed, output string
	cmd := &cobra.Command{
		Use:   "gen --seed S",
		Short: "Print the test file of a seed",
		Long: `Gen prints one test file, from the generator or the folder of inputs that contest.toml names.
Outside a contest project it makes a SCLUSTER file, the same on every machine.`,
		Example: `  quench gen --seed 1 > 1.in
  quench gen --seed 2 -o tests/2.in`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			seeds, err := contest.ParseSeeds(seed)
			switch {
			case seed == "":
				return cli.Usagef("missing --seed S")
			case err != nil && strings.Trim(seed, "0123456789") == "":
				return cli.Usagef("--seed %w", err)
			case err != nil || len(seeds) != 1:
				return cli.Usagef("--seed %q is not a whole number from 0 up", seed)
			}
			if err := checkOutput(cmd, output); err != nil {
				return err
			}
			config, p, err := nearestProblem(cmd)
			if err != nil {
				return err
			}
			defer p.Close()
			if config.TesterMakesTests() {
				return config.Fault("tester", "the tester makes its own tests and does not show them, so there is none to print")
			}
			test, err := p.Generate(cmd.Context(), seeds[0])
			if err != nil {
				return err
			}
			return writeOutput(cmd, output, test)
		},
	}
	cmd.Flags().StringVar(&seed, "seed", "", "the seed `S`, a whole number from 0 up")
	cmd.Flags().StringVarP(&output, "output", "o", standardStream, "the `FILE` to write")
	addForceFlag(cmd)
	return cmd
}

// nearestProblem opens the problem of the project around the current folder, or else the default one.
func nearestProblem(cmd *cobra.Command) (*contest.Config, *problem.Problem, error) {
	config, err := contest.Find(".")
	if errors.Is(err, contest.ErrNotFound) {
		return new(contest.Config), problem.Default(), nil
	} else if err != nil {
		return nil, nil, err
	}
	p, err := problem.Open(config)
	if err != nil {
		return nil, nil, err
	}
	p.Notify(func(format string, args ...any) {
		fmt.Fprintln(cmd.ErrOrStderr(), printable(fmt.Sprintf(format, args...)))
	})
	return config, p, nil
}
