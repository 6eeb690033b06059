package language

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"quench/internal/files/snapshot"
	"quench/internal/files/textfile"
	"quench/internal/language/block"
	"quench/internal/pack"
	"quench/internal/runner/build"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// single is the Language of a solver that is one file, which the commands of contest.toml build and run.
type single struct {
	config *contest.Config
}

func (s single) read() (*block.File, error) {
	data, err := textfile.ReadFile(s.config.Path(s.config.Source), textfile.MaxSettings)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, s.config.Fault("source", "source %q is not there; name the solver's file, from the project's folder", s.config.Source)
	} else if err != nil {
		return nil, s.config.Fault("source", "%v", err)
	}
	return block.Parse(s.config.Source, data)
}

func constantsOf(v Variant) block.Constants {
	c := block.Constants{Free: v.Free, Implied: params.Space{
		{Name: params.LimitName, Doc: "The time for one test, in seconds.", Default: v.TimeLimit.Seconds()},
		{Name: params.SeedName, Doc: "For random numbers; `quench run --repeat` varies it.", Int: true, Default: params.FixedSeed, Max: 1 << 53},
	}}
	if v.Params != nil {
		c.Set = *v.Params
	}
	if _, taken := c.Values[params.SeedName]; v.VarySeed && !taken {
		c.Free = append(slices.Clip(c.Free), c.Implied[1])
	}
	return c
}

func (s single) builder(text []byte) build.File {
	c := s.config
	return build.File{Dir: c.Root, Name: c.Source, Text: text, Compiler: c.Build, Command: c.Command}
}

func (s single) Builder(v Variant) (build.Builder, error) {
	if v.Instrument != "" {
		return nil, fmt.Errorf("only a solver in Go can be %s, and this one is %s", v.Instrument, s.config.Source)
	}
	file, err := s.read()
	if err != nil {
		return nil, err
	}
	text, err := file.Filled(constantsOf(v))
	return s.builder(text), err
}

func (s single) Compile(ctx context.Context, v Variant, dir string) error {
	builder, err := s.Builder(v)
	if err == nil {
		_, err = builder.Build(ctx, build.Host(), dir)
	}
	return err
}

func (single) Filter(context.Context, Variant, string) (func(params.Values) bool, error) {
	return nil, nil
}

func (s single) Sources(context.Context, Variant, string) (snapshot.Files, error) {
	file, err := s.read()
	if err != nil {
		return nil, err
	}
	return includes(s.config, file.Emptied()).files, nil
}

func (s single) Generated(v Variant) ([]pack.File, []string, error) {
	file, err := s.read()
	if err != nil {
		return nil, nil, err
	}
	return s.refreshed(file, v)
}

func (s single) refreshed(file *block.File, v Variant) ([]pack.File, []string, error) {
	data, warning, err := file.Refreshed(constantsOf(v))
	if warning != "" {
		return nil, []string{warning}, err
	}
	return []pack.File{{Path: s.config.Path(s.config.Source), Data: data}}, nil, err
}

func (s single) Pack(_ context.Context, opt pack.Options) (*pack.Plan, error) {
	v, err := stored(s.config)
	if err != nil {
		return nil, err
	}
	file, err := s.read()
	if err != nil {
		return nil, err
	}
	text, err := file.Filled(constantsOf(v))
	if err != nil {
		return nil, err
	}
	generated, warnings, err := s.refreshed(file, v)
	if err != nil {
		return nil, err
	}
	plan, err := pack.Verbatim(text, generated, opt)
	if err != nil {
		return nil, err
	}
	for _, name := range includes(s.config, text).needs {
		warnings = append(warnings, fmt.Sprintf("%s is not packed, since pack bundles only Go; if %s needs it and the judge lacks it, paste it in", name, s.config.Source))
	}
	plan.Warnings = slices.Concat(constantsOf(v).Warnings, warnings, plan.Warnings)
	return plan, nil
}

func (s single) Submitted(name string, source []byte) build.Builder {
	builder := s.builder(source)
	builder.Alone = true
	if filepath.IsLocal(name) && filepath.Ext(name) == filepath.Ext(builder.Name) {
		builder.Name = name // for the compiler's messages
	}
	return builder
}
