// Package localcli is the command line of the workbench: every command but pack.
// It holds flags, help and terminal output, and no logic.
package localcli

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli/packcli"
	"quench/internal/settings/contest"
)

// Commands returns the workbench's commands. Their examples call the program quench.
func Commands() []*cobra.Command {
	return []*cobra.Command{
		// One a line, in the order in which a contestant meets them.
		initCommand(),
		genCommand(),
		scoreCommand(),
		runCommand(),
		compareCommand(),
		runsCommand(),
		showCommand(),
		diffCommand(),
		importCommand(),
		forgetCommand(),
		tuneCommand(),
		adoptCommand(),
		workerCommand(),
		viewCommand(),
		exportCommand(),
		serveCommand(),
		reportCommand(),
		checkCommand(),
		packcli.TraceCommand(),
	}
}

// parseInto returns the function of a flag whose value parse reads.
func parseInto[T any](value *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*value, err = parse(text)
		return err
	}
}

// parseTimeLimit reads the value of --time-limit.
func parseTimeLimit(text string) (time.Duration, error) {
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 || limit > contest.MaxTimeLimit {
		return 0, errors.New("give a time above zero with its unit, such as 500ms or 2s")
	}
	return limit, nil
}

// Command returns the root command of the program local.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:   "local",
		Short: "Score, check and tune a contest solver",
		Long: `Local scores, checks and tunes the solver of the project that contest.toml describes.
It looks for that file in the current folder and then in the folders above it.`,
		Example: `  local gen --seed 1 > 1.in
  local run --seeds 1-20
  local tune --time 30m
  local check`,
	}
	for _, cmd := range Commands() {
		cmd.Example = strings.ReplaceAll(cmd.Example, "quench ", "local ")
		root.AddCommand(cmd)
	}
	return root
}
