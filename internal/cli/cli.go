// Package cli holds what every quench program shares: signals, exit codes, the form of errors, and output without terminal escapes.
//
// Results go to standard output; progress and errors go to standard error. A program exits with
// 0 on success, 1 on a failure and 2 on a wrong call. An error that a command's RunE returns is a
// failure, unless [Usagef] made it. Any error before that, from flags or arguments, is a wrong call.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

const (
	exitSuccess   = 0
	exitFailure   = 1
	exitWrongCall = 2
)

// Run runs root on args, reports its error to stderr, and returns the exit code.
// A tree of commands can be run only once.
func Run(ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer) int {
	stdout, stderr = plainWriter{stdout}, plainWriter{stderr}
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.Version = version()
	root.SetFlagErrorFunc(explainFlag)
	addHelpAndCompletion(root)
	started := false
	watchStart(root, &started)

	cmd, err := root.ExecuteContextC(ctx)
	_, wrongCall := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return exitSuccess
	case wrongCall || !started:
		fmt.Fprintf(stderr, "%s: %s\nRun '%[1]s --help' for usage.\n", cmd.CommandPath(), strings.TrimSpace(err.Error()))
		return exitWrongCall
	case ctx.Err() != nil && (err == ctx.Err() || err == context.Cause(ctx)):
		fmt.Fprintln(stderr, "interrupted")
		return exitFailure
	default:
		// No prefix, so that an editor can follow a message that starts with a position.
		fmt.Fprintln(stderr, strings.TrimRight(err.Error(), "\n")+tempAdvice(err))
		return exitFailure
	}
}

// watchStart makes every command under cmd set *started once its call has been accepted.
// A mere group of commands accepts no call, where cobra would print its help and succeed.
func watchStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	} else if !cmd.Runnable() {
		cmd.RunE = func(cmd *cobra.Command, _ []string) error {
			return Usagef("a command is needed: %s", strings.Join(commandNames(cmd), ", "))
		}
	}
	for _, sub := range cmd.Commands() {
		watchStart(sub, started)
	}
}

func commandNames(group *cobra.Command) []string {
	var names []string
	for _, sub := range group.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	return names
}

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usagef returns an error, formatted as by [fmt.Errorf], that marks a wrong call.
func Usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Args accepts exactly the named arguments, and says which is missing or left over.
func Args(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return Usagef("missing %s", strings.Join(names[len(args):], " and "))
		case len(args) > len(names):
			return Usagef("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// OptionalArg accepts the named argument, or none.
func OptionalArg(name string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return Args(name)(cmd, args)
	}
}
