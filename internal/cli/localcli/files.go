package localcli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/files/atomicfile"
	"quench/internal/files/outfile"
	"quench/internal/files/textfile"
	"quench/internal/problem"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

// A namedFile is the contents of a file that a command reads or writes.
type namedFile struct {
	name string
	data []byte
}

// readPair reads the arguments IN and OUT.
func readPair(cmd *cobra.Command, args []string) (in, out namedFile, err error) {
	if args[0] == standardStream && args[1] == standardStream {
		return in, out, cli.Usagef("only one of IN and OUT can be standard input")
	}
	if in, err = readNamed(cmd, args[0]); err == nil {
		out, err = readNamed(cmd, args[1])
	}
	return in, out, err
}

func readNamed(cmd *cobra.Command, name string) (namedFile, error) {
	file := namedFile{name: name}
	var err error
	if name == standardStream {
		file.name = "standard input"
		file.data, err = readInterruptibly(cmd.Context(), cmd.InOrStdin())
	} else {
		file.data, err = textfile.ReadFile(name, problem.MaxFile)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read %s: %w", file.name, pathErr.Err)
	}
	return file, err
}

// readInterruptibly reads all of r, or gives up on Ctrl-C, since a terminal may never end.
func readInterruptibly(ctx context.Context, r io.Reader) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = textfile.ReadAll("standard input", r, problem.MaxFile)
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// blame puts the file's name before err.
func (f namedFile) blame(err error) error {
	return fmt.Errorf("%s: %w", f.name, err)
}

// addForceFlag gives a command that writes files the flag that [forced] reads.
func addForceFlag(cmd *cobra.Command) {
	cmd.Flags().Bool("force", false, "replace files that are otherwise kept, such as the project's own")
}

func forced(cmd *cobra.Command) bool {
	force, _ := cmd.Flags().GetBool("force")
	return force
}

// checkOutput refuses an -o that is missing, or that would replace an input or one of the project's own files.
func checkOutput(cmd *cobra.Command, output string, inputs ...string) error {
	switch output {
	case "":
		return cli.Usagef("missing -o FILE; - is standard output")
	case standardStream:
		return nil
	}
	err := outfile.CheckName(output)
	if err == nil && !forced(cmd) {
		err = outfile.Check(output, inputs...)
	}
	if err != nil {
		return cli.Usagef("%w", err)
	}
	return nil
}

// writeOutput writes data to the file that -o named, and says so.
func writeOutput(cmd *cobra.Command, output string, data []byte) error {
	if output == standardStream {
		_, err := cli.Verbatim(cmd.OutOrStdout()).Write(data)
		return err
	}
	if err := atomicfile.Write(output, data); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "wrote", output)
	return nil
}
