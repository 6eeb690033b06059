package scluster

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"quench/internal/settings/contest"
)

func TestFilesReadTheSameHoweverSaved(t *testing.T) {
	draw := func(save func(string) []byte) contest.Picture {
		t.Helper()
		picture, err := Problem{}.Draw(t.Context(), contest.DrawRequest{Name: "a.out", Test: save(input), Answer: save(valid + "x")})
		if err != nil {
			t.Fatal(err)
		}
		return picture
	}
	want := draw(func(s string) []byte { return []byte(s) })
	if !strings.HasPrefix(want.Warning, "a.out: case 2: line 6: ") {
		t.Errorf("the warning is %q", want.Warning)
	}
	for name, save := range map[string]func(string) []byte{
		"CR": func(s string) []byte { return []byte(strings.ReplaceAll(s, "\n", "\r")) },
		"UTF-16": func(s string) (b []byte) {
			for _, u := range utf16.Encode([]rune("\ufeff" + s)) {
				b = append(b, byte(u), byte(u>>8))
			}
			return b
		},
	} {
		score, err1 := Problem{}.Score(t.Context(), save(input), save(valid+valid))
		card, err2 := Problem{}.Scorecard(t.Context(), save(input), save(valid+valid))
		if err := errors.Join(err1, err2); err != nil || math.Abs(score.Total-2*2705) > 1e-6 || card.Total != score.Total {
			t.Errorf("%s: the totals are %v and %v, %v", name, score.Total, card.Total, err)
		}
		if got := draw(save); got.Warning != want.Warning || !bytes.Equal(got.Data, want.Data) {
			t.Errorf("%s: the page differs, and the warning is %q", name, got.Warning)
		}
	}
}
