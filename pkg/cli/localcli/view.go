package localcli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quench/pkg/cli"
	"quench/pkg/scluster"
	"quench/pkg/view"
)

func viewCommand() *cobra.Command {
	var output string
	var number int
	cmd := &cobra.Command{
		Use:   "view IN OUT -o FILE",
		Short: "Draw SCLUSTER answers as a page or a picture",
		Long: `View draws the answers in OUT to the SCLUSTER test IN as one HTML page, which opens offline.
Pick a case, point at an individual for its cost, and slide from the start to the end.
If FILE ends in .svg, it gets a picture of one case instead.

An invalid answer is drawn with its fault marked, which counts as success.`,
		Example: `  quench view 1.in 1.out -o 1.html
  quench view 1.in 1.out --case 7 -o 7.svg`,
		Args: cli.Args("IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkOutput(output, args...); err != nil {
				return err
			}
			in, out, err := readPair(cmd, args)
			if err != nil {
				return err
			}
			cases, err := scluster.ParseCases(in.data)
			if err != nil {
				return fmt.Errorf("%w\nview needs a SCLUSTER test as its first file", in.blame(err))
			}
			drawing := view.New(out.name, cases, out.data)
			picture := strings.EqualFold(filepath.Ext(output), ".svg")
			var data []byte
			switch {
			case cmd.Flags().Changed("case") && (number < 1 || number > len(cases)):
				return cli.Usagef("%s has no case %d; --case must be from 1 to %d", in.name, number, len(cases))
			case picture && number == 0 && len(cases) > 1:
				return cli.Usagef("a picture shows one case; add --case, from 1 to %d", len(cases))
			case picture:
				data, err = drawing.SVG(max(number, 1))
			default:
				data, err = drawing.HTML(number)
			}
			if err != nil {
				return err
			}
			if _, fault := scluster.ParseAnswers(cases, out.data); fault != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", out.blame(fault))
			}
			return writeOutput(cmd, output, data)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write: a page, or a picture if it ends in .svg")
	cmd.Flags().IntVar(&number, "case", 0, "the case `N` to draw, or at which the page opens, counted from 1")
	return cmd
}
