package localcli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/files/outfile"
	"quench/internal/files/textfile"
	"quench/internal/pages/view"
	"quench/internal/problem"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
	"quench/pkg/scluster"
)

// A viewer is one call of view.
type viewer struct {
	cmd    *cobra.Command
	output string
	number int // of a SCLUSTER case, or 0
}

func viewCommand() *cobra.Command {
	var v viewer
	var flags replayFlags
	stored := func(cmd *cobra.Command) bool { return cmd.Flags().Changed("run") || cmd.Flags().Changed("seed") }
	v.cmd = &cobra.Command{
		Use:   "view (--run NAME --seed S | IN OUT) -o FILE",
		Short: "Draw an answer as a page or a picture",
		Long: `View draws the answer that a stored run gave on a seed, or the answer in OUT to the test IN.
The picture is the contest's own: the file that picture names in contest.toml. Where a contest has
none, a stored seed gets a page with its verdict, test, answer and log.

For SCLUSTER it is one HTML page, which opens offline. Pick a case, point at an individual for its
cost, and slide from the start to the end. If FILE ends in .svg, it gets a picture of one case instead.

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
			if err := checkOutput(v.output, outfile.Picture, args...); err != nil {
				return err
			}
			if stored(cmd) {
				return flags.use(cmd, v.drawStored)
			}
			return v.drawFiles(args)
		},
	}
	flags.add(v.cmd)
	v.cmd.Flags().StringVarP(&v.output, "output", "o", "", "the `FILE` to write: a page, or a picture if it ends in .svg")
	v.cmd.Flags().IntVar(&v.number, "case", 0, "the SCLUSTER case `N` to draw, or at which the page opens, counted from 1")
	return v.cmd
}

// drawFiles needs no project, since SCLUSTER's tools are built in.
func (v *viewer) drawFiles(args []string) error {
	in, out, err := readPair(v.cmd, args)
	if err != nil {
		return err
	}
	config, err := contest.Find(".")
	if err != nil && !errors.Is(err, contest.ErrNotFound) {
		v.warn(err.Error())
	}
	if err != nil || config.Picture == "" {
		return v.drawSCLUSTER(in, out)
	}
	p, err := problem.Open(config)
	if err != nil {
		return err
	}
	defer p.Close()
	picture, err := p.Picture(v.cmd.Context(), in.data, out.data)
	if err != nil {
		return err
	}
	return v.writePicture(picture)
}

func (v *viewer) drawStored(p *project.Project, replay *batch.Replay) error {
	output, err := replay.Output()
	if err != nil {
		return err
	}
	res := replay.Result
	if res.Reason != "" {
		v.warn(fmt.Sprintf("seed %d: %s: %s", res.Seed, res.Verdict, res.Reason))
	}
	if output.Picture != nil && p.Config.Picture != "" {
		return v.writePicture(problem.Picture{Name: p.Config.Picture, Data: output.Picture})
	}
	test, err := replay.Test(v.cmd.Context())
	if err != nil && !errors.Is(err, batch.ErrNoTest) {
		return err
	}
	name := fmt.Sprintf("%s, seed %d", replay.Run.Name, res.Seed)
	if p.Config.Problem == "scluster" {
		return v.drawSCLUSTER(namedFile{name, test}, namedFile{name, output.Answer})
	}
	picture, err := p.Problem.Picture(v.cmd.Context(), test, output.Answer)
	// A scorer may give up on a failed answer, which is when the files are wanted most.
	if errors.Is(err, problem.ErrNoPicture) || err != nil && res.Verdict != result.OK && v.cmd.Context().Err() == nil {
		v.warn(fmt.Sprintf("the page shows the files as text: %v", err))
		picture.Name = "seed.html"
		picture.Data, err = view.Text(name, res, test, output.Answer, output.Log)
	} else if replay.Rescored(v.cmd.Context()) {
		v.warn(fmt.Sprintf("the scorer has changed since %s, so the picture may show another score than the run had", replay.Run.Name))
	}
	if err != nil {
		return err
	}
	return v.writePicture(picture)
}

func (v *viewer) writePicture(picture problem.Picture) error {
	if v.cmd.Flags().Changed("case") {
		return cli.Usagef("--case is for SCLUSTER; this contest draws its own picture")
	}
	data, err := view.Convert(picture.Data, filepath.Ext(picture.Name), filepath.Ext(v.output))
	if err != nil {
		return cli.Usagef("-o %s: %w", v.output, err)
	}
	if err := outfile.CheckPicture(v.output, data); err != nil && v.output != standardStream {
		return cli.Usagef("%w", err)
	}
	return writeOutput(v.cmd, v.output, data)
}

func (v *viewer) drawSCLUSTER(in, out namedFile) error {
	cases, err := scluster.ParseCases(textfile.Decode(in.data))
	if err != nil {
		return fmt.Errorf("%w\nview needs a SCLUSTER test as its first file, or picture in %s", in.blame(err), contest.File)
	}
	// Its pages bear a mark, so it can be stricter than with a contest's own.
	if err := checkOutput(v.output, outfile.Page); err != nil {
		return err
	}
	drawing := view.New(out.name, cases, textfile.Decode(out.data))
	picture := strings.EqualFold(filepath.Ext(v.output), ".svg")
	var data []byte
	switch {
	case v.cmd.Flags().Changed("case") && (v.number < 1 || v.number > len(cases)):
		return cli.Usagef("%s has no case %d; --case must be from 1 to %d", in.name, v.number, len(cases))
	case picture && v.number == 0 && len(cases) > 1:
		return cli.Usagef("a picture shows one case; add --case, from 1 to %d", len(cases))
	case picture:
		data, err = drawing.SVG(max(v.number, 1))
	default:
		data, err = drawing.HTML(v.number)
	}
	if err != nil {
		return err
	}
	if _, fault := scluster.ParseAnswers(cases, textfile.Decode(out.data)); fault != nil {
		v.warn(out.blame(fault).Error())
	}
	return writeOutput(v.cmd, v.output, data)
}

func (v *viewer) warn(text string) {
	fmt.Fprintln(v.cmd.ErrOrStderr(), "warning:", printable(text))
}
