package packcli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"quench/internal/cli"
	"quench/internal/files/textfile"
	"quench/internal/pack"
)

// largestText bounds both a message and a packed file, far above what any judge shows or takes.
const largestText = 64 << 20

// A traceCall is one use of the trace command, with its flags.
type traceCall struct {
	*cobra.Command
	settings
	file string
}

// TraceCommand returns the trace command. Its examples call the program quench.
func TraceCommand() *cobra.Command {
	c := new(traceCall)
	c.Command = &cobra.Command{
		Use:   "trace [package]",
		Short: "Show a judge's panic or compiler message with your own files, lines and names",
		Long: `Trace reads what a judge says of the packed file from standard input, and prints it with the
packages' own files, lines and names. Where a minified line holds a whole function, it gives the
function's range of lines. It warns if the sources have changed since they were packed.

It takes the file that was last packed here, or an earlier one if the message fits only that.
For a file that was packed elsewhere, it packs again: name the package and give pack's flags, unless
they are those of contest.toml.`,
		Example: `  quench trace < verdict.txt
  quench trace --file submit/a.go < verdict.txt
  quench trace ./cmd/a --judge codeforces < verdict.txt`,
		Args: cli.OptionalArg("package"),
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	c.Flags().SortFlags = false
	c.Flags().StringVar(&c.file, "file", "", "the packed `FILE` that the judge was given")
	c.addFlags(c.Command)
	return c.Command
}

func (c *traceCall) run(args []string) error {
	tracer, err := c.tracer(args)
	if err != nil {
		return err
	}
	message, err := c.readMessage()
	if err != nil {
		return err
	}
	traced, warnings, err := tracer.Trace(message)
	if err != nil {
		return fmt.Errorf("%w.\nThe judge had another file, or the sources have changed since; name that file with --file, or pack and submit again", err)
	}
	if _, err := io.WriteString(c.OutOrStdout(), traced); err != nil {
		return err
	}
	for _, warning := range warnings {
		fmt.Fprintln(c.ErrOrStderr(), "warning:", warning)
	}
	return nil
}

func (c *traceCall) readMessage() (string, error) {
	if in, ok := c.InOrStdin().(*os.File); ok && term.IsTerminal(int(in.Fd())) {
		fmt.Fprintln(c.ErrOrStderr(), "paste the judge's message, then press Ctrl-D (on Windows, Ctrl-Z and Enter)")
	}
	// Reading cannot be cancelled, and Ctrl-C must not wait for it.
	var data []byte
	read := make(chan error, 1)
	go func() {
		var err error
		data, err = textfile.ReadAll("standard input", c.InOrStdin(), largestText)
		read <- err
	}()
	select {
	case <-c.Context().Done():
		return "", c.Context().Err()
	case err := <-read:
		if err == nil && len(data) == 0 {
			err = errors.New("standard input is empty; give it the judge's message, as in: trace < verdict.txt")
		}
		return string(textfile.Decode(data)), err
	}
}

// tracer finds out which files the message may be about.
func (c *traceCall) tracer(args []string) (*pack.Tracer, error) {
	job, err := c.job(c.Command, args)
	if err != nil {
		return nil, err
	}
	named := c.Flags().Changed("file")
	if named {
		if c.file == "" {
			return nil, cli.Usagef("--file needs a name")
		}
		if job.Output, err = filepath.Abs(c.file); err != nil {
			return nil, err
		}
	} else if c.Flags().NFlag()+len(args) > 0 {
		return c.repack(job, nil) // the project's own file may have been packed otherwise
	}
	var source []byte
	if job.Output != "" {
		if source, err = textfile.ReadFile(job.Output, largestText); err != nil && (named || !errors.Is(err, fs.ErrNotExist)) {
			return nil, err
		}
	}
	if tracer := pack.Recall(".", source); tracer != nil && named {
		return tracer, nil
	} else if tracer != nil {
		return pack.Recall(".", nil), nil
	}
	// The file came from elsewhere, as with a new checkout, or it was edited.
	tracer, err := c.repack(job, source)
	if earlier := pack.Recall(".", nil); err != nil && !named && earlier != nil {
		return earlier, nil
	}
	return tracer, err
}

// repack packs again, and traces source, or if that is nil, the result.
func (c *traceCall) repack(job *job, source []byte) (*pack.Tracer, error) {
	if source != nil {
		job.Limit.Max = 0 // the file shows how far it was shrunk
	}
	plan, err := job.plan(c.Context())
	if err != nil {
		return nil, fmt.Errorf("trace must pack again to know the file, and that fails:\n%w", err)
	}
	if !plan.Bundled() {
		return nil, pack.ErrVerbatim
	} else if source == nil {
		source = plan.Source
	}
	if tracer := plan.Tracer(source); tracer != nil {
		return tracer, nil
	}
	return nil, fmt.Errorf("%s is stale: it does not match what the sources pack to now, so its lines cannot be traced; "+
		"go back to the sources and flags that it was packed with, or pack and submit again", pack.File{Path: job.Output})
}
