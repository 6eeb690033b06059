package localcli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/files/outfile"
	"quench/internal/project"
	"quench/internal/settings/contest"
)

// replayFlags are the flags that pick one seed of a stored run.
type replayFlags struct {
	run    string
	seed   contest.Seed
	rival  bool
	repeat int
}

func (f *replayFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.run, "run", "", "the `NAME` of a stored run (default the latest)")
	cmd.Flags().Func("seed", "the seed `S` of that run", parseInto(&f.seed, contest.ParseSeed))
	cmd.Flags().IntVar(&f.repeat, "repeat", 1, "which repeat `K` of that seed, if the run had several")
	cmd.Flags().BoolVar(&f.rival, "rival", false, "take the answer of the build that the run raced")
}

// use opens the project and calls work with the seed.
func (f *replayFlags) use(cmd *cobra.Command, work func(*project.Project, *batch.Replay) error) error {
	if !cmd.Flags().Changed("seed") {
		return cli.Usagef("missing --seed S")
	}
	p, err := project.OpenStored(".", newMeter(cmd))
	if err != nil {
		return err
	}
	defer p.Close()
	replay, err := batch.NewReplay(p, f.run, f.seed)
	if err == nil && cmd.Flags().Changed("repeat") {
		replay, err = replay.Repeat(f.repeat)
	}
	if err == nil && f.rival {
		replay, err = replay.Rival()
	}
	if err != nil {
		return err
	}
	return work(p, replay)
}

func exportCommand() *cobra.Command {
	var flags replayFlags
	var dir string
	cmd := &cobra.Command{
		Use:   "export --run NAME --seed S -o DIR",
		Short: "Write out one seed's test, answer and log, for debugging",
		Long: `Export writes the test of a stored run's seed S to DIR/S.in, the solver's answer to DIR/S.out,
and its standard error to DIR/S.log. For an interactive run, DIR/S.stdin is all that the solver heard,
so "solver < S.stdin" replays it. If one of them cannot be had, it writes the others and fails.
If one of those files is there with other content, it writes nothing, unless --force is given.`,
		Example: `  quench export --run idea --seed 7 -o debug
  quench export --run idea --rival --seed 7 -o debug/base`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if dir == "" || dir == standardStream {
				return cli.Usagef("missing -o DIR, the folder for the files")
			}
			return flags.use(cmd, func(p *project.Project, replay *batch.Replay) error {
				base := filepath.Join(dir, fmt.Sprint(flags.seed))
				files, missing := exportedFiles(cmd, p.Config, replay, base)
				if err := checkExport(p.Config, files); err != nil && !forced(cmd) {
					return errors.Join(missing, cli.Usagef("%w", err))
				}
				for _, file := range files {
					if err := writeOutput(cmd, file.name, file.data); err != nil {
						return err
					}
				}
				return missing
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVarP(&dir, "output", "o", "", "the folder `DIR` to write in")
	addForceFlag(cmd)
	return cmd
}

// exportedFiles returns those of a seed's files that can be had, and an error for the others.
func exportedFiles(cmd *cobra.Command, config *contest.Config, replay *batch.Replay, base string) (files []namedFile, missing error) {
	test, testErr := replay.Test(cmd.Context())
	if testErr == nil {
		files = append(files, namedFile{base + ".in", test})
	} else if errors.Is(testErr, batch.ErrNoTest) {
		fmt.Fprintln(cmd.ErrOrStderr(), testErr)
		testErr = nil
	}
	output, err := replay.Output()
	if err != nil {
		return files, errors.Join(testErr, err)
	}
	files = append(files, namedFile{base + ".out", output.Answer}, namedFile{base + ".log", output.Log})
	if output.Dialogue == nil && config.Tester != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: there is no %s.stdin, since no dialogue is kept for this seed; run it again\n", base)
	}
	inputs, err := output.Dialogue.Inputs()
	if err != nil {
		err = fmt.Errorf("there is no %s.stdin, since it would not be whole: %w", base, err)
	}
	for i, input := range inputs {
		name := base
		if i > 0 { // the tester started the solver again
			name = fmt.Sprint(base, ".", i+1)
		}
		files = append(files, namedFile{name + ".stdin", input})
	}
	return files, errors.Join(testErr, err)
}

// checkExport refuses files that would replace other content, or become tests of the contest.
func checkExport(config *contest.Config, files []namedFile) error {
	for _, file := range files {
		if joinsInputs(config, file.name) {
			return fmt.Errorf("%s holds the contest's inputs, and the files would pass for tests; name another folder", filepath.Dir(file.name))
		}
		if err := outfile.CheckUnnamed(file.name, file.data); err != nil {
			return err
		}
	}
	return nil
}

// joinsInputs reports whether a new file would be in the folder of inputs, or match their pattern.
func joinsInputs(config *contest.Config, file string) bool {
	if config.Inputs == "" {
		return false
	}
	top, pattern := config.InputsPattern()
	top, pattern = config.Path(top), cmp.Or(pattern, "*")
	// A malformed pattern matches nothing.
	matches, _ := path.Match(path.Base(pattern), filepath.Base(file))
	dirs, _ := fs.Glob(os.DirFS(top), path.Dir(pattern))
	target, _ := os.Stat(filepath.Dir(file))
	return matches && slices.ContainsFunc(dirs, func(dir string) bool {
		info, _ := os.Stat(filepath.Join(top, dir))
		return os.SameFile(info, target)
	})
}
