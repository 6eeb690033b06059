package batch

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"quench/internal/pages/view"
	"quench/internal/settings/contest"
)

// Picture draws the kept answer. The request need only say which case, and in which format.
func (r *Replay) Picture(ctx context.Context, req contest.DrawRequest) (contest.Picture, error) {
	output, err := r.Output()
	if err != nil {
		return contest.Picture{}, err
	}
	if file := r.project.Config.Picture; output.Picture != nil && file != "" { // the tester drew it during the run
		if req.Case != 0 {
			return contest.Picture{}, contest.ErrWholeAnswer
		}
		return contest.Picture{Ext: filepath.Ext(file), Data: output.Picture}, nil
	}
	if req.Test, err = r.Test(ctx); err != nil && !errors.Is(err, ErrNoTest) {
		return contest.Picture{}, err
	}
	req.Name, req.Answer = fmt.Sprintf("%s, seed %d", r.Name(), r.Result.Seed), output.Answer
	picture, err := view.Draw(ctx, r.project.Problem, req, &view.Stored{Result: r.Result, Stderr: output.Log})
	if err == nil && picture.Warning == "" && r.Rescored(ctx) {
		picture.Warning = fmt.Sprintf("the scorer has changed since %s, so the picture may show another score than the run had", r.Run.Name)
	}
	return picture, err
}
