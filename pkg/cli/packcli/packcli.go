// Package packcli is the command line of the packer. It holds flags, help and terminal output, and no logic.
package packcli

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/pack"
)

// standardOutput is the value of -o that stands for it.
const standardOutput = "-"

var minifyModes = map[string]pack.Minify{"auto": pack.Auto, "off": pack.Off, "max": pack.Max}

// A call is one use of the command, with its flags.
type call struct {
	*cobra.Command
	output, minify, tags, why string
	judge                     contest.JudgeSettings
	limit                     int
	check, sizes, also32Bit   bool
}

// Command returns the pack command. Its examples call the program quench.
func Command() *cobra.Command {
	c := new(call)
	c.Command = &cobra.Command{
		Use:   "pack [package]",
		Short: "Turn a program into one file that a judge accepts",
		Long: `Pack inlines every package outside the standard library, drops what is unreachable, rewrites
what the judge's Go lacks, and shrinks the result only as far as the limit demands. The file behaves
as the program does, or pack refuses and changes nothing.

In a contest project, the package, the output and the judge default to those of contest.toml, and
tuned/tuned.go is generated afresh. A flag overrides contest.toml, which overrides the preset.

Judges upgrade, so these presets may be stale:
` + presetTable(),
		Example: `  quench pack
  quench pack ./cmd/a --judge codeforces -o submit/a.go
  quench pack --go 1.12 --limit 50000
  quench pack --sizes
  quench pack --why Heap.Push`,
		Args: func(cmd *cobra.Command, args []string) error {
			return cli.Args(slices.Repeat([]string{"package"}, min(len(args), 1))...)(cmd, args)
		},
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.output, "output", "o", "", "write to `FILE`; default: contest.toml's output, else standard output (\"-\")")
	flags.StringVar(&c.judge.Preset, "judge", "", "take --limit and --go from the preset `NAME`")
	flags.IntVar(&c.limit, "limit", 0, "the largest size in `BYTES`, or in characters if the preset counts those; 0 is no limit")
	flags.StringVar(&c.judge.Go, "go", "", "the oldest Go, `1.N`, that must compile the result; default: the main module's")
	flags.StringVar(&c.minify, "minify", "auto", "how far to shrink, `auto|off|max`; auto goes only as far as the limit demands")
	flags.StringVar(&c.tags, "tags", "", "a comma-separated `LIST` of build tags")
	flags.BoolVar(&c.also32Bit, "32bit", false, "refuse what a 32-bit machine cannot compile; default: true for codechef and spoj")
	flags.BoolVar(&c.check, "check", false, "write nothing; exit 1 if a generated file is out of date")
	flags.BoolVar(&c.sizes, "sizes", false, "show where the bytes go")
	flags.StringVar(&c.why, "why", "", "show what keeps the declaration `NAME` in")

	var judges []string
	for _, judge := range contest.Judges() {
		judges = append(judges, judge.Name)
	}
	for flag, values := range map[string][]string{"judge": judges, "minify": slices.Sorted(maps.Keys(minifyModes))} {
		cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
	}
	return c.Command
}

func presetTable() string {
	var table strings.Builder
	for _, judge := range contest.Judges() {
		fmt.Fprintf(&table, "\n  %-11s Go %s  %7d %s", judge.Name, judge.Go, judge.Limit.Max, judge.Limit.Unit)
	}
	return table.String()
}

func (c *call) run(args []string) error {
	// Nearly all that packing allocates is needed until the end, so early collections only cost time.
	defer debug.SetGCPercent(debug.SetGCPercent(400))

	project, err := contest.Find(".")
	if err != nil && !errors.Is(err, contest.ErrNotFound) {
		return err
	}
	pattern, opt, err := c.options(project, args)
	if err != nil {
		return err
	}
	plan, err := pack.NewPlan(c.Context(), project, pattern, opt)
	if tooLarge, ok := errors.AsType[*pack.TooLargeError](err); ok {
		return errors.Join(c.explain(c.OutOrStdout(), tooLarge.Result), err)
	}
	if err != nil {
		return err
	}
	return c.finish(plan, opt)
}

// options lays the flags over the project's settings. The project may be nil.
func (c *call) options(project *contest.Config, args []string) (pattern string, opt pack.Options, err error) {
	given := c.Flags().Changed
	if given("limit") {
		c.judge.Limit = &c.limit
	}
	judge, err := project.Judge(c.judge)
	if err != nil {
		return "", opt, cli.Usagef("%w", err)
	}
	mode, ok := minifyModes[c.minify]
	if !ok {
		return "", opt, cli.Usagef("--minify is auto, off or max, not %q", c.minify)
	}
	pattern, opt = ".", pack.Options{Go: judge.Go, Limit: judge.Limit, Minify: mode, Also32Bit: pack.MayBe32Bit(judge)}
	if err := opt.Validate(); err != nil && given("go") {
		return "", opt, cli.Usagef("%w", err)
	}
	if project != nil {
		pattern, opt.Dir, opt.Tags = project.Solver, project.Root, project.Tags
		if project.Output != "" && project.Output != standardOutput {
			opt.Output = project.Path(project.Output)
		}
	}
	if len(args) > 0 {
		pattern, opt.Dir = args[0], ""
	}
	if given("tags") {
		opt.Tags = strings.Fields(strings.ReplaceAll(c.tags, ",", " "))
	}
	if given("32bit") {
		opt.Also32Bit = c.also32Bit
	}
	switch {
	case given("output") && c.output == "", given("why") && c.why == "":
		err = cli.Usagef("-o and --why each need a name")
	case c.output == standardOutput:
		opt.Output = ""
	case given("output"):
		opt.Output, err = filepath.Abs(c.output)
	}
	if err == nil && c.check && opt.Output == "" && project == nil {
		err = cli.Usagef("--check needs a file to check; name it with -o")
	}
	return pattern, opt, err
}
