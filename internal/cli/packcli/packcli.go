// Package packcli is the command line of the packer. It holds flags, help and terminal output, and no logic.
package packcli

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/files/outfile"
	"quench/internal/language"
	"quench/internal/pack"
	"quench/internal/settings/contest"
)

// A call is one use of the pack command, with its flags.
type call struct {
	*cobra.Command
	settings
	output, why        string
	check, sizes, copy bool
	force              bool

	stored   string // the name of a run
	checkOut CheckOut
}

// A CheckOut writes out the solver of the stored run that has a name.
type CheckOut func(cmd *cobra.Command, name string) (*language.Checkout, error)

// Command returns the pack command of a program that links no database, and so refuses --run.
func Command() *cobra.Command {
	cmd := CommandWithRuns(func(_ *cobra.Command, name string) (*language.Checkout, error) {
		return nil, cli.Usagef("this program does not read stored runs; use `quench pack --run %s`", name)
	})
	cmd.Flag("run").Hidden = true
	return cmd
}

// CommandWithRuns returns the pack command. Its examples call the program quench.
func CommandWithRuns(checkOut CheckOut) *cobra.Command {
	c := &call{checkOut: checkOut}
	c.Command = &cobra.Command{
		Use:   "pack [package]",
		Short: "Turn a program into one file that a judge accepts",
		Long: `Pack inlines every package outside the standard library, drops what is unreachable, rewrites
what the judge's Go lacks, and shrinks the result only as far as the limit demands. The file behaves
as the program does, or pack refuses and changes nothing.

In a contest project, the package, the output and the judge default to those of contest.toml, and
tuned/tuned.go is generated afresh. A flag overrides contest.toml, which overrides the preset.

A pattern with "..." packs every main package that it matches. Each needs a file of its own, so -o
must then hold {path}, which stands for the package's folder from the module's root.

Judges upgrade, so these presets may be stale:
` + presetTable(),
		Example: `  quench pack
  quench pack ./cmd/a --judge codeforces -o submit/a.go
  quench pack ./r1/... --judge codeforces -o 'submit/{path}.go'
  quench pack --go 1.12 --limit 50000
  quench pack --copy
  quench pack --sizes
  quench pack --why Heap.Push`,
		Args: cli.OptionalArg("package"),
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "", "write to `FILE`; default: contest.toml's output, else standard output (\"-\")")
	flags.BoolVar(&c.force, "force", false, "replace the output even if it is one of the project's own files")
	flags.BoolVar(&c.copy, "copy", false, "also put the file on the clipboard, in place of standard output")
	flags.StringVar(&c.stored, "run", "", "pack the code and constants of the stored run `NAME`, and leave the sources alone")
	c.addFlags(c.Command)
	flags.BoolVar(&c.check, "check", false, "write nothing; exit 1 if a generated file is out of date")
	flags.BoolVar(&c.sizes, "sizes", false, "show where the bytes go")
	flags.StringVar(&c.why, "why", "", "show what keeps the declaration `NAME` in")
	return c.Command
}

func presetTable() string {
	var table strings.Builder
	for _, judge := range contest.Judges() {
		fmt.Fprintf(&table, "\n  %-11s Go %s on %-7s %7d %s", judge.Name, judge.Go, judge.System, judge.Limit.Max, judge.Limit.Unit)
	}
	return table.String()
}

func (c *call) run(args []string) error {
	// Nearly all that packing allocates is needed until the end, so early collections only cost time.
	// The ballast, whose pages are never touched, puts off the first beyond what most programs need.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	defer runtime.KeepAlive(make([]byte, 20<<20))

	if c.Flags().Changed("run") {
		return c.packStored(args)
	}
	job, err := c.job(c.Command, args)
	if err != nil {
		return err
	}
	if err := c.chooseOutput(job); err != nil {
		return err
	}
	if job.isSolver && !strings.Contains(job.Output, pack.PathPlaceholder) && !strings.Contains(job.pattern, "...") {
		plan, err := job.plan(c.Context())
		return c.conclude(plan, err, job.Options)
	}
	planner, err := pack.NewPlanner(c.Context(), job.project, job.pattern, job.Options)
	if err != nil {
		return err
	}
	if err := planner.CheckOutputs(); err != nil {
		return err
	}
	if len(planner.Mains) == 1 {
		plan, err := planner.Plan(c.Context(), planner.Mains[0])
		return c.conclude(plan, err, job.Options)
	}
	if c.copy {
		return cli.Usagef("the clipboard holds one file, and %s matches %d packages; name one", job.pattern, len(planner.Mains))
	}
	return c.packMany(planner, job.Options)
}

// packMany writes each package's file while it packs the next.
func (c *call) packMany(planner *pack.Planner, opt pack.Options) error {
	var failed []string
	var writer sync.WaitGroup
	for _, main := range planner.Mains {
		plan, err := planner.Plan(c.Context(), main)
		if writer.Wait(); c.Context().Err() != nil {
			return c.Context().Err()
		}
		writer.Go(func() {
			if err := c.conclude(plan, err, opt); err != nil {
				fmt.Fprintf(c.ErrOrStderr(), "# %s\n%v\n", main.Path, err) // as the go command heads a package's errors
				failed = append(failed, main.InModule)
			}
		})
	}
	writer.Wait()
	if failed != nil {
		return fmt.Errorf("%d of %d packages failed: %s", len(failed), len(planner.Mains), strings.Join(failed, ", "))
	}
	return nil
}

func (c *call) packStored(args []string) error {
	if len(args) > 0 {
		return cli.Usagef("--run packs the solver that the run had; leave out the package")
	}
	earlier, err := c.checkOut(c.Command, c.stored)
	if err != nil {
		return err
	}
	job, err := c.jobIn(earlier.Config, c.Command, nil)
	if err != nil {
		return err
	}
	if err := c.chooseOutput(job); err != nil {
		return err
	}
	if c.check && job.Output == "" {
		return cli.Usagef("--check needs a file to check; name it with -o")
	}
	plan, err := earlier.Pack(c.Context(), job.Options)
	return c.conclude(plan, err, job.Options)
}

func (c *call) conclude(plan *pack.Plan, err error, opt pack.Options) error {
	if tooLarge, ok := errors.AsType[*pack.TooLargeError](err); ok {
		return errors.Join(c.explain(c.OutOrStdout(), tooLarge.Result), err)
	}
	if err != nil {
		return err
	}
	opt.Output = plan.Output
	return c.finish(plan, opt)
}

func (c *call) chooseOutput(job *job) (err error) {
	switch given := c.Flags().Changed; {
	case given("output") && c.output == "", given("why") && c.why == "":
		return cli.Usagef("-o and --why each need a name")
	case c.check && c.copy:
		return cli.Usagef("--check writes nothing, so it cannot go with --copy")
	case c.output == standardOutput:
		job.Output = ""
	case given("output"):
		if err := outfile.CheckName(c.output); err != nil {
			return cli.Usagef("%w", err)
		}
		job.Output, err = filepath.Abs(c.output)
	case job.Output != "":
		if err := outfile.CheckName(job.project.Output); err != nil {
			return job.project.Fault("output", "%v", err)
		}
	}
	job.Force = c.force
	if err == nil && c.check && job.Output == "" && job.project == nil {
		err = cli.Usagef("--check needs a file to check; name it with -o")
	}
	return err
}
