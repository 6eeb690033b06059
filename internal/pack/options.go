package pack

import (
	"fmt"

	"quench/internal/pack/goversion"
	"quench/internal/settings/contest"
)

// Options say what to pack for. The zero value packs readably, for the main module's Go.
type Options struct {
	Dir       string   // the folder from which the package is named; default: the current one
	Tags      []string // build tags
	Go        string   // the oldest Go that must compile the result, such as "1.12"
	Also32Bit bool     // the result must also compile where an int has 32 bits
	System    string   // the judge's GOOS; default: linux
	Keep      []string // modules that the judge has installed, which stay imports
	Limit     contest.Limit
	Minify    Minify
	// Monomorphise replaces generic code with its instances even if the judge has generics.
	Monomorphise bool
	// Output is the absolute path that the result is meant for, if any. Pack does not write it, but
	// refuses if it is one of the program's own files.
	Output string
	// Force allows Output and the generated files to replace any file.
	Force bool

	overlay map[string][]byte
}

// OptionsFor returns the options that a judge and a project's contest.toml state. The project may be nil.
func OptionsFor(project *contest.Config, judge contest.Judge) Options {
	opt := Options{Go: judge.Go, System: judge.System, Limit: judge.Limit, Also32Bit: judge.MayBe32Bit()}
	if project != nil {
		opt.Dir, opt.Tags, opt.Keep = project.Root, project.Tags, project.Keep
		if project.Output != "" && project.Output != "-" {
			opt.Output = project.Path(project.Output)
		}
	}
	return opt
}

// Validate reports a fault in the options themselves.
func (opt Options) Validate() error {
	_, err := opt.target()
	return err
}

// target returns the oldest Go that must compile the result, or 0 if that is left to the program.
func (opt Options) target() (goversion.Go, error) {
	if opt.Go == "" {
		return 0, nil
	}
	target, err := goversion.Parse(opt.Go)
	if err == nil && target < goversion.Aliases {
		err = fmt.Errorf("the oldest Go that can be packed for is %s, not %s", goversion.Aliases, target)
	}
	return target, err
}
