package scaffold

import (
	"cmp"
	"context"

	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/settings/contest"
)

func startWithKit(ctx context.Context, dir string, o Options) (_ Project, err error) {
	k, err := kit.Open(o.Kit)
	if err != nil {
		return Project{}, err
	}
	defer k.Close()
	o.Judge = cmp.Or(o.Judge, k.Judge())

	// Whatever can be refused is refused before the minute that a build may take.
	files, _, err := skeleton(o, kit.Usage{})
	if err != nil {
		return Project{}, err
	}
	if _, _, err := files.room(dir, o); err != nil {
		return Project{}, err
	}
	if err := k.Needs(); err != nil {
		return Project{}, err
	}

	undo, err := k.Install(ctx, dir)
	defer func() {
		if err != nil {
			undo()
		}
	}()
	if err != nil {
		return Project{}, err
	}
	usage, err := k.Learn(ctx, dir, o.Notef)
	if err != nil {
		return Project{}, err
	}
	files, judge, err := skeleton(o, usage)
	if err != nil {
		return Project{}, err
	}
	if contest.IsTopcoder(usage.Tester) && singles[o.Lang] == nil {
		usage.Doubts = append(usage.Doubts, contest.TopcoderTakesNoGo+"; a Go solver can be run and tuned here, but not uploaded, so start again with --lang to compete")
	}
	kept, err := files.write(dir, o)
	return Project{Kept: kept, Judge: judge, Interactive: usage.Tester != nil, Warnings: usage.Doubts}, err
}
