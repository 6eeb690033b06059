package problem

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"quench/internal/settings/contest"
)

// Draw has the scorer write the picture that contest.toml names.
func (t *tools) Draw(ctx context.Context, req contest.DrawRequest) (contest.Picture, error) {
	switch {
	case req.Case != 0:
		return contest.Picture{}, contest.ErrWholeAnswer
	case t.config.Picture == "":
		return contest.Picture{}, fmt.Errorf(`%w; if its tools write one, name that in contest.toml, as in picture = "vis.html"`, contest.ErrNoPicture)
	case t.config.Score == nil:
		return contest.Picture{}, fmt.Errorf("%w of an answer in a file; only the tester draws, while it runs the solver", contest.ErrNoPicture)
	}
	exit, drawn, err := t.scorer.run(ctx, call{files: map[string][]byte{"in": req.Test, "out": req.Answer}, wantsOutput: true})
	if err != nil {
		return contest.Picture{}, err
	}
	if drawn != nil && !exit.Late && !exit.Flooded { // one that was stopped may have drawn a part
		return contest.Picture{Ext: filepath.Ext(t.config.Picture), Data: drawn}, nil
	}
	trouble := t.scorer.trouble(exit)
	if trouble == "" {
		trouble = "did not write " + t.config.Picture
	}
	return contest.Picture{}, t.config.Fault("picture", "the scorer %s%s", trouble, printed(exit))
}

// Scorecard lists the cases that the scorer reports, if any, and the total.
func (t *tools) Scorecard(ctx context.Context, in, out []byte) (contest.Scorecard, error) {
	score, err := t.Score(ctx, in, out)
	if err != nil {
		return contest.Scorecard{}, err
	}
	inFull := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	var text strings.Builder
	for i, c := range score.Cases {
		fmt.Fprintf(&text, "case %d: %s", i+1, inFull(c.Score))
		for _, name := range slices.Sorted(maps.Keys(c.Features)) {
			fmt.Fprintf(&text, ", %s = %s", name, inFull(c.Features[name]))
		}
		text.WriteByte('\n')
	}
	fmt.Fprintln(&text, "total", inFull(score.Total))
	return contest.Scorecard{Total: score.Total, Text: text.String()}, nil
}

// Labels returns the usual words, since contest.toml has no others.
func (*tools) Labels() contest.Labels { return contest.Labels{Score: "score"} }
