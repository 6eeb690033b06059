package packcli

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/language"
	"quench/internal/pack"
	"quench/internal/settings/contest"
)

// standardOutput is the value of -o that stands for it.
const standardOutput = "-"

var minifyModes = map[string]pack.Minify{"auto": pack.Auto, "off": pack.Off, "max": pack.Max}

// settings are the flags that decide what the packed file holds.
type settings struct {
	minify, tags string
	judge        contest.JudgeSettings
	limit        int
	keep         []string
	also32Bit    bool
	monomorphise bool
}

func (s *settings) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&s.judge.Preset, "judge", "", "take --limit, --go and --system from the preset `NAME`")
	flags.IntVar(&s.limit, "limit", 0, "the largest size in `BYTES`, or in characters if the preset counts those; 0 is no limit")
	flags.StringVar(&s.judge.Go, "go", "", "the oldest Go, `1.N`, that must compile the result; default: the main module's")
	flags.StringVar(&s.judge.System, "system", "", "what the judge compiles for, `linux|windows`; default: linux")
	flags.StringSliceVar(&s.keep, "keep", nil, "leave `MODULE`, which the judge has installed, as an import; may be repeated")
	flags.StringVar(&s.minify, "minify", "auto", "how far to shrink, `auto|off|max`; auto goes only as far as the limit demands")
	flags.StringVar(&s.tags, "tags", "", "a comma-separated `LIST` of build tags")
	flags.BoolVar(&s.also32Bit, "32bit", false, "refuse what a 32-bit machine cannot compile; default: true for codechef and spoj")
	flags.BoolVar(&s.monomorphise, "copy-generics", false, "monomorphise generic code even if the judge has generics: often faster, but larger")

	var judges []string
	for _, judge := range contest.Judges() {
		judges = append(judges, judge.Name)
	}
	choices := map[string][]string{"judge": judges, "system": {"linux", "windows"}, "minify": slices.Sorted(maps.Keys(minifyModes))}
	for flag, values := range choices {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
	}
}

// A job is what to pack, and how.
type job struct {
	project *contest.Config // nil outside one
	pattern string
	pack.Options
	isSolver bool // it is the project's solver, in whatever language, since no package is named
}

// plan packs a job of one program.
func (j *job) plan(ctx context.Context) (*pack.Plan, error) {
	if j.isSolver {
		return language.Of(j.project).Pack(ctx, j.Options)
	}
	return pack.NewPlan(ctx, j.project, j.pattern, j.Options)
}

// job lays the flags over the project's settings.
func (s *settings) job(cmd *cobra.Command, args []string) (*job, error) {
	project, err := contest.Find(".")
	if err != nil && !errors.Is(err, contest.ErrNotFound) {
		return nil, err
	}
	return s.jobIn(project, cmd, args)
}

func (s *settings) jobIn(project *contest.Config, cmd *cobra.Command, args []string) (*job, error) {
	given := cmd.Flags().Changed
	if given("limit") {
		s.judge.Limit = &s.limit
	}
	judge, err := project.Judge(s.judge)
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	mode, ok := minifyModes[s.minify]
	if !ok {
		return nil, cli.Usagef("--minify is auto, off or max, not %q", s.minify)
	}
	j := &job{project: project, pattern: ".", Options: pack.OptionsFor(project, judge)}
	j.Minify, j.Monomorphise = mode, s.monomorphise
	if err := j.Validate(); err != nil && given("go") {
		return nil, cli.Usagef("%w", err)
	}
	if len(args) > 0 {
		j.pattern, j.Dir = args[0], ""
	} else if project != nil {
		j.pattern, j.isSolver = project.Solver, true
	}
	if given("tags") {
		j.Tags = strings.Fields(strings.ReplaceAll(s.tags, ",", " "))
	}
	if given("keep") {
		j.Keep = s.keep
	}
	if given("32bit") {
		j.Also32Bit = s.also32Bit
	}
	return j, nil
}
