package cli_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"quench/internal/cli"
)

// tool has one command, which does what its argument says.
func tool(interrupt func()) *cobra.Command {
	do := &cobra.Command{
		Use:  "do WHAT",
		Args: cli.Args("WHAT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch args[0] {
			case "fail":
				return errors.New("a.txt:3: no good")
			case "refuse":
				return fmt.Errorf("wrapped: %w", cli.Usagef("--n %d is too small", 0))
			case "quote":
				return errors.New("\x1b[1;31mbad\x1b[0m\r\n\x1b]0;title\a|\u009b2J|\x9b|a\bb\rc\té")
			case "dump":
				fmt.Fprint(cmd.OutOrStdout(), "\x1b[8mtext\x1b[2J|")
				fmt.Fprint(cli.Verbatim(cmd.OutOrStdout()), "\x1b[8mdata\xff\r\n")
				return nil
			case "stop":
				interrupt()
				return cmd.Context().Err()
			}
			fmt.Fprintln(cmd.OutOrStdout(), "done")
			return nil
		},
	}
	do.Flags().Int("n", 1, "a number")
	do.Flags().Duration("wait", 0, "a time")
	root := &cobra.Command{Use: "tool"}
	root.AddCommand(do)
	return root
}

func TestRun(t *testing.T) {
	tests := []struct {
		args string
		code int
		want string // on standard output for a success, else on standard error
	}{
		{"do well", 0, "done\n"},
		{"--help", 0, "Usage:"},
		{"--version", 0, "tool version "},
		{"help do", 0, "tool do WHAT"},
		{"completion bash", 0, "__start_tool"},
		{"completion fish --help", 0, "tool completion fish | source"},
		{"do fail", 1, "a.txt:3: no good\n"},
		{"do quote", 1, "bad\n ]0;title | 2J|\ufffd|a b c\té\n"},
		{"do dump", 0, "text [2J|\x1b[8mdata\xff\r\n"},
		{"do --\x1b[2J", 2, "unknown flag: -- [2J"},
		{"do stop", 1, "interrupted\n"},
		{"do refuse", 2, "tool do: wrapped: --n 0 is too small\nRun 'tool do --help' for usage.\n"},
		{"do", 2, "missing WHAT"},
		{"do well again", 2, `unexpected argument "again"`},
		{"do well --n x", 2, `--n takes a whole number, not "x"`},
		{"do well --n 99999999999999999999", 2, "--n 99999999999999999999 is out of range"},
		{"do well --wait 30", 2, `--wait takes a time with its unit, such as 90s or 1h30m, not "30"`},
		{"do well --m", 2, "unknown flag: --m"},
		{"", 2, "a command is needed: completion, do"},
		{"undo", 2, `unknown command "undo"`},
		{"help undo", 2, `unknown command "undo"`},
		{"completion", 2, "a command is needed: bash"},
		{"completion csh", 2, `unknown command "csh"`},
	}
	for _, test := range tests {
		t.Run(test.args, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var stdout, stderr strings.Builder
			code := cli.Run(ctx, tool(cancel), strings.Fields(test.args), &stdout, &stderr)
			got, other := stdout.String(), stderr.String()
			if test.code != 0 {
				got, other = other, got
			}
			if code != test.code || !strings.Contains(got, test.want) || other != "" {
				t.Errorf("exit %d, stdout %q, stderr %q; want exit %d and only %q", code, &stdout, &stderr, test.code, test.want)
			}
		})
	}
}
