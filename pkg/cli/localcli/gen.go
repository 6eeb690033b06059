package localcli

import (
	"errors"

	"github.com/spf13/cobra"

	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/problem"
)

func genCommand() *cobra.Command {
	var seed, output string
	cmd := &cobra.Command{
		Use:   "gen --seed S",
		Short: "Print the test file of a seed",
		Long: `Gen prints one test file, made by the generator that contest.toml names.
Outside a contest project it makes a SCLUSTER file, the same on every machine.`,
		Example: `  quench gen --seed 1 > 1.in
  quench gen --seed 2 -o tests/2.in`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			seeds, err := contest.ParseSeeds(seed)
			switch {
			case seed == "":
				return cli.Usagef("missing --seed S")
			case err != nil || len(seeds) != 1:
				return cli.Usagef("--seed %q is not a whole number from 0 up", seed)
			}
			if err := checkOutput(output); err != nil {
				return err
			}
			_, p, err := nearestProblem()
			if err != nil {
				return err
			}
			test, err := p.Generate(cmd.Context(), seeds[0])
			p.Close() // now, since writing to a closed pipe ends the process
			if err != nil {
				return err
			}
			return writeOutput(cmd, output, test)
		},
	}
	cmd.Flags().StringVar(&seed, "seed", "", "the seed `S`, a whole number from 0 up")
	cmd.Flags().StringVarP(&output, "output", "o", standardStream, "the `FILE` to write")
	return cmd
}

// nearestProblem opens the problem of the project around the current folder, or else SCLUSTER.
func nearestProblem() (name string, p *problem.Problem, err error) {
	config, err := contest.Find(".")
	if errors.Is(err, contest.ErrNotFound) {
		return sclusterName, problem.SCLUSTER(), nil
	} else if err != nil {
		return "", nil, err
	}
	p, err = problem.Open(config)
	return config.Problem, p, err
}
