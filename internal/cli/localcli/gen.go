package localcli

import (
	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/settings/contest"
)

func genCommand() *cobra.Command {
	var seed contest.Seed
	var output string
	cmd := &cobra.Command{
		Use:   "gen --seed S",
		Short: "Print the test file of a seed",
		Long: `Gen prints one test file, from the generator or the folder of inputs that contest.toml names.
Outside a contest project it makes a SCLUSTER file, the same on every machine.`,
		Example: `  quench gen --seed 1 > 1.in
  quench gen --seed 2 -o tests/2.in`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("seed") {
				return cli.Usagef("missing --seed S")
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
			test, err := p.Generate(cmd.Context(), seed)
			if err != nil {
				return err
			}
			return writeOutput(cmd, output, test)
		},
	}
	cmd.Flags().Func("seed", "the seed `S`, a whole number from 0 up", parseInto(&seed, contest.ParseSeed))
	cmd.Flags().StringVarP(&output, "output", "o", standardStream, "the `FILE` to write")
	addForceFlag(cmd)
	return cmd
}
