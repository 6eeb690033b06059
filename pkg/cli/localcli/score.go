package localcli

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"quench/internal/textfile"
	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/scluster"
)

const (
	sclusterName = "scluster"
	// provisionalCases is how many cases of a file SCLUSTER's scoreboard counted during the contest.
	provisionalCases = 12
)

func scoreCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "score IN OUT",
		Short: "Score an answer, or say why it is invalid",
		Long: `Score rates the answer OUT to the test IN, with the scorer that contest.toml names.
The last line ends with the total. An invalid answer gets exit 1 and its cause.
Either file may be -, for standard input.

For SCLUSTER, which is also the problem outside a contest project, it first prints each case's
N, K, 1000·A, 10·B and cost, and then the subtotal of the first 12 cases.`,
		Example: `  quench score 1.in 1.out
  go run ./cmd/solver < 1.in | quench score 1.in -`,
		Args: cli.Args("IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			in, out, err := readPair(cmd, args)
			if err != nil {
				return err
			}
			name, p, err := nearestProblem()
			if err != nil {
				return err
			}
			defer p.Close()
			if name == sclusterName {
				return scoreByCase(cmd.OutOrStdout(), in, out)
			}
			score, err := p.Score(cmd.Context(), textfile.DecodeMarked(in.data), textfile.DecodeMarked(out.data))
			if _, invalid := errors.AsType[*contest.InvalidError](err); invalid {
				return out.blame(err)
			} else if err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), "total", strconv.FormatFloat(score.Total, 'f', -1, 64))
			return err
		},
	}
}

func scoreByCase(w io.Writer, in, out namedFile) error {
	cases, err := scluster.ParseCases(in.data)
	if err != nil {
		return in.blame(err)
	}
	answers, err := scluster.ParseAnswers(cases, out.data)
	if err != nil {
		return out.blame(err)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "case\tN\tK\t1000·A\t10·B\tcost\t")
	var subtotal, total float64
	for i, c := range cases {
		cost := c.Cost(answers[i])
		fmt.Fprintf(table, "%d\t%d\t%d\t%.3f\t%.3f\t%.3f\t\n", i+1, c.N, c.K(), cost.Move, cost.Contact, cost.Total())
		if total += cost.Total(); i < provisionalCases {
			subtotal = total
		}
	}
	fmt.Fprintf(table, "first %d\t\t\t\t\t%.3f\t\n", provisionalCases, subtotal)
	fmt.Fprintf(table, "total\t\t\t\t\t%.3f\t\n", total)
	return table.Flush()
}
