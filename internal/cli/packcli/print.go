package packcli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/atotto/clipboard"

	"quench/internal/cli"
	"quench/internal/pack"
	"quench/internal/settings/contest"
)

// finish explains, checks or writes the plan, and ends with the size against the limit.
func (c *call) finish(plan *pack.Plan, opt pack.Options) error {
	for _, warning := range plan.Warnings {
		fmt.Fprintln(c.ErrOrStderr(), "warning:", warning)
	}
	if (plan.Step > pack.Readable || plan.Dense) && opt.Minify == pack.Auto && !c.check {
		size := fmt.Sprint(plan.ReadableSize, " ", opt.Limit.Unit)
		if plan.ReadableSize <= opt.Limit.Max {
			size += ", and too many once it is pasted with CRLF line ends"
		}
		fmt.Fprintf(c.ErrOrStderr(), "the readable file has %s, so it is shrunk: %s\n", size, plan.Shrinking())
	}
	// An explanation or the clipboard takes the program's place on standard output, unless "-o -" insists.
	printsSource := opt.Output == "" && !c.check && (c.output == standardOutput || !c.copy && !c.sizes && c.why == "")
	report := c.OutOrStdout()
	if printsSource || isStandardOutput(opt.Output) {
		report = c.ErrOrStderr()
	}
	if err := c.explain(report, plan.Result); err != nil {
		return err
	}
	if c.check {
		var errs []error
		for _, file := range plan.Stale() {
			errs = append(errs, fmt.Errorf("%s is out of date; run pack without --check", file))
		}
		if len(errs) > 0 {
			return errors.Join(errs...)
		}
	} else if err := plan.Write(); err != nil {
		return err
	}
	if printsSource {
		if _, err := cli.Verbatim(c.OutOrStdout()).Write(plan.Source); err != nil {
			return err
		}
	}
	if printsSource || c.copy || opt.Output != "" && !c.check {
		// Without the cache, trace packs again, so a failure here is no reason to stop or to warn.
		_ = plan.Remember(".", opt.Output)
	}
	line := summary(plan.Result, opt.Output, opt.Limit)
	if c.copy {
		if err := clipboard.WriteAll(string(plan.Source)); err != nil {
			return fmt.Errorf("%s\nit is not copied, so write a file with -o; the clipboard cannot be reached: %w", line, err)
		}
		line += "; copied"
	}
	_, err := fmt.Fprintln(report, line)
	return err
}

// isStandardOutput recognises /dev/stdout and its like.
func isStandardOutput(path string) bool {
	file, _ := os.Stat(path)
	stdout, _ := os.Stdout.Stat()
	return os.SameFile(file, stdout)
}

func summary(result *pack.Result, path string, limit contest.Limit) string {
	name, size := "packed", fmt.Sprint(limit.Size(result.Source))
	if path != "" {
		name = pack.File{Path: path}.String()
	}
	if limit.Max > 0 {
		size += fmt.Sprintf(" of %d", limit.Max)
	}
	if !result.Bundled() {
		return fmt.Sprintf("%s: %s %s", name, size, limit.Unit)
	}
	return fmt.Sprintf("%s: %s %s, for Go %s, %s", name, size, limit.Unit, result.Go, result.Shrinking())
}

// explain answers --sizes and --why.
func (c *call) explain(w io.Writer, result *pack.Result) error {
	if !result.Bundled() && (c.sizes || c.why != "") {
		return pack.ErrVerbatim
	}
	if c.sizes {
		printSizes(w, result)
	}
	if c.why == "" {
		return nil
	}
	why, err := result.Why(c.why)
	fmt.Fprint(w, why)
	return err
}

func printSizes(w io.Writer, result *pack.Result) {
	row := func(bytes int, name string) {
		fmt.Fprintf(w, "%8d %5.1f%%  %s\n", bytes, 100*float64(bytes)/float64(len(result.Source)), name)
	}
	packages := map[string]int{}
	fmt.Fprintln(w, "   bytes  share  declaration")
	for _, size := range result.Sizes() {
		packages[cmp.Or(size.Package, "(added by pack)")] += size.Bytes
		if size.Place != "" {
			size.Name += "  " + size.Place
		}
		row(size.Bytes, size.Name)
	}
	fmt.Fprintln(w, "\n   bytes  share  package")
	for _, path := range slices.SortedFunc(maps.Keys(packages), func(a, b string) int {
		return cmp.Or(cmp.Compare(packages[b], packages[a]), cmp.Compare(a, b))
	}) {
		row(packages[path], path)
	}
	fmt.Fprintln(w)
}
