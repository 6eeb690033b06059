package localcli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/files/textfile"
	"quench/internal/pages/view"
	"quench/internal/project"
	"quench/internal/settings/contest"
)

// A viewer is one call of view.
type viewer struct {
	cmd    *cobra.Command
	output string
	number int // of the case to draw, or 0
}

func viewCommand() *cobra.Command {
	var v viewer
	var flags replayFlags
	stored := func(cmd *cobra.Command) bool {
		return cmd.Flags().Changed("run") || cmd.Flags().Changed("seed") || flags.rival
	}
	v.cmd = &cobra.Command{
		Use:   "view (--run NAME --seed S | IN OUT) -o FILE",
		Short: "Draw an answer as a page or a picture",
		Long: `View draws the answer that a stored run gave on a seed, or the answer in OUT to the test IN.
The picture is the contest's own: the file that picture names in contest.toml. Where a contest has
none, the page shows the test and the answer as text, with a stored seed's verdict and log.

For SCLUSTER, which is also the problem outside a contest project, it is one HTML page that opens
offline. Pick a case, point at an individual for its cost, and slide from the start to the end.
If FILE ends in .svg, it gets a picture of one case instead.

An invalid answer is drawn too, which counts as success.`,
		Example: `  quench view --run idea --seed 7 -o 7.html
  quench view 1.in 1.out -o 1.html
  quench view 1.in 1.out --case 7 -o 7.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			if stored(cmd) {
				return cli.Args()(cmd, args)
			}
			return cli.Args("IN", "OUT")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkOutput(cmd, v.output, args...); err != nil {
				return err
			}
			var err error
			switch {
			case cmd.Flags().Changed("case") && v.number < 1:
				return cli.Usagef("--case %d: cases are counted from 1", v.number)
			case stored(cmd):
				err = flags.use(cmd, v.drawStored)
			default:
				err = v.drawFiles(args)
			}
			if _, wrongCase := errors.AsType[contest.CaseError](err); wrongCase {
				return cli.Usagef("%w", err)
			}
			return err
		},
	}
	flags.add(v.cmd)
	v.cmd.Flags().StringVarP(&v.output, "output", "o", "", "the `FILE` to write: a page, or a picture if it ends in .svg")
	v.cmd.Flags().IntVar(&v.number, "case", 0, "the case `N` to draw, or at which the page opens, counted from 1")
	addForceFlag(v.cmd)
	return v.cmd
}

func (v *viewer) drawFiles(args []string) error {
	in, out, err := readPair(v.cmd, args)
	if err != nil {
		return err
	}
	_, p, err := nearestProblem(v.cmd)
	if err != nil {
		return err
	}
	defer p.Close()
	req := v.request(out.name, textfile.DecodeMarked(in.data), textfile.DecodeMarked(out.data))
	picture, err := view.Draw(v.cmd.Context(), p, req, nil)
	if err != nil {
		return nameFaultyFile(err, in, out)
	}
	return v.write(picture)
}

func (v *viewer) drawStored(_ *project.Project, replay *batch.Replay) error {
	if res := replay.Result; res.Reason != "" {
		v.warn(fmt.Sprintf("seed %d: %s: %s", res.Seed, res.Verdict, res.Reason))
	}
	picture, err := replay.Picture(v.cmd.Context(), v.request("", nil, nil))
	if err != nil {
		return err
	}
	return v.write(picture)
}

func (v *viewer) request(name string, test, answer []byte) contest.DrawRequest {
	svg := strings.EqualFold(filepath.Ext(v.output), ".svg")
	return contest.DrawRequest{Name: name, Test: test, Answer: answer, Case: v.number, SVG: svg}
}

func (v *viewer) write(picture contest.Picture) error {
	if picture.Warning != "" {
		v.warn(picture.Warning)
	}
	data, err := view.Convert(picture.Data, picture.Ext, filepath.Ext(v.output))
	if err != nil {
		return cli.Usagef("-o %s: %w", v.output, err)
	}
	return writeOutput(v.cmd, v.output, data)
}

func (v *viewer) warn(text string) {
	fmt.Fprintln(v.cmd.ErrOrStderr(), "warning:", text)
}
