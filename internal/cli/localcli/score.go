package localcli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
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
			_, p, err := nearestProblem(cmd)
			if err != nil {
				return err
			}
			defer p.Close()
			card, err := p.Scorecard(cmd.Context(), textfile.DecodeMarked(in.data), textfile.DecodeMarked(out.data))
			if err != nil {
				return nameFaultyFile(err, in, out)
			}
			if suspects := p.Suspects([]result.Result{{Verdict: result.OK, Score: card.Total}}); suspects != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", result.SuspectWarning(suspects))
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), card.Text)
			return err
		},
	}
}

// nameFaultyFile puts the name of the test or of the answer before an error that is about it.
func nameFaultyFile(err error, in, out namedFile) error {
	if faulty, ok := errors.AsType[*contest.TestError](err); ok {
		return in.blame(errors.New(faulty.Reason))
	}
	if _, invalid := errors.AsType[*contest.InvalidError](err); invalid {
		return out.blame(err)
	}
	return err
}
