package localcli

import (
	"fmt"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/problem/scoretable"
	"quench/internal/project"
)

func importCommand() *cobra.Command {
	var format scoretable.Options
	var note string
	cmd := &cobra.Command{
		Use:   "import NAME FILE",
		Short: "Store a table of seeds and scores as a run to compare with",
		Long: `Import reads a table with tabs, semicolons, commas or spaces between its cells; - is standard input.
It takes the columns called seed (or test, or case) and score, or the only two that there are.
A failed run has a verdict, such as invalid or TLE, in place of its score.

You vouch that the scores are from this contest's tests, scorer and time limit, on a machine
as fast as yours. They count among each seed's best and in the ranks, until you forget the run.`,
		Example: `  quench import record record.tsv
  quench compare record base
  quench import friend sheet.csv --score-column "beam search" --decimal ,`,
		Args: cli.Args("NAME", "FILE"),
		RunE: inProject(project.Open, func(cmd *cobra.Command, args []string, p *project.Project, meter *meter) error {
			if mark := format.Decimal; mark != "" && mark != "." && mark != "," {
				return cli.Usagef(`--decimal is "." or ",", not %q`, mark)
			}
			file, err := readNamed(cmd, args[1])
			if err != nil {
				return err
			}
			format.Inputs = p.Problem.Files()
			results, err := scoretable.Read(file.name, file.data, format)
			if err != nil {
				return err
			}
			outcome, err := batch.Import(p, batch.Options{Name: args[0], Note: note}, file.name, results, meter)
			if err != nil {
				return err
			}
			defer warnOfCaveats(outcome, meter)
			fmt.Fprintln(cmd.OutOrStdout(), headline(outcome))
			return printTotal(cmd.OutOrStdout(), outcome)
		}),
	}
	f := cmd.Flags()
	f.StringVar(&note, "note", "", "a `TEXT` to label the run with")
	f.StringVar(&format.SeedColumn, "seed-column", "", "the `COLUMN` of the seeds, by its name or its number from 1")
	f.StringVar(&format.ScoreColumn, "score-column", "", "the `COLUMN` of the scores, likewise")
	f.StringVar(&format.Decimal, "decimal", "", "the decimal `MARK`, . or , for a table in which 12,345 could be either")
	return cmd
}
