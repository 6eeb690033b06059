package localcli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/files/textfile"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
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
			config, p, err := nearestProblem(cmd)
			if err != nil {
				return err
			}
			defer p.Close()
			if config.Problem == sclusterName {
				return scoreByCase(cmd.OutOrStdout(), in, out)
			}
			score, err := p.Score(cmd.Context(), textfile.DecodeMarked(in.data), textfile.DecodeMarked(out.data))
			if _, invalid := errors.AsType[*contest.InvalidError](err); invalid {
				return out.blame(err)
			} else if err != nil {
				return err
			}
			if suspects := p.Suspects([]result.Result{{Verdict: result.OK, Score: score.Total}}); suspects != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", problem.SuspectWarning(suspects))
			}
			return printScore(cmd.OutOrStdout(), score)
		},
	}
}

// printScore prints the cases that a scorer has reported, if any, and the total.
func printScore(w io.Writer, score contest.Score) error {
	inFull := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	var text strings.Builder
	for i, c := range score.Cases {
		fmt.Fprintf(&text, "case %d: %s", i+1, inFull(c.Score))
		for _, name := range slices.Sorted(maps.Keys(c.Features)) {
			fmt.Fprintf(&text, ", %s = %s", printable(name), inFull(c.Features[name]))
		}
		text.WriteByte('\n')
	}
	_, err := fmt.Fprintf(w, "%stotal %s\n", &text, inFull(score.Total))
	return err
}

func scoreByCase(w io.Writer, in, out namedFile) error {
	cases, err := scluster.ParseCases(textfile.Decode(in.data))
	if err != nil {
		return in.blame(err)
	}
	answers, err := scluster.ParseAnswers(cases, textfile.Decode(out.data))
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
